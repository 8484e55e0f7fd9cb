import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { judgeChange, repoFor } from '../support/judge.ts';
import { lines } from '../support/repo.ts';

const policy = { paths: { legacy: ['src/old.js'] }, rules: { 'diff-size': { 'max-lines': 100 } } };
const uses = (path, amount, name) => `import '${path}';\n${lines(amount - 1, name)}`;
const testOf = (path) => `import { run } from '${path}';\ntest('runs', () => { expect(run()).toBe(1); });\n`;
const findingOf = async (change) => (await judgeChange('diff-size', { policy, ...change })).findings[0];
const groupsOf = async (change) => (await findingOf(change)).detail.data.groups.map(({ files }) => files);

test('imported files come before their importers, and tests stay beside their source', async () => {
  const head = {
    'src/a.js': uses('./b.js', 80, 'a'),
    'src/b.js': uses('./c.js', 80, 'b'),
    'src/c.js': lines(80, 'c'),
    'test/a.test.js': testOf('../src/a.js'),
    'test/other.test.js': testOf('../src/c.js'),
  };
  expect(await groupsOf({ head })).toEqual([
    ['src/c.js', 'test/other.test.js'],
    ['src/b.js'],
    ['src/a.js', 'test/a.test.js'],
  ]);
});

test('a pin goes ahead of its legacy change, even where both would fit', async () => {
  const head = { 'src/old.js': lines(10), 'test/old.golden.test.js': testOf('../src/old.js'), 'zebra.txt': lines(99) };
  expect(await groupsOf({ base: { 'src/old.js': lines(5) }, head })).toEqual([
    ['test/old.golden.test.js'],
    ['src/old.js'],
    ['zebra.txt'],
  ]);
});

test('a lockfile goes with its manifest, first, and a deletion last', async () => {
  const head = { 'a-dead.js': null, 'b.js': lines(90, 'b'), 'package.json': '{}', 'yarn.lock': lines(900, 'l') };
  expect(await groupsOf({ base: { 'a-dead.js': lines(60) }, head })).toEqual([
    ['package.json', 'yarn.lock', 'b.js'],
    ['a-dead.js'],
  ]);
});

test('files that import each other are each placed once', async () => {
  const head = { 'a.js': uses('./b.js', 60, 'a'), 'b.js': uses('./a.js', 60, 'b') };
  expect((await groupsOf({ head })).flat().sort()).toEqual(['a.js', 'b.js']);
});

test('a file that alone is over the cap is named as such', async () => {
  const finding = await findingOf({ head: { 'big.js': lines(150), 'small.js': lines(5, 's') } });
  expect(finding.fix).toContain('`big.js` (150) alone is over the limit');
  expect(finding.detail.data.groups).toMatchObject([{ files: ['big.js'], overLimit: true }, { overLimit: false }]);
});

test.each(['committed', 'uncommitted'])('the commands make a first branch that passes, from %s work', async (state) => {
  const base = { 'moved.txt': lines(30, 'm') };
  const head = {
    "it's [a] $(file).txt": lines(90),
    'moved.txt': null,
    'new place.txt': lines(30, 'm'),
    'z.txt': lines(90, 'z'),
  };
  const repo = repoFor({ policy, base, head: state === 'committed' ? head : {} });
  if (state === 'uncommitted') repo.write(head);
  execFileSync('sh', ['-ec', (await findingOf({ repo })).detail.data.commands.join('\n')], {
    cwd: repo.dir,
    stdio: 'pipe',
  });
  expect((await judgeChange('diff-size', { repo })).summary).toBe('90 lines, limit 100');
  expect(repo.git('diff', '--name-only', 'HEAD', 'feature')).toBe('z.txt');
});
