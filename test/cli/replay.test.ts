import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cliPath, guardrails, runProcess } from '../support/cli.ts';
import { lines, Repo, scratchFolder } from '../support/repo.ts';

/** From the oldest: a merged pull request of 40 lines, untested code, a bot's untested code, and a move. */
function history() {
  const repo = Repo.withChange({ 'README.md': 'Shop\n' }, { 'docs/a.md': lines(20) });
  repo.commit({ 'docs/b.md': lines(20, 'b') });
  repo.git('checkout', 'main');
  repo.commit({ 'README.md': 'The shop\n' }, 'Reword');
  repo.git('merge', '--no-ff', 'feature', '-m', 'Merge pull request #7 from ana/docs\n\nWrite the manual');
  repo.commit({ 'src/cart.js': `// @ts-ignore\n${lines(3)}` }, 'Add a \u001b[2Jcart');
  repo.commit({ 'src/tax.js': lines(3, 'tax') }, 'Bump');
  repo.git('commit', '--amend', '--no-edit', '--author', 'dependabot[bot] <bot@example.com>');
  repo.commit({ 'docs/a.md': null, 'docs/c d.md': lines(20) }, 'Move');
  repo.write({ '.guardrails.yml': 'rules: { diff-size: { max-lines: 30 } }\n' });
  return repo;
}
const repo = history();
const replay = async (dir, ...flags) =>
  JSON.parse((await guardrails(dir, ['replay', '--format', 'json', ...flags])).stdout);

test("it judges each merge and single commit under the working tree's policy", async () => {
  const { changes, rules, blocked, sizes } = await replay(repo.dir);
  expect(changes.map(({ title, verdict, size }) => [title, verdict, size.counted])).toEqual([
    ['Move', 'pass', 0],
    ['Bump', 'pass', 3],
    ['Add a \u001b[2Jcart', 'fail', 4],
    ['Write the manual (#7)', 'fail', 40],
    ['Reword', 'pass', 2],
  ]);
  expect(blocked).toBe(2);
  expect(rules).toContainEqual({ id: 'tests-required', blocked: 1, warned: 0, judged: 4 });
  expect(sizes.buckets).toContainEqual({ from: 31, to: 60, changes: 1 });
});

test("each change's command gives the same size and findings", async () => {
  const { changes } = await replay(repo.dir);
  for (const { command, size, rules } of changes.filter(({ title }) => title !== 'Bump')) {
    const report = JSON.parse(
      (await guardrails(repo.dir, [...command.split(' ').slice(1), '--format', 'json'])).stdout,
    );
    expect(report.size).toEqual(size);
    expect(report.rules.filter(({ findings }) => findings.length > 0)).toMatchObject(rules);
  }
});

test('the text has the counts, the histogram against the cap and the worst cases, and moves no cursor', async () => {
  const { code, stdout, stderr } = await guardrails(repo.dir, ['replay', '--last', '4']);
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    /2 of the last 4 changes.*diff-size +1 +25%.*Not replayed.*`description`.*limit 30.*31 to 60 +1 +█.*\$ guardrails check --base/s,
  );
  expect(stdout).not.toContain('\u001b');
});

test('Markdown has tables', async () => {
  expect((await guardrails(repo.dir, ['replay', '--format', 'markdown'])).stdout).toContain(
    '| `diff-size` | 1 | 20% | 0 |',
  );
});

test.runIf(process.platform === 'linux')('a terminal gets a progress bar', async () => {
  const { stdout } = await runProcess('script', ['-qec', `"${process.execPath}" "${cliPath}" replay`, '/dev/null'], {
    cwd: repo.dir,
    env: { TERM: 'xterm' },
  });
  expect(stdout).toMatch(/█+░+ 2\/5/);
});

test('a partial clone gives the same result, and a shallow one what it has', async () => {
  const [partial, shallow] = [scratchFolder(), scratchFolder()];
  repo.git('config', 'uploadpack.allowFilter', 'true');
  repo.git('clone', '--filter=blob:none', `file://${repo.dir}`, partial);
  repo.git('clone', '--depth=3', `file://${repo.dir}`, shallow);
  const sizes = async (dir) => (await replay(dir)).changes.map(({ size }) => size.counted);
  expect(await sizes(partial)).toEqual([0, 3, 4, 40, 2]);
  expect(await sizes(shallow)).toEqual([0, 3]);
});

test('a change that cannot be read is named, and the rest are judged', async () => {
  const damaged = history();
  const blob = damaged.git('rev-parse', 'HEAD:src/tax.js');
  rmSync(join(damaged.dir, '.git/objects', blob.slice(0, 2), blob.slice(2)));
  const { changes, errors } = await replay(damaged.dir);
  expect(changes.map(({ verdict }) => verdict)).toEqual(['pass', 'error', 'fail', 'fail', 'pass']);
  expect([errors, changes[1].error]).toEqual([1, expect.stringContaining(blob)]);
});

test('no history, or a count that is not one, exits 2', async () => {
  const fresh = new Repo();
  fresh.commit();
  expect(await guardrails(fresh.dir, ['replay'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no past changes'),
  });
  expect(await guardrails(repo.dir, ['replay', '--last', '0'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('1 or more'),
  });
});
