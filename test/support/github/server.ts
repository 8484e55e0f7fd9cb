import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { answerGit } from './git-http.ts';
import { answerQuery } from './graphql.ts';
import { HostedRepository, type Token } from './hosted.ts';
import { answerRest, refusal } from './rest.ts';

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  json?: unknown;
  bytes?: Buffer;
}

/** `reset` drops the connection, `hang` never answers, and `cut` stops halfway through the true reply. */
export type Fault = Reply | 'reset' | 'hang' | 'cut';

export const WORKFLOW_PERMISSIONS = { contents: 'read', 'pull-requests': 'write', statuses: 'write' } as const;
export const READ_ONLY = { contents: 'read', 'pull-requests': 'read', statuses: 'read' } as const;

/** The last request of a fetch. Git compresses a long one, and may first negotiate. */
function asksForPack(bytes: Buffer) {
  return (bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).includes('0009done');
}

/** A stand-in for GitHub on 127.0.0.1: git over HTTP, GraphQL and REST. The benchmark uses it too, so it imports no vitest. */
export class LoopbackGitHub {
  readonly repositories = new Map<string, HostedRepository>();
  /** Logins by `org/team`. */
  readonly teams: Record<string, string[]> = {};
  readonly requests = [];
  /** Where traffic departed from GitHub's published GraphQL schema or OpenAPI description. */
  readonly violations: string[] = [];
  /** Further REST routes, for other tools. Their traffic is not checked. */
  peerRoutes = {};
  /** Sees each request first. It may wait, call `serve` to have the request take effect, and return a fault. */
  intercept: (request, serve: () => Promise<Reply>) => Fault | undefined | Promise<Fault | undefined> = () => undefined;
  url = '';
  readonly #tokens = new Map<string, Token>();
  readonly #options;
  readonly #server = createServer((request, response) => {
    this.#handle(request, response).catch((error) => {
      if (request.complete) this.violations.push(error.stack);
      response.destroy();
    });
  });

  /** `enterprise` puts the APIs where Enterprise Server has them. `latency` delays every request, in milliseconds. */
  static async start(options: { enterprise?: boolean; latency?: number } = {}) {
    const github = new LoopbackGitHub(options);
    await once(github.#server.listen(0, '127.0.0.1'), 'listening');
    github.url = `http://127.0.0.1:${github.#server.address().port}`;
    return github;
  }

  constructor(options) {
    this.#options = options;
  }

  get env() {
    const [rest, graphql] = this.#apiPaths;
    return { GITHUB_SERVER_URL: this.url, GITHUB_API_URL: this.url + rest, GITHUB_GRAPHQL_URL: this.url + graphql };
  }

  get apiRequests() {
    return this.requests.filter(({ kind }) => kind !== 'git');
  }

  get fetches() {
    return this.requests.filter(({ kind, bytes }) => kind === 'git' && asksForPack(bytes));
  }

  /** Serves the repository whose work tree is in a folder. */
  host(folder: string, name = 'acme/shop') {
    const repository = new HostedRepository(name, join(folder, '.git'));
    this.repositories.set(name, repository);
    return repository;
  }

  /** By default, a workflow's own token. */
  issueToken({ login = 'github-actions[bot]', permissions = WORKFLOW_PERMISSIONS, ...rest }: Partial<Token> = {}) {
    const secret = `loopback-token-${this.#tokens.size}-f00d`;
    this.#tokens.set(secret, { login, permissions, ...rest });
    return secret;
  }

  async stop() {
    this.#server.close().closeAllConnections();
    await once(this.#server, 'close');
  }

  get #apiPaths() {
    return this.#options.enterprise ? ['/api/v3', '/api/graphql'] : ['', '/graphql'];
  }

  async #handle(incoming, response) {
    const request = await this.#read(incoming);
    this.requests.push(request);
    if (this.#options.latency) await setTimeout(this.#options.latency);
    const fault = await this.intercept(request, () => this.#serve(request));
    if (fault === 'hang') return;
    if (fault === 'reset') return incoming.socket.resetAndDestroy();
    const reply = typeof fault === 'object' ? fault : await this.#serve(request);
    const bytes = reply.bytes ?? Buffer.from(JSON.stringify(reply.json) ?? '');
    const type = reply.json === undefined ? {} : { 'content-type': 'application/json; charset=utf-8' };
    response.writeHead(reply.status, { ...type, ...reply.headers, 'content-length': bytes.length });
    if (fault === 'cut') response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
    else response.end(bytes);
  }

  async #read(incoming) {
    const { method, headers } = incoming;
    const url = new URL(incoming.url, this.url);
    const [rest, graphql] = this.#apiPaths;
    const isGit = /\/(info\/refs|git-upload-pack)$/.test(url.pathname);
    const kind = isGit ? 'git' : url.pathname === graphql ? 'graphql' : 'rest';
    if (kind === 'rest' && !url.pathname.startsWith(rest)) this.violations.push(`${url.pathname} is outside the API`);
    const path = kind === 'rest' ? url.pathname.slice(rest.length) : url.pathname;
    const [scheme, credential] = headers.authorization?.split(' ') ?? [];
    const secret = /^basic$/i.test(scheme) ? atob(credential).split(':')[1] : credential;
    const bytes = await buffer(incoming);
    const body = isGit || bytes.length === 0 ? undefined : JSON.parse(bytes.toString());
    const token = this.#tokens.get(secret);
    return {
      kind,
      method,
      path,
      url,
      query: url.searchParams,
      headers,
      bytes,
      body,
      secret,
      token,
      at: performance.now(),
    };
  }

  async #serve(request): Promise<Reply> {
    if (request.kind === 'git') return answerGit(request, this);
    // Only the contents of public repositories can be read without a token.
    const isAnonymous = !request.secret && request.path.includes('/contents/');
    if (!request.token && !isAnonymous) return refusal(401, 'Bad credentials');
    if (request.kind === 'rest') return answerRest(request, this);
    return { status: 200, json: await answerQuery(request.body, request.token, this) };
  }
}
