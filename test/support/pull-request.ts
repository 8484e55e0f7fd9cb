import { expect, onTestFinished } from 'vitest';
import { LoopbackGitHub } from './github/server.ts';
import { type Case, repoFor } from './judge.ts';
import { lines } from './repo.ts';
import { runAction } from './runner.ts';

/** A change that passes every default rule. */
export const HARMLESS = { base: { 'README.md': 'Shop\n' }, head: { 'README.md': 'The shop\n' } };
/** A change that only `diff-size` blocks. */
export const TOO_LARGE = { base: HARMLESS.base, head: { 'docs/values.txt': lines(600) } };

/** A loopback GitHub for one test, which fails if any traffic departs from GitHub's published descriptions. */
export async function startGitHub(options = {}) {
  const github = await LoopbackGitHub.start(options);
  onTestFinished(async () => {
    await github.stop();
    expect(github.violations).toEqual([]);
  });
  return github;
}

/** An open pull request from `feature` to `main`, and a way to run the action on it. */
export async function openPull(change: Case = HARMLESS, { repo = repoFor(change), details = {}, ...options } = {}) {
  const github = await startGitHub(options);
  const hosted = github.host(repo.dir);
  const pull = hosted.open(details);
  const run = async ({ token = github.issueToken(), env = {}, ...job } = {}) => {
    const result = await runAction({
      eventName: 'pull_request',
      event: pull.event(),
      token,
      env: { ...github.env, ...env },
      ...job,
    });
    const published = JSON.stringify([result.log, result.summary, result.outputs, pull.comments, hosted.statuses]);
    for (const secret of ['loopback-token', btoa(`x-access-token:${token}`)]) expect(published).not.toContain(secret);
    return result;
  };
  return { github, hosted, repo, pull, run };
}

export const ruleIn = (report, id: string) => report.rules.find((rule) => rule.id === id);
export const writesOf = (github) => github.requests.filter(({ kind, method }) => kind === 'rest' && method !== 'GET');
export const commentWritesOf = (github) => writesOf(github).filter(({ path }) => path.includes('/comments'));
