import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { prFile, repoFor } from '../support/judge.ts';
import { lines, Repo, scratchFolder } from '../support/repo.ts';

const check = (cwd, ...args) => guardrails(cwd, ['check', ...args]);
const reportOf = async (cwd, ...args) => JSON.parse((await check(cwd, '--format', 'json', ...args)).stdout);

function cloneOf(repo, ...options) {
  const dir = scratchFolder();
  repo.git('config', 'uploadpack.allowFilter', 'true');
  repo.git('config', 'uploadpack.allowAnySHA1InWant', 'true');
  repo.git('clone', ...options, pathToFileURL(repo.dir).href, dir);
  return dir;
}

function contentsOf(dir) {
  const files = readdirSync(dir, { recursive: true }).filter((path) => statSync(join(dir, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(dir, path), 'base64')]));
}

test('a pass exits 0 and a block 1, with the report on stdout and no colour in a pipe', async () => {
  expect(await check(repoFor({ head: { 'a.txt': 'a' } }).dir)).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('Guardrails: passed'),
  });
  const blocked = await check(repoFor({ head: { 'a.js': lines(1) } }).dir);
  expect(blocked).toMatchObject({ code: 1, stderr: '', stdout: expect.stringContaining('Fix: Create `a.test.js`') });
  expect(blocked.stdout).not.toContain('\u001b');
});

test('the JSON report has the fields of the contract', async () => {
  const repo = repoFor({ head: { 'a.js': lines(3), 'yarn.lock': lines(9) } });
  const report = await reportOf(repo.dir);
  expect(report).toMatchObject({
    version: 1,
    verdict: 'fail',
    base: repo.git('rev-parse', 'main'),
    head: repo.git('rev-parse', 'HEAD'),
    size: { files: 2, added: 12, deleted: 0, counted: 3 },
  });
  expect(report.rules[1]).toMatchObject({
    id: 'tests-required',
    status: 'fail',
    findings: [{ code: 'missing-test', level: 'error', fixer: 'author', path: 'a.js' }],
  });
});

test('staged, unstaged and untracked work counts, from any folder, unless --head is given', async () => {
  const repo = repoFor({ base: { '.gitignore': 'out/', 'sub/old.txt': lines(8, 'o') }, head: { 'a.txt': lines(1) } });
  repo.write({ 'staged.txt': lines(2, 's') });
  repo.git('add', 'staged.txt');
  repo.write({ 'a.txt': lines(4), 'sub/new.txt': lines(16, 'n'), 'sub/old.txt': null, 'out/ignored.txt': lines(32) });
  expect((await reportOf(join(repo.dir, 'sub'))).size).toEqual({ files: 4, added: 22, deleted: 8, counted: 30 });
  expect((await reportOf(repo.dir, '--head', 'HEAD')).size.counted).toBe(1);
});

test('it changes nothing in the repository, and leaves no temporary folder', async () => {
  const repo = repoFor({ head: { 'a.js': lines(1) } });
  repo.write({ 'a.js': lines(2), 'new.js': lines(600, 'n') });
  const [before, temporary] = [contentsOf(repo.dir), scratchFolder()];
  expect((await guardrails(repo.dir, ['check'], { env: { TMPDIR: temporary } })).code).toBe(1);
  expect(contentsOf(repo.dir)).toEqual(before);
  expect(readdirSync(temporary)).toEqual([]);
});

test("the base is the remote's default branch, whatever it is called", async () => {
  const origin = repoFor({ head: { 'a.txt': lines(1) } });
  const clone = cloneOf(origin);
  expect((await reportOf(clone)).base).toBe(origin.git('rev-parse', 'feature'));
});

