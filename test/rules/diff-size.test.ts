import { describe, expect, test } from 'vitest';
import { codesOf, judgeChange, judgeRepo, repoFor } from '../support/judge.ts';
import { lines } from '../support/repo.ts';

const sizeOf = async (change) => (await judgeRepo(change.repo ?? repoFor(change), { only: 'diff-size' })).report.size;
const many = (amount, file) => Object.fromEntries(Array.from({ length: amount }, (_, index) => file(index)));
const options = (settings) => ({ rules: { 'diff-size': settings } });

test('500 added and deleted lines pass, and 501 do not', async () => {
  const base = { 'a.js': lines(200, 'old') };
  expect(await judgeChange('diff-size', { base, head: { 'a.js': lines(300) } })).toMatchObject({
    status: 'pass',
    summary: '500 lines, limit 500',
  });
  expect(codesOf(await judgeChange('diff-size', { base, head: { 'a.js': lines(301) } }))).toEqual(['too-many-lines']);
});

test('25,000 lines in five files are an ordinary finding, which names the largest and can be waived', async () => {
  const repo = repoFor({ head: many(5, (index) => [`data${index}.txt`, lines(4998 + index, `v${index}_`)]) });
  const result = await judgeChange('diff-size', { repo });
  expect(result.summary).toBe('25,000 lines, limit 500');
  expect(result.findings[0].message).toContain('The largest files are `data4.txt` (5,002), `data3.txt` (5,001)');
  const pr = { author: 'ana', writers: ['ben'], labels: [{ name: 'large-pr-approved', appliedBy: 'ben' }] };
  expect((await judgeChange('diff-size', { repo, pr })).status).toBe('waived');
});

test('the file cap leaves out generated files', async () => {
  const head = { 'a.txt': 'a', 'b.txt': 'b', 'yarn.lock': 'c' };
  expect((await judgeChange('diff-size', { head, policy: options({ 'max-files': 2 }) })).status).toBe('pass');
  expect(codesOf(await judgeChange('diff-size', { head, policy: options({ 'max-files': 1 }) }))).toEqual([
    'too-many-files',
  ]);
});

test('generated files and snapshots are left out, and their total is shown', async () => {
  const head = {
    'apps/web/pnpm-lock.yaml': lines(5000),
    'test/__snapshots__/a.snap': lines(30, 's'),
    'a.js': lines(20, 'a'),
  };
  const result = await judgeChange('diff-size', { head, policy: { paths: { generated: ['pnpm-lock.yaml'] } } });
  expect(result.summary).toBe('20 lines, limit 500 (not counting 5,030 lines in generated files and snapshots)');
});

test('deleted files count unless count-deleted-files is off', async () => {
  const change = { base: { 'dead.js': lines(3000) }, head: { 'dead.js': null } };
  expect((await judgeChange('diff-size', change)).status).toBe('fail');
  const result = await judgeChange('diff-size', { ...change, policy: options({ 'count-deleted-files': false }) });
  expect(result).toMatchObject({
    status: 'pass',
    summary: '0 lines, limit 500 (not counting 3,000 lines in deleted files)',
  });
});

test('a move is one file and no lines, and a move with edits counts only those', async () => {
  const base = { 'a.js': lines(900) };
  expect(await sizeOf({ base, head: { 'a.js': null, 'b.js': lines(900) } })).toEqual({
    files: 1,
    added: 0,
    deleted: 0,
    counted: 0,
  });
  expect(await sizeOf({ base, head: { 'a.js': null, 'b.js': lines(903) } })).toEqual({
    files: 1,
    added: 3,
    deleted: 0,
    counted: 3,
  });
});

test('3,200 files, of which 1,700 are pure renames, are all judged', async () => {
  const repo = repoFor({
    base: many(1700, (index) => [`old/${index}.txt`, `moved ${index}\n`]),
    head: many(1500, (index) => [`added/${index}.txt`, `new ${index}\n`]),
  });
  repo.git('mv', 'old', 'new');
  expect(await sizeOf({ repo })).toEqual({ files: 3200, added: 1500, deleted: 0, counted: 1500 });
});

test('a picture is one file and no lines', async () => {
  expect(await sizeOf({ head: { 'logo.png': Buffer.from('\x89PNG\r\n\0\n\n\n', 'latin1') } })).toEqual({
    files: 1,
    added: 0,
    deleted: 0,
    counted: 0,
  });
});

test('what the base gained since the branch left it does not count', async () => {
  const repo = repoFor({ head: { 'a.js': lines(2) } });
  repo.commitOn('main', { 'b.js': lines(900, 'b') });
  expect((await sizeOf({ repo })).counted).toBe(2);
});

test("the base's attributes apply, the nearest file and the last line first", async () => {
  const base = {
    '.gitattributes':
      'api/** linguist-generated\nlib/* linguist-vendored=true\n*.svg binary\nplain/ linguist-generated\n',
    'api/hand/.gitattributes': '*.js -linguist-generated\n',
  };
  const head = {
    'api/a.js': lines(1),
    'lib/b.js': lines(2),
    'c.svg': lines(4),
    'api/hand/d.js': lines(8),
    'lib/deep/e.js': lines(16),
    'plain/f.js': lines(32),
  };
  expect(await sizeOf({ base, head })).toMatchObject({ added: 59, counted: 56 });
});

describe('the change cannot hide lines', () => {
  test.each([
    ['by marking them generated', { '.gitattributes': '*.js linguist-generated\n', 'a.js': lines(600) }, 601],
    ['by marking them binary', { '.gitattributes': '*.js -diff\n', 'a.js': lines(600) }, 601],
    ['behind a NUL byte', { 'a.js': `/*\0*/${lines(600)}` }, 600],
    [
      'behind a NUL byte in a test or a script',
      { 'a.test.js': `/*\0*/${lines(300)}`, 'run.sh': `#\0\n${lines(299, 's')}` },
      600,
    ],
    ['in UTF-16', { 'A.cs': Buffer.from(`\ufeff${lines(600).trimEnd()}`, 'utf16le') }, 600],
    ['by calling code a snapshot', { 'src/a.approved.js': lines(300), 'src/golden/b.js': lines(300, 'b') }, 600],
    ['by widening the policy', { '.guardrails.yml': 'paths: { generated: "*.js" }\n', 'a.js': lines(600) }, 601],
  ])('%s', async (_, head, counted) => {
    expect((await sizeOf({ head })).counted).toBe(counted);
  });

  test('by moving source to a generated name', async () => {
    expect(
      (await sizeOf({ base: { 'a.js': lines(2000) }, head: { 'a.js': null, 'a.min.js': lines(2600) } })).counted,
    ).toBe(600);
  });
});

test("the user's git settings do not alter the count", async () => {
  const repo = repoFor({
    base: { 'a.js': lines(50) },
    head: { 'a.js': null, 'sub/b.js': lines(52), 'c.txt': lines(7, 'c') },
  });
  const settings = {
    'diff.renames': 'false',
    'diff.renameLimit': '1',
    'diff.external': 'false',
    'core.bigFileThreshold': '1',
    'diff.relative': 'true',
  };
  for (const [name, value] of Object.entries(settings)) repo.git('config', name, value);
  repo.write({ '.git/info/attributes': '* -diff\n' });
  repo.git('replace', 'HEAD:c.txt', 'main:a.js');
  expect(await sizeOf({ repo })).toEqual({ files: 2, added: 9, deleted: 0, counted: 9 });
});
