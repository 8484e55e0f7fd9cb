import { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { openPull, ruleIn, startGitHub, TOO_LARGE, writesOf } from '../support/pull-request.ts';
import { lines, Repo, scratchFolder } from '../support/repo.ts';

/** A folder for PATH whose `gh` knows one login. Like the real one, it also gives out an enterprise token for any host. */
function withGh(host = 'none', token = '') {
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'gh'),
    `#!/bin/sh\n[ "$*" = "auth token --hostname ${host}" ] && echo ${token} || printenv GH_ENTERPRISE_TOKEN\n`,
  );
  chmodSync(join(folder, 'gh'), 0o755);
  return `${folder}:${process.env.PATH}`;
}

async function open() {
  const opened = await openPull(TOO_LARGE);
  const { github, repo } = opened;
  const clone = new Repo();
  clone.git('remote', 'add', 'origin', 'git@127.0.0.1:acme/shop.git');
  const token = github.issueToken({ login: 'ana' });
  const check = async (args, { cwd = clone.dir, env = { GITHUB_TOKEN: token } } = {}) => {
    const result = await guardrails(cwd, ['check', '--format', 'json', ...args], {
      env: { ...github.env, PATH: withGh(), ...env },
    });
    return { ...result, report: result.code === 2 ? undefined : JSON.parse(result.stdout) };
  };
  return { ...opened, repo, clone, token, check };
}

test('--pr gives the action’s report, and writes nothing to GitHub or the repository', async () => {
  const { github, clone, check, run } = await open();
  const listing = () =>
    readdirSync(clone.dir, { recursive: true }).map((name) => [name, statSync(join(clone.dir, name)).mtimeMs]);
  const before = listing();
  const { code, report } = await check(['--pr', '1']);
  expect([code, writesOf(github), listing()]).toEqual([1, [], before]);
  expect(report).toEqual((await run()).report);
});

test('a URL needs no repository', async () => {
  const { github, pull, check } = await open();
  expect((await check(['--pr', `${github.url}/acme/shop/pull/1/files`], { cwd: scratchFolder() })).report.head).toBe(
    pull.head,
  );
});

test('in a fork’s clone, the number is one of upstream’s', async () => {
  const { github, clone, check } = await open();
  clone.git('remote', 'set-url', 'origin', `${github.url}/ana/shop`);
  clone.git('remote', 'add', 'upstream', `${github.url}/acme/shop.git`);
  expect((await check(['--pr', '#1'])).code).toBe(1);
});

test('with --base, the working tree is judged under the live conversation', async () => {
  const { github, repo, check } = await open();
  repo.git('remote', 'add', 'origin', `${github.url}/acme/shop`);
  repo.write({ 'docs/values.txt': lines(5) });
  const { code, report } = await check(['--pr', '1', '--base', 'main'], { cwd: repo.dir });
  expect([code, ruleIn(report, 'description').status, github.fetches]).toEqual([0, 'pass', []]);
});

test('a waiver that has lapsed in the action has lapsed here too', async () => {
  const { repo, pull, run, check } = await open();
  pull.label('large-pr-approved', 'ben');
  await run();
  repo.commit({ 'docs/values.txt': lines(1800) });
  expect(ruleIn((await check(['--pr', '1'])).report, 'diff-size').waiver.refused).toContain('lapsed');
});

test('the token may be GH_TOKEN, or the gh login', async () => {
  const { github, token, check } = await open();
  for (const env of [{ GH_TOKEN: token }, { PATH: withGh(new URL(github.url).host, token) }]) {
    expect((await check(['--pr', '1'], { env })).code).toBe(1);
  }
});

test.each(['http', 'https'])('no token goes to another server that an %s URL names', async (scheme) => {
  const [{ token, check }, other] = [await open(), await startGitHub({ enterprise: true })];
  const url = `${other.url.replace('http', scheme)}/acme/shop/pull/1`;
  const { code, stderr } = await check(['--pr', url], { env: { GITHUB_TOKEN: token, GH_ENTERPRISE_TOKEN: token } });
  expect([code, other.requests]).toEqual([2, []]);
  expect(stderr).toContain(`takes a token for \`${new URL(other.url).host}\``);
});

test.each([
  ['1', {}, 'Set `GITHUB_TOKEN`, or run `gh auth login'],
  ['1', { GITHUB_TOKEN: 'expired' }, 'GitHub did not accept the token'],
  ['main', {}, "takes a pull request's number or URL"],
  ['1', { GITHUB_API_URL: 'nonsense' }, '`GITHUB_API_URL` is `nonsense`'],
])('--pr %s with %j exits 2 and says what to do', async (target, env, message) => {
  const { code, stderr } = await (await open()).check(['--pr', target], { env });
  expect(code).toBe(2);
  expect(stderr).toContain(message);
});

test('a shared policy in a public repository needs no token', async () => {
  const github = await startGitHub();
  const shared = new Repo();
  shared.commit({ 'base.yml': 'rules: { diff-size: { max-lines: 700 } }' });
  github.host(shared.dir, 'acme/policy');
  const checkExtending = (path) => {
    const repo = Repo.withChange({ '.guardrails.yml': `extends: acme/policy:${path}@main` }, TOO_LARGE.head);
    return guardrails(repo.dir, ['check'], { env: { ...github.env, PATH: withGh() } });
  };
  expect((await checkExtending('base.yml')).stdout).toContain('600 lines, limit 700');
  expect((await checkExtending('missing.yml')).stderr).toContain('was not found');
});
