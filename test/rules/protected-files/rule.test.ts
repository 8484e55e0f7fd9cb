import { expect, test } from 'vitest';
import { guardrails } from '../../support/cli.ts';
import { codesOf, judgeChange, repoFor } from '../../support/judge.ts';
import { githubToken } from '../../support/secrets.ts';
import { CI, ci, jacoco, scripts } from './project.ts';

const judge = (change) => judgeChange('protected-files', change);
const POLICY = 'rules:\n  diff-size: { max-lines: 100 }\n';
const waived = (appliedBy: string) => ({
  author: 'ana',
  writers: ['ana', 'ben'],
  labels: [{ name: 'guardrail-change-approved', appliedBy }],
});

test('raising the cap and dropping an owner wait on a maintainer', async () => {
  const result = await judge({
    policy: POLICY,
    base: { '.github/CODEOWNERS': '* @ana\n' },
    head: { '.guardrails.yml': 'rules: { protected-files: off }\n', '.github/CODEOWNERS': '' },
  });
  expect(result.findings).toMatchObject([
    { code: 'codeowners-edited', level: 'error', fixer: 'maintainer' },
    { code: 'policy-edited', level: 'error', fixer: 'maintainer', path: '.guardrails.yml' },
  ]);
});

test.each([
  ['deleting the policy', { policy: POLICY, head: { '.guardrails.yml': null } }, 'policy-edited'],
  ['moving the policy away', { policy: POLICY, head: { '.guardrails.yml': null, 'old.yml': POLICY } }, 'policy-edited'],
  [
    'shadowing the policy',
    { base: { '.github/guardrails.yml': POLICY }, head: { '.guardrails.yml': 'version: 1\n' } },
    'policy-edited',
  ],
  [
    'editing a policy that it extends',
    {
      policy: 'extends: ci/shared.yml\n',
      base: { 'ci/shared.yml': POLICY },
      head: { 'ci/shared.yml': 'version: 1\n' },
    },
    'policy-edited',
  ],
  [
    'shadowing CODEOWNERS',
    { base: { CODEOWNERS: '* @ana\n' }, head: { '.github/CODEOWNERS': '\n' } },
    'codeowners-edited',
  ],
  [
    'moving a listed file out',
    {
      policy: 'rules: { protected-files: { paths: deploy/ } }',
      base: { 'deploy/a.tf': 'a\n' },
      head: { 'deploy/a.tf': null, 'a.tf': 'a\n' },
    },
    'protected-path',
  ],
])('%s blocks', async (_, change, code) => {
  expect(await judge(change)).toMatchObject({ status: 'fail', findings: [{ code }] });
});

test('adding the first policy passes', async () => {
  expect((await judge({ head: { '.guardrails.yml': POLICY } })).status).toBe('pass');
});

test("a second maintainer's label waives an edit, and the author's does not", async () => {
  const change = { policy: POLICY, head: { '.guardrails.yml': 'version: 1\n' } };
  expect((await judge({ ...change, pr: waived('ben') })).status).toBe('waived');
  expect((await judge({ ...change, pr: waived('ana') })).status).toBe('fail');
});

test('an invalid policy blocks even as the first, under the label, or where the rule only warns', async () => {
  const head = { '.guardrails.yml': 'rules:\n  diff-sise: off\n' };
  for (const change of [
    { head },
    { policy: POLICY, head, pr: waived('ben') },
    { policy: 'rules: { protected-files: warn }', head },
  ]) {
    const { status, findings } = await judge(change);
    expect(status).toBe('fail');
    expect(findings[0]).toMatchObject({
      code: 'policy-invalid',
      fixer: 'author',
      line: 2,
      message: expect.stringContaining('`diff-size`'),
    });
  }
});

test('a finding names the command, the cause and the line', async () => {
  const { findings } = await judge({
    base: ci(['run: |\n  npm ci\n  npm test']),
    head: ci(['run: |\n  npm ci\n  npm test || true']),
  });
  expect(findings).toMatchObject([
    {
      path: CI,
      line: 9,
      message: 'The test command `npm test` can no longer fail, because `|| true` discards its failure.',
    },
  ]);
});

test('an edit to a script is reported once, there, however many workflows call it', async () => {
  const base = {
    ...scripts({ test: 'jest' }),
    ...ci(['run: npm test', 'run: yarn test']),
    'a.test.js': '',
    'b.test.js': '',
  };
  const { findings } = await judge({ base, head: scripts({ test: 'jest a.test' }) });
  expect(findings).toMatchObject([
    {
      path: 'package.json',
      line: 3,
      message: 'The test command `jest a.test` no longer runs 1 test file: `b.test.js`.',
    },
  ]);
});

test('a quoted command does not repeat a credential', async () => {
  const run = `run: TOKEN=${githubToken()} pytest`;
  const result = await judge({ base: ci([run]), head: ci([`${run} || true`]) });
  expect(codesOf(result)).toEqual(['check-cannot-fail']);
  expect(JSON.stringify(result)).not.toContain(githubToken());
});

test('where no test file is recognised, any new exclusion of tests counts', async () => {
  const base = scripts({ test: 'jest' }, { jest: {} });
  const head = scripts({ test: 'jest checks/a.spec' }, { jest: { testPathIgnorePatterns: ['b.spec'] } });
  expect(codesOf(await judge({ base, head }))).toEqual(['check-narrowed', 'tests-excluded']);
});

test('files saved with a byte-order mark and CRLF give the same result', async () => {
  const windows = (files) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, `\ufeff${text.replaceAll('\n', '\r\n')}`]));
  expect((await judge({ base: ci(['run: pytest']), head: windows(ci(['run: pytest'])) })).status).toBe('pass');
  expect(
    codesOf(await judge({ base: scripts({ test: 'jest' }), head: windows(scripts({ test: 'jest || true' })) })),
  ).toEqual(['check-cannot-fail']);
});

test('scripts that call each other end, and past the limit are an error and no pass', async () => {
  const base = scripts({ test: 'jest' });
  expect(codesOf(await judge({ base, head: scripts({ test: 'npm run a', a: 'npm test' }) }))).toEqual([
    'check-removed',
  ]);
  const fanned = Object.fromEntries([...'abcdefg'].map((name, at) => [name, `npm run ${'bcdefgh'[at]};`.repeat(9)]));
  expect(await judge({ base, head: scripts({ test: 'npm run a', ...fanned }) })).toMatchObject({
    status: 'error',
    summary: expect.stringContaining('50,000 commands'),
  });
});

test('the built product reads every format, though it loads each parser late', async () => {
  const at = (percent: number) => ({
    '.coveragerc': `[report]\nfail_under = ${percent}\n`,
    '.nycrc': `{ "lines": ${percent} }`,
    'codecov.yml': `coverage: { status: { project: { default: { target: ${percent} } } } }`,
    'pom.xml': `<project>${jacoco(`${percent}%`)}</project>`,
    'pyproject.toml': `[tool.coverage.report]\nfail_under = ${percent}\n`,
  });
  const { stdout } = await guardrails(repoFor({ base: at(90), head: at(10) }).dir, ['check', '--format', 'json']);
  const { findings } = JSON.parse(stdout).rules.find(({ id }) => id === 'protected-files');
  expect(findings.map(({ path }) => path)).toEqual(Object.keys(at(0)));
});
