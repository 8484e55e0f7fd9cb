import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import type { Checkout } from '../git/checkout.ts';
import { unlessAbsent } from '../git/process.ts';
import {
  type Access,
  DEFAULT_TIMEOUT_SECONDS,
  GITHUB_COM,
  type Host,
  hostAt,
  hostFrom,
  type RepositoryName,
} from '../github/host.ts';

export interface GitRemote extends RepositoryName {
  readonly server: string;
}

const TOKEN_VARIABLE = /^(GH|GITHUB)_(ENTERPRISE_)?TOKEN$/i;

/** The GitHub that the environment names, if it names one. */
export function namedHost(): Host | undefined {
  const { GITHUB_SERVER_URL, GITHUB_API_URL, GITHUB_GRAPHQL_URL, GH_HOST } = process.env;
  if (GITHUB_SERVER_URL || GITHUB_API_URL || GITHUB_GRAPHQL_URL) return hostFrom(process.env);
  return GH_HOST ? hostFrom({ GITHUB_SERVER_URL: `https://${GH_HOST.replace(/^https:\/\//, '')}` }) : undefined;
}

/**
 * A token in the environment goes only to the GitHub that the environment names, or else to github.com. Any other
 * server, which a URL or a remote may name, gets only the `gh` login that was made for it.
 */
export async function accessTo(server: string = namedHost()?.server ?? GITHUB_COM): Promise<Access> {
  const usual = namedHost() ?? hostAt(GITHUB_COM);
  const isUsual = new URL(server).origin === new URL(usual.server).origin;
  const host = isUsual ? usual : hostAt(server);
  const fromEnvironment = isUsual ? process.env.GITHUB_TOKEN || process.env.GH_TOKEN : undefined;
  const mayAskGh = isUsual || host.server.startsWith('https:');
  const token = fromEnvironment?.trim() || (mayAskGh ? await ghLogin(new URL(host.server).host, isUsual) : undefined);
  return { host, token, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
}

/** The remote that pull requests are opened against. As for `gh`, a fork's `upstream` comes before its `origin`. */
export async function mainRemote(checkout: Checkout | undefined): Promise<GitRemote | undefined> {
  const settings = await checkout?.ask(['config', '--get-regexp', '^remote\\..*\\.url$']).catch(unlessAbsent);
  const remotes = [...(settings ?? '').matchAll(/^remote\.(.+)\.url (.+)$/gm)].flatMap(([, name, url]) => {
    const remote = parseRemote(url ?? '');
    return remote ? { name, remote } : [];
  });
  const named = (wanted: string): GitRemote | undefined => remotes.find(({ name }) => name === wanted)?.remote;
  return named('upstream') ?? named('origin') ?? remotes[0]?.remote;
}

function parseRemote(url: string): GitRemote | undefined {
  const address = url.includes('://') ? url : url.replace(/^([^/\\:]{2,}):\/?/, 'ssh://$1/');
  if (!URL.canParse(address)) return undefined;
  const { protocol, hostname, origin, pathname } = new URL(address);
  const [, owner, repo] = /^\/([\w.-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(pathname) ?? [];
  if (!owner || !repo || !hostname) return undefined;
  if (protocol.startsWith('http')) return { server: origin, owner, repo };
  // People with two accounts give github.com an SSH alias, such as github.com-work.
  return {
    server: /^(ssh\.)?github(\.com)?(-[\w-]+)?$/.test(hostname) ? GITHUB_COM : `https://${hostname}`,
    owner,
    repo,
  };
}

async function ghLogin(hostname: string, isUsual: boolean): Promise<string | undefined> {
  // `gh` would answer for any host with an enterprise token from the environment.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => isUsual || !TOKEN_VARIABLE.test(name)));
  const asked = promisify(execFile)('gh', ['auth', 'token', '--hostname', hostname], {
    env,
    timeout: 10_000,
    windowsHide: true,
  });
  return asked.then(
    ({ stdout }) => stdout.trim() || undefined,
    () => undefined,
  );
}
