import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { judgeRepo, repoFor } from '../support/judge.ts';
import { lines } from '../support/repo.ts';
import { githubToken } from '../support/secrets.ts';

/* Each case mends a change with only the paths, lines and commands that its report gives. */

const cart = (sum) => `export function total(prices) {\n  return ${sum};\n}\n`;
const testOf = (title, argument, sum, it = 'it') =>
  `${it}('${title}', () => {\n  expect(total(${argument})).toBe(${sum});\n});\n`;
const IMPORT = "import { total } from '../src/cart.js';\n";
const ADDS = testOf('adds', '[1, 2]', 3);
const ROUNDS = testOf('rounds', '[0.6]', 1);
const BASE = { 'src/cart.js': cart('sum(prices)'), 'test/cart.test.js': IMPORT + ADDS };
const EDIT = { 'src/cart.js': cart('Math.round(sum(prices))') };
const TESTED = { ...EDIT, 'test/cart.test.js': IMPORT + ADDS + ROUNDS };
const WHY = 'Carts of small items came out a cent short, because no total was ever rounded.';
const LEGACY = { paths: { legacy: ['src/cart.js'] } };

const quoted = (text, pattern) => text.match(/(?<=`)[^`]+(?=`)/g).find((span) => pattern.test(span));
const shell = (repo, command) =>
  execFileSync('bash', ['-ec', command], {
    cwd: repo.dir,
    env: { ...process.env, GIT_EDITOR: 'echo "feat: round the total" >' },
    stdio: 'pipe',
  });

async function blocked({ base = {}, head, policy, pr = {} }, code) {
  const repo = repoFor({ base: { ...BASE, ...base }, head, policy });
  const blockers = async (edits = {}) => {
    const { report } = await judgeRepo(repo, {
      pr: { title: 'fix: round', author: 'ana', body: WHY, ...pr, ...edits },
    });
    expect(report.verdict).not.toBe('error');
    return report.rules.flatMap(({ findings }) => findings.filter(({ level }) => level === 'error'));
  };
  const finding = (await blockers()).find((found) => found.code === code);
  expect(finding).toBeDefined();
  return { repo, finding, blockers };
}

test('the test file that is named takes the missing test', async () => {
  const { repo, finding, blockers } = await blocked({ head: { 'src/tax.js': cart(5) } }, 'missing-test');
  repo.commit({ [quoted(finding.fix, /test/)]: testOf('taxes', '[]', 5) });
  expect(await blockers()).toEqual([]);
});

test('the commands of a split make a branch that passes', async () => {
  const head = { 'a.txt': lines(300, 'a'), 'b.txt': lines(300, 'b') };
  const { repo, finding, blockers } = await blocked({ head }, 'too-many-lines');
  shell(repo, finding.detail.text.match(/^ +git .*/gm).join('\n'));
  expect(await blockers()).toEqual([]);
});

test('the heading that is named fills the description', async () => {
  const policy = { rules: { description: { sections: ['Why'] } } };
  const { finding, blockers } = await blocked({ head: TESTED, policy }, 'section-missing');
  expect(await blockers({ body: `${quoted(finding.fix, /^#/)}\n\n${WHY}` })).toEqual([]);
});

test('the steps of a brief record the old code, and keep the new', async () => {
  const { repo, finding, blockers } = await blocked({ head: EDIT, policy: LEGACY }, 'missing-pin');
  const [toOld, toNew] = finding.detail.text.match(/git restore .*/g);
  shell(repo, toOld);
  expect(repo.git('diff', 'main', '--', 'src')).toBe('');
  const recorded = finding.detail.data.skeleton.replace(/throw .*/, 'expect(subject.total([1, 2])).toBe(3);');
  repo.write({ [quoted(finding.fix, /test/)]: recorded });
  shell(repo, toNew);
  expect(repo.git('diff', 'HEAD', '--', 'src')).toBe('');
  expect(await blockers()).toEqual([]);
});

test('a pin that merges first clears both rules that asked for it', async () => {
  const policy = { ...LEGACY, rules: { characterization: { 'pinned-first': true } } };
  const { repo, finding, blockers } = await blocked({ head: EDIT, policy }, 'not-pinned-first');
  repo.commitOn('main', { [quoted(finding.fix, /test/)]: IMPORT + ADDS });
  repo.git('merge', '--no-edit', 'main');
  expect(await blockers()).toEqual([]);
});

test('restoring the pin that is named ends a change of behaviour', async () => {
  const pin = 'test/cart.characterization.test.js';
  const head = { ...EDIT, [pin]: IMPORT + testOf('adds', '[1, 2]', 4) };
  const change = { base: { [pin]: IMPORT + ADDS }, head, policy: LEGACY };
  const { repo, finding, blockers } = await blocked(change, 'behavior-changed');
  repo.git('restore', '--source', 'main', quoted(finding.fix, /test/));
  expect(await blockers()).toEqual([]);
});

test('a skip is on the line that is named', async () => {
  const text = IMPORT + testOf('adds', '[1, 2]', 3, 'it.skip') + ROUNDS;
  const { repo, finding, blockers } = await blocked({ head: { ...EDIT, 'test/cart.test.js': text } }, 'test-skipped');
  const mended = text.split('\n').map((line, at) => (at + 1 === finding.line ? line.replace('.skip', '') : line));
  repo.commit({ [finding.path]: mended.join('\n') });
  expect(await blockers()).toEqual([]);
});

test('undoing the edit that is named restores a check', async () => {
  const manifest = (test) => ({ 'package.json': JSON.stringify({ scripts: { test } }) });
  const change = { base: manifest('jest'), head: { ...TESTED, ...manifest('jest || true') } };
  const { repo, finding, blockers } = await blocked(change, 'check-cannot-fail');
  repo.git('restore', '--source', 'main', finding.path);
  expect(await blockers()).toEqual([]);
});

test('the command for a secret clears the history, and keeps the work', async () => {
  const { repo, finding, blockers } = await blocked({ head: { ...TESTED, '.env': `T=${githubToken()}\n` } }, 'secret');
  repo.write({ [finding.path]: null });
  shell(repo, quoted(finding.fix, /^git /));
  expect(await blockers()).toEqual([]);
  expect(repo.git('diff', '--name-only', 'main', 'HEAD').split('\n')).toEqual(Object.keys(TESTED));
});

test('the title that is offered passes', async () => {
  const change = { head: TESTED, policy: { rules: { title: 'error' } }, pr: { title: 'Added rounding to totals' } };
  const { finding, blockers } = await blocked(change, 'not-conventional');
  expect(await blockers({ title: quoted(finding.fix, /: /) })).toEqual([]);
});

test('the line that is offered links an issue once it has a number, and not before', async () => {
  const { finding, blockers } = await blocked({ head: TESTED, policy: { rules: { 'linked-issue': {} } } }, 'missing');
  const line = quoted(finding.fix, /#/);
  expect(await blockers({ body: `${WHY}\n${line}` })).toHaveLength(1);
  expect(await blockers({ body: `${WHY}\n${line.replace('<number>', '12')}` })).toEqual([]);
});

test('the owner who is named can approve', async () => {
  const { finding, blockers } = await blocked({ base: { CODEOWNERS: '/src/ @ben' }, head: TESTED }, 'approval-needed');
  const author = quoted(finding.fix, /^@/).slice(1);
  expect(finding.fixer).toBe('maintainer');
  expect(await blockers({ reviews: [{ author, state: 'APPROVED' }], writers: [author] })).toEqual([]);
});

test('the line and the label that are offered waive a missing test', async () => {
  const { finding, blockers } = await blocked({ head: EDIT }, 'missing-test');
  const line = quoted(finding.fix, /<why>/).replace('<why>', 'the result is the same for every input');
  const labels = [{ name: line.split(':')[0], appliedBy: 'ben' }];
  expect(await blockers({ body: `${WHY}\n${line}`, labels, writers: ['ben'] })).toEqual([]);
});

test('a pass says when it rests on uncommitted work, on no run of the tests, or on nothing', async () => {
  const repo = repoFor({ base: BASE, policy: { prove: { test: 'vitest run {files}' } } });
  expect(await guardrails(repo.dir, ['check'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('changes nothing'),
  });
  repo.write(TESTED);
  expect((await guardrails(repo.dir, ['check'])).stderr).toMatch(/Commit it before.*\n.*`guardrails prove`/);
});
