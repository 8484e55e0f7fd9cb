import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withChange } from '../../src/cli/local-change.ts';
import { lines, Repo } from '../support/repo.ts';

const inspect = (repo, look) => withChange({ cwd: repo.dir, base: 'main' }, ({ prepared }) => look(prepared.change));

test('odd names are read, listed and compared whole', async () => {
  const names = [
    'a b.txt',
    'tab\there',
    'new\nline',
    '"quoted"',
    '-dash',
    ':colon',
    'é/😀.txt',
    'back\\slash',
    '@@ -1 +1 @@',
  ];
  const repo = Repo.withChange({}, Object.fromEntries(names.map((name, index) => [name, lines(index + 1)])));
  const seen = await inspect(repo, (change) =>
    Promise.all(
      change.files.map(async (file) => [
        file.path,
        [file.added, (await change.hunks(file))[0].newCount, await change.head.read(file.path)],
      ]),
    ),
  );
  expect(Object.fromEntries(seen)).toEqual(
    Object.fromEntries(names.map((name, index) => [name, [index + 1, index + 1, lines(index + 1)]])),
  );
});

test('links, submodules and modes are files of the change, and a link is never followed', async () => {
  const repo = Repo.withChange({ 'run.sh': 'a\n', 'was-file': 'a\nb\n' }, { 'was-file': null });
  symlinkSync('run.sh', join(repo.dir, 'was-file'));
  chmodSync(join(repo.dir, 'run.sh'), 0o755);
  repo.commit();
  repo.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},module`);
  repo.git('commit', '--message', 'Add a submodule');
  await withChange({ cwd: repo.dir, base: 'main', head: 'HEAD' }, async ({ prepared: { change } }) => {
    expect(change.files).toMatchObject([
      { path: 'module', type: 'submodule' },
      { path: 'run.sh', edited: false },
      { path: 'was-file', type: 'symlink', added: 1, deleted: 2 },
    ]);
    expect(await Promise.all(['module', 'was-file'].map(change.head.read))).toEqual([undefined, undefined]);
  });
});

test('applying the hunks to the old text gives the new', async () => {
  const text = fc.array(fc.constantFrom('a', 'b', 'c', 'index 1..2', '@@ -1 +1 @@'), { minLength: 1, maxLength: 12 });
  const pairs = fc.sample(fc.tuple(text, text), 100);
  const side = (which) => Object.fromEntries(pairs.map((pair, index) => [`${index}`, `${pair[which].join('\n')}\n`]));
  await inspect(Repo.withChange(side(0), side(1)), async (change) => {
    expect(change.files.length).toBeGreaterThan(90);
    for (const file of change.files) {
      const [before, after] = pairs[Number(file.path)];
      const patched = [...before];
      for (const { oldStart, oldCount, newStart, newCount } of (await change.hunks(file)).toReversed()) {
        patched.splice(
          oldCount === 0 ? oldStart : oldStart - 1,
          oldCount,
          ...after.slice(newStart - 1, newStart - 1 + newCount),
        );
      }
      expect(patched).toEqual(after);
    }
  });
});

test('revisions hold each version that the change wrote, and nothing that merging the base brought', async () => {
  const repo = Repo.withChange({ 'a.txt': 'old' }, { 'a.txt': 'first', 'gone.txt': 'brief' });
  repo.commitOn('main', { 'theirs.txt': 'theirs' });
  repo.git('merge', '--no-commit', 'main');
  repo.commit({ 'gone.txt': null, 'slipped.txt': 'in the merge' });
  repo.write({ 'a.txt': 'uncommitted' });
  const seen = await inspect(repo, async (change) =>
    Promise.all((await change.revisions()).map(async (one) => `${await one.readEarlier()} > ${await one.read()}`)),
  );
  expect(seen).toEqual(['old > first', ' > brief', ' > in the merge', 'first > uncommitted']);
});

test("the commits are the change's own, oldest first, whether it has one or several", async () => {
  const repo = Repo.withChange({}, {});
  repo.git('commit', '--amend', '--allow-empty', '--message', 'fix: é\n\nparent 0\n\nWhy.');
  repo.commitOn('main', {}, 'Move on');
  const first = {
    sha: repo.git('rev-parse', 'HEAD'),
    parents: [repo.git('rev-parse', 'HEAD^')],
    subject: 'fix: é',
    body: 'parent 0\n\nWhy.',
  };
  expect(await inspect(repo, (change) => change.commits())).toEqual([first]);
  repo.commit({}, 'Second');
  expect(await inspect(repo, (change) => change.commits())).toMatchObject([first, { subject: 'Second', body: '' }]);
});