test('a linked work tree, a bare repository and a partial clone give the same size', async () => {
  const repo = repoFor({ base: { 'a.txt': lines(5) }, head: { 'a.txt': lines(7) } });
  const linked = join(scratchFolder(), 'tree');
  repo.git('worktree', 'add', '--detach', linked);
  const partial = cloneOf(repo, '--filter=blob:none');
  const before = contentsOf(partial);
  const reports = await Promise.all([
    reportOf(linked),
    reportOf(cloneOf(repo, '--bare')),
    reportOf(partial, '--base', 'origin/main'),
  ]);
  expect(reports.map(({ size }) => size.counted)).toEqual([2, 2, 2]);
  expect(contentsOf(partial)).toEqual(before);
});

test("it says that it used the base's policy, and --policy tries the other", async () => {
  const repo = repoFor({ policy: 'version: 1', head: { 'a.txt': lines(9) } });
  repo.write({ '.guardrails.yml': 'rules: { diff-size: { max-lines: 5 } }' });
  expect((await check(repo.dir)).stderr).toMatch(/Using the base branch's policy.*--policy \.guardrails\.yml/);
  expect((await reportOf(repo.dir, '--policy', '.guardrails.yml')).rules[0].status).toBe('fail');
});

test('a --pr-file in UTF-16, with a lone writer, is read', async () => {
  const repo = repoFor({ head: { 'a.txt': lines(600) } });
  const pr = { writers: 'ben', draft: 'no', labels: { name: 'large-pr-approved', appliedBy: '@ben' } };
  repo.write({ '.git/pr.json': Buffer.from(`\ufeff${JSON.stringify(pr)}`, 'utf16le') });
  expect((await reportOf(repo.dir, '--pr-file', '.git/pr.json')).rules[0].status).toBe('waived');
});

describe('what cannot be judged exits 2, with the cause and no stack trace', () => {
  const repo = () => repoFor({ head: { 'a.txt': 'a', 'broken.json': '{\n"title": }' } });
  const damaged = () => {
    const one = repo();
    one.write({ [`.git/objects/${one.git('rev-parse', 'HEAD:a.txt').replace(/^../, '$&/')}`]: null });
    return one.dir;
  };
  const unrelated = () => {
    const one = repo();
    one.git('checkout', '--orphan', 'other');
    one.commit({}, 'Start again');
    return one.dir;
  };
  test.each([
    ['outside a repository', () => [scratchFolder()], 'not in a git repository'],
    ['with no commits', () => [new Repo().dir], 'no commits yet'],
    [
      'with an unknown base',
      () => [repo().dir, '--base', 'origin/next'],
      'git fetch origin next:refs/remotes/origin/next',
    ],
    ['with a base that looks like an option', () => [repo().dir, '--base=--output=x'], 'is not a commit here'],
    ['with unrelated histories', () => [unrelated()], 'share no history'],
    [
      'in a depth-1 clone of two branches',
      () => [cloneOf(repo(), '--depth=1', '--no-single-branch'), '--base', 'origin/main'],
      'git fetch --unshallow',
    ],
    [
      'in a depth-1 clone of one',
      () => [cloneOf(repo(), '--depth=1'), '--base', 'origin/main'],
      'git fetch --unshallow origin main',
    ],
    ['with an object missing', () => [damaged(), '--head', 'HEAD'], 'is missing from the repository'],
    ['with an unknown flag', () => [repo().dir, '--bsae', 'main'], 'Did you mean --base'],
    ['with an unknown format', () => [repo().dir, '--format', 'xml'], 'text, markdown, json, sarif'],
    ['with a missing policy', () => [repo().dir, '--policy', 'none.yml'], '`none.yml` does not exist'],
    ['with a --pr-file that is not JSON', () => [repo().dir, '--pr-file', 'broken.json'], 'not valid JSON'],
    [
      'with a mistyped key in a --pr-file',
      () => [repo().dir, '--pr-file', prFile({ lables: [] })],
      'nearest valid key is `labels`',
    ],
  ])('%s', async (_, setUp, cause) => {
    const { code, stdout, stderr } = await check(...setUp());
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toContain(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
