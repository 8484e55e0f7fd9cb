import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { READ_ONLY } from '../support/github/server.ts';
import { prFile } from '../support/judge.ts';
import { commentWritesOf, HARMLESS, openPull, ruleIn, TOO_LARGE } from '../support/pull-request.ts';
import { lines, scratchFolder } from '../support/repo.ts';

describe('a run', () => {
  test('publishes a pass as a comment, a status, a summary and outputs, with no checkout', async () => {
    const { github, hosted, pull, run } = await openPull();
    const { code, outputs, report, summary, commands, temp } = await run();

    expect([code, outputs.verdict, report.head]).toEqual([0, 'pass', pull.head]);
    expect(JSON.parse(readFileSync(outputs['report-path'], 'utf8'))).toEqual(report);
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining('Guardrails: passed') }]);
    expect(hosted.statuses).toEqual([
      {
        sha: pull.head,
        context: 'guardrails/verdict',
        state: 'success',
        description: 'Passed',
        target_url: `${github.url}/acme/shop/actions/runs/42`,
      },
    ]);
    expect(summary).toContain('Guardrails: passed');
    expect(commands).toEqual([]);
    expect(readdirSync(temp)).toEqual([expect.stringMatching(/^guardrails-report-/)]);
  });

  test('fails the step, and tells an agent in the log what to do', async () => {
    const { pull, run } = await openPull(TOO_LARGE);
    const { code, outputs, log, commands } = await run();

    expect([code, outputs.verdict, pull.status]).toEqual([1, 'fail', 'failure']);
    for (const text of [log, pull.comments[0].body]) {
      expect(text).toContain('large-pr-approved');
      expect(text).toContain('guardrails check --pr 1 --base origin/main --format json');
    }
    expect(commands).toMatchObject([{ name: 'error', title: 'Guardrails: diff-size' }]);
  });

  test('gives the report that the command line gives', async () => {
    const { repo, pull, run } = await openPull({ base: { 'src/a.js': lines(3) }, head: { 'src/a.js': lines(700) } });
    const pr = prFile({ title: pull.title, body: pull.body, author: pull.author });
    const local = await guardrails(repo.dir, ['check', '--pr-file', pr, '--format', 'json']);
    expect((await run()).report).toEqual(JSON.parse(local.stdout));
  });

  test('works at the addresses of an Enterprise Server', async () => {
    const { pull, run } = await openPull(HARMLESS, { enterprise: true });
    expect((await run()).code).toBe(0);
    expect([pull.comments.length, pull.status]).toEqual([1, 'success']);
  });

  test.each([12, 5000])('makes five API requests and two fetches for %i files under a waiver', async (amount) => {
    const head = Object.fromEntries(
      Array.from({ length: amount }, (_, index) => [
        `docs/${index % 50}/${index}.txt`,
        lines(amount === 12 ? 50 : 1, `v${index}_`),
      ]),
    );
    const { github, pull, run } = await openPull({
      base: { '.github/pull_request_template.md': '## Why\n' },
      policy: 'version: 1',
      head,
    });
    pull.label('large-pr-approved', 'ben');
    const { code, report } = await run();
    expect([code, report.size.files, ruleIn(report, 'diff-size').status]).toEqual([0, amount, 'waived']);
    expect([github.apiRequests.length, github.fetches.length]).toEqual([5, 2]);
  });
});

