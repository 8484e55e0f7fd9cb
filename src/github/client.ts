import { setTimeout } from 'node:timers/promises';
import { Octokit } from '@octokit/rest';
import * as z from 'zod';
import { GitHubFailure, type Purpose, type Setback } from './failure.ts';
import type { Access } from './host.ts';
import { fetchWithin } from './transport.ts';

export interface Query<Data> {
  readonly text: string;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly shape: z.ZodType<Data>;
  /** The fields whose errors are tolerated. An error anywhere else makes the reply incomplete. */
  readonly optional?: readonly string[];
}

interface Response {
  readonly status: number;
  readonly headers: Setback['headers'];
  readonly data: unknown;
}

const OUTAGE_PAUSES_MS = [200, 1000];
const LONGEST_WAIT_SECONDS = 60;
const STATUS_BY_ERROR_TYPE: Record<string, number> = {
  RATE_LIMITED: 429,
  RATE_LIMIT: 429,
  FORBIDDEN: 403,
  INSUFFICIENT_SCOPES: 403,
  NOT_FOUND: 404,
};

const envelope = z.object({
  data: z.unknown().optional(),
  errors: z
    .array(z.object({ type: z.string().optional(), message: z.string(), path: z.array(z.unknown()).nullish() }))
    .nullish(),
});

/**
 * The one API client. Octokit's retry and throttling plugins are left out: the first would post a comment twice when a
 * reply is lost, and the second holds each write, and each GraphQL query, for a second.
 */
export class Client {
  readonly access: Access;
  readonly #octokit: Octokit;
  #waitedSeconds = 0;

  constructor(access: Access) {
    this.access = access;
    const silent = (): void => {};
    this.#octokit = new Octokit({
      auth: access.token,
      baseUrl: access.host.api,
      userAgent: 'pr-guardrails',
      request: { fetch: fetchWithin(access.timeoutSeconds) },
      log: { debug: silent, info: silent, warn: silent, error: silent },
    });
  }

  /** Sends a request that does no harm when it arrives twice. */
  request<Data>(
    purpose: Purpose,
    shape: z.ZodType<Data>,
    send: (octokit: Octokit) => Promise<Response>,
  ): Promise<Data> {
    return this.#persist(OUTAGE_PAUSES_MS, async () =>
      this.#parse(purpose, shape, (await this.#send(purpose, send)).data),
    );
  }

  /** Sends a request that must not be repeated when it is unknown whether it arrived. */
  async requestOnce(purpose: Purpose, send: (octokit: Octokit) => Promise<Response>): Promise<void> {
    await this.#persist([], () => this.#send(purpose, send));
  }

  query<Data>(purpose: Purpose, { text, variables, shape, optional = [] }: Query<Data>): Promise<Data> {
    const request = { method: 'POST', url: this.access.host.graphql, data: { query: text, variables } };
    return this.#persist(OUTAGE_PAUSES_MS, async () => {
      const response = await this.#send(purpose, (octokit) => octokit.request(request));
      const { data, errors } = this.#parse(purpose, envelope, response.data);
      const error = errors?.find(({ path }) => !optional.some((field) => path?.includes(field)));
      if (!error) return this.#parse(purpose, shape, data);
      // GraphQL answers 200 whatever went wrong.
      const status = STATUS_BY_ERROR_TYPE[error.type ?? ''] ?? 502;
      throw this.#failure(purpose, { status, message: error.message, headers: response.headers });
    });
  }

  async #persist<Result>(pauses: readonly number[], attempt: () => Promise<Result>): Promise<Result> {
    for (let outages = 0; ; ) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof GitHubFailure)) throw error;
        const pause = error.kind === 'outage' ? pauses[outages++] : this.#pauseFor(error);
        if (pause === undefined) throw error;
        await setTimeout(pause);
      }
    }
  }

  /** Waits for rate limits add up, so that a run ends however often GitHub asks for one. */
  #pauseFor({ kind, waitSeconds }: GitHubFailure): number | undefined {
    const charged = Math.max(waitSeconds, LONGEST_WAIT_SECONDS / 4);
    if (kind !== 'rate-limit' || this.#waitedSeconds + charged > LONGEST_WAIT_SECONDS) return undefined;
    this.#waitedSeconds += charged;
    return waitSeconds * 1000;
  }

  async #send(purpose: Purpose, send: (octokit: Octokit) => Promise<Response>): Promise<Response> {
    try {
      return await send(this.#octokit);
    } catch (error) {
      const { name, message, response } = error as Error & { response?: Response };
      if (name !== 'HttpError') throw error;
      const said = message.replace(/ - https:\/\/\S+$/, '');
      throw this.#failure(purpose, { status: response?.status, message: said, headers: response?.headers ?? {} });
    }
  }

  #parse<Data>(purpose: Purpose, shape: z.ZodType<Data>, data: unknown): Data {
    const parsed = shape.safeParse(data, { jitless: true });
    if (parsed.success) return parsed.data;
    const where = parsed.error.issues[0]?.path.join('.');
    throw this.#failure(purpose, {
      status: 502,
      message: `incomplete reply${where ? ` at ${where}` : ''}`,
      headers: {},
    });
  }

  #failure(purpose: Purpose, setback: Setback): GitHubFailure {
    const { token } = this.access;
    // A proxy's error page may quote the request.
    return new GitHubFailure(purpose, {
      ...setback,
      message: token ? setback.message.replaceAll(token, '***') : setback.message,
    });
  }
}
