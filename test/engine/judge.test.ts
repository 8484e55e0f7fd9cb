import { describe, expect, test } from 'vitest';
import { judgeChange, judgeRepo, repoFor } from '../support/judge.ts';
import { lines } from '../support/repo.ts';

const BIG = { 'big.txt': lines(600) };
const labelled = (appliedBy, more = {}) => ({
  author: 'ana',
  writers: ['ana', 'ben', 'helper[bot]'],
  labels: [{ name: 'Large-PR-Approved', appliedBy }],
  ...more,
});

test('a rule at warn reports without blocking, and one that is off is left out', async () => {
  const { report } = await judgeRepo(
    repoFor({ head: BIG, policy: { rules: { 'diff-size': 'warn', description: 'off' } } }),
  );
  expect(report.verdict).toBe('pass');
  expect(report.rules[0]).toMatchObject({ id: 'diff-size', status: 'warn', findings: [{ level: 'warning' }] });
  expect(report.rules.map(({ id }) => id)).not.toContain('description');
});

test('Dependabot is exempt from the description by default, but not from the size cap, and other bots from nothing', async () => {
  const repo = repoFor({ head: BIG });
  const statuses = async (author) =>
    Promise.all(
      ['description', 'diff-size'].map(async (id) => (await judgeChange(id, { repo, pr: { author } })).status),
    );
  expect(await statuses('Dependabot[bot]')).toEqual(['skipped', 'fail']);
  expect(await statuses('agent[bot]')).toEqual(['fail', 'fail']);
});

describe('a label', () => {
  test('applied by a second maintainer waives, in any letter case, and the report names them', async () => {
    expect(await judgeChange('diff-size', { head: BIG, pr: labelled('Ben') })).toMatchObject({
      status: 'waived',
      waiver: { by: 'Ben' },
    });
  });

  test.each([
    ['the author', 'ANA', 'takes a second maintainer'],
    ['a bot', 'helper[bot]', 'a bot cannot waive'],
    ['someone without write access', 'dan', 'does not have write access'],
    ['nobody known', undefined, 'not known who applied it'],
  ])('applied by %s does not, and the report says why', async (_, appliedBy, why) => {
    expect(await judgeChange('diff-size', { head: BIG, pr: labelled(appliedBy) })).toMatchObject({
      status: 'fail',
      waiver: { refused: expect.stringContaining(why) },
    });
  });

  test('applied by the author waives where the policy has one maintainer', async () => {
    expect(
      (await judgeChange('diff-size', { head: BIG, policy: { waivers: { by: 'maintainer' } }, pr: labelled('ana') }))
        .status,
    ).toBe('waived');
  });

  test.each([
    ['no line', '', 'fail'],
    ['an empty line', 'no-tests-needed:', 'fail'],
    ['the placeholder', 'no-tests-needed: <why>', 'fail'],
    ['a line in a comment', '<!--\nno-tests-needed: a typo\n-->', 'fail'],
    ['a reason', 'Intro.\r\n- **No-Tests-Needed:** a typo in a log line', 'waived'],
  ])('that takes a reason, with %s', async (_, body, status) => {
    const pr = labelled('ana', { body, labels: [{ name: 'no-tests-needed', appliedBy: 'ana' }] });
    expect((await judgeChange('tests-required', { head: { 'a.js': lines(1) }, pr })).status).toBe(status);
  });
});

describe('the policy', () => {
  const invalid = 'rules: { diff-sise: off }';

  test("is the base's: a change that raises the cap is held to the old one", async () => {
    const head = { ...BIG, '.guardrails.yml': 'rules: { diff-size: { max-lines: 9999 } }' };
    expect((await judgeChange('diff-size', { policy: 'version: 1', head })).status).toBe('fail');
  });

  test("is that of the base's tip, not of the merge base", async () => {
    const repo = repoFor({ head: BIG });
    repo.commitOn('main', {
      '.github/guardrails.yml': Buffer.from('\ufeffrules:\r\n  diff-size: { max-lines: 700 }\r\n', 'utf16le'),
    });
    expect((await judgeChange('diff-size', { repo })).summary).toBe('600 lines, limit 700');
  });

  test("extends the base's copy of a shared file", async () => {
    const change = {
      policy: 'extends: shared.yml',
      base: { 'shared.yml': 'version: 1' },
      head: { ...BIG, 'shared.yml': 'rules: { diff-size: off }' },
    };
    expect((await judgeChange('diff-size', change)).status).toBe('fail');
  });

  test.each([
    ['leaves it alone', BIG],
    ['edits it and leaves it invalid', { '.guardrails.yml': `${invalid}\n# tried` }],
  ])('when invalid on the base is an error for a change that %s', async (_, head) => {
    await expect(judgeRepo(repoFor({ policy: invalid, head }))).rejects.toThrow(
      /base branch is invalid.*\n\.guardrails\.yml:1: Unknown key `diff-sise`/,
    );
  });

  test('when invalid on the base lets its repair be judged under the defaults', async () => {
    const { report } = await judgeRepo(
      repoFor({ policy: invalid, head: { ...BIG, '.guardrails.yml': 'rules: { diff-size: off }' } }),
    );
    expect(report.rules[0]).toMatchObject({ id: 'diff-size', status: 'fail' });
    expect(report.notes).toEqual([expect.stringContaining('the defaults applied')]);
  });
});