describe('the comment', () => {
  test('is edited in place, and not written at all when nothing changed', async () => {
    const { github, repo, pull, run } = await openPull(TOO_LARGE);
    await run();
    await run();
    expect(commentWritesOf(github).map(({ method }) => method)).toEqual(['POST']);

    repo.commit({ 'docs/values.txt': lines(10) });
    await run();
    expect(commentWritesOf(github).map(({ method }) => method)).toEqual(['POST', 'PATCH']);
    expect(pull.comments).toMatchObject([{ body: expect.stringContaining('Guardrails: passed') }]);
  });

  test.each(['github-actions[bot]', 'release-app[bot]', 'cy'])(
    'of %s is left exactly once, and nobody else’s is touched',
    async (login) => {
      const { github, pull, run } = await openPull();
      const marked = '<!-- guardrails -->\nold';
      const others = [
        pull.comment('ana', marked),
        pull.comment('other[bot]', marked),
        pull.comment(null, marked),
        pull.comment(login, `> ${marked}`),
      ].map((comment) => ({ ...comment }));
      const oldest = pull.comment(login, marked);
      pull.comment(login, marked);

      await run({ token: github.issueToken({ login }) });
      expect(pull.comments).toEqual([...others, oldest]);
      expect(oldest.body).toContain('Guardrails: passed');
    },
  );

  test('is found behind 250 others', async () => {
    const { pull, run } = await openPull();
    for (let index = 0; index < 250; index++) pull.comment('ben', `Remark ${index}`);
    await run();
    await run();
    expect(pull.comments).toHaveLength(251);
  });

  test('is left out on request', async () => {
    const { pull, run } = await openPull();
    await run({ inputs: { comment: false } });
    expect([pull.comments, pull.status]).toEqual([[], 'success']);
  });
});

describe('a token that cannot write', () => {
  test.each([
    [HARMLESS, 0, 'Guardrails: passed'],
    [TOO_LARGE, 1, 'Guardrails: 1 to fix'],
  ])('costs only the comment and the status, and one line says so', async (change, exitCode, tally) => {
    const { github, pull, run } = await openPull(change, { details: { headRepository: 'ana/shop' } });
    const { code, log, summary, commands } = await run({ token: github.issueToken({ permissions: READ_ONLY }) });

    expect([code, pull.comments, pull.status]).toEqual([exitCode, [], undefined]);
    expect(log).toContain(tally);
    expect(summary).toContain(tally);
    expect(commands.filter(({ name }) => name === 'notice')).toMatchObject([
      { message: expect.stringContaining('the token is read-only') },
    ]);
  });

  test('gives Dependabot the verdict that a person’s re-run gives', async () => {
    const { github, run } = await openPull(HARMLESS, { details: { author: 'dependabot[bot]', body: null } });
    const first = await run({ token: github.issueToken({ permissions: READ_ONLY }) });
    const second = await run({ env: { GITHUB_TRIGGERING_ACTOR: 'ben' } });
    expect(ruleIn(first.report, 'description').status).toBe('skipped');
    expect([first.code, first.report]).toEqual([0, second.report]);
  });

  test('names the one permission that is missing', async () => {
    const { github, pull, run } = await openPull();
    const { code, log } = await run({
      token: github.issueToken({ permissions: { contents: 'read', 'pull-requests': 'write' } }),
    });
    expect([code, pull.comments.length]).toEqual([0, 1]);
    expect(log).toContain('The token needs the permission `statuses: write`');
  });
});

test.each([
  [{ contents: 'read', statuses: 'write' }, 'pull-requests: read'],
  [{ 'pull-requests': 'write', statuses: 'write' }, 'contents: read'],
])('a token that cannot read is an error that names the permission', async (permissions, needed) => {
  const { github, pull, run } = await openPull();
  const { code, report } = await run({ token: github.issueToken({ permissions }) });
  expect([code, report.verdict, pull.status]).toEqual([2, 'error', 'error']);
  expect(report.error).toContain(needed);
});

test('other tools’ reports are read from the workspace, and one that is missing is an error', async () => {
  const change = { policy: 'rules: { coverage: { report: lcov.info } }', head: { 'src/a.js': lines(2) } };
  const { run } = await openPull(change);
  const workspace = scratchFolder();
  expect(ruleIn((await run({ workspace })).report, 'coverage')).toMatchObject({
    status: 'error',
    summary: expect.stringContaining('lcov.info'),
  });
  writeFileSync(join(workspace, 'lcov.info'), `SF:${workspace}/src/a.js\nDA:1,1\nDA:2,1\nend_of_record\n`);
  expect(ruleIn((await run({ workspace })).report, 'coverage').status).toBe('pass');
});
