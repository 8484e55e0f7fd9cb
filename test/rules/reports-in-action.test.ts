import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { runProcess } from '../support/cli.ts';
import { judgeRepo } from '../support/judge.ts';
import { openPull, ruleIn } from '../support/pull-request.ts';
import { scratchFolder } from '../support/repo.ts';
import { before, report, repoWithReports, source } from '../support/shop.ts';

const PATH = 'src/cart.js';
const REPORTS = { scanners: 'reports/a.sarif', coverage: 'reports/lcov.info', mutation: 'reports/mutation.json' };
const GOOD = {
  [REPORTS.scanners]: report('eslint.sarif'),
  [REPORTS.coverage]: report('c8.lcov'),
  [REPORTS.mutation]: report('stryker.json'),
};
const change = {
  policy: {
    rules: {
      scanners: { sarif: REPORTS.scanners },
      coverage: { report: REPORTS.coverage },
      mutation: { report: REPORTS.mutation },
      'tests-required': 'off',
    },
  },
  base: { [PATH]: before(PATH, 1, 3) },
  head: { [PATH]: source(PATH) },
};
const everyReport = (text) => Object.fromEntries(Object.values(REPORTS).map((path) => [path, text]));

function expectEach(report, status, words) {
  for (const [id, path] of Object.entries(REPORTS)) {
    expect(ruleIn(report, id).status).toBe(status);
    for (const part of [path, words]) expect(ruleIn(report, id).summary).toContain(part);
  }
}

describe('in the action', () => {
  test('a report that is missing, empty, malformed or committed is an error that names it', async () => {
    const repo = repoWithReports(change, {});
    const { run, hosted } = await openPull(change, { repo });
    const expectError = async (words) => {
      const { code, report } = await run({ workspace: repo.dir });
      expect([code === 0, report.verdict, hosted.statuses.at(-1).state]).toEqual([false, 'error', 'error']);
      expectEach(report, 'error', words);
    };
    await expectError('There is no');
    repo.write(everyReport('\n'));
    await expectError('it is empty');
    repo.write(everyReport('<html>Not found'));
    await expectError('cut short or malformed');
    repo.write(GOOD);
    expect((await run({ workspace: repo.dir })).report.verdict).toBe('pass');
    repo.git('add', '--force', 'reports');
    repo.commit();
    await expectError('committed');
  });

  test("an earlier commit's reports cannot pass a later one", async () => {
    const repo = repoWithReports(
      { ...change, policy: { rules: { scanners: { sarif: REPORTS.scanners } } }, head: { 'a.txt': 'a' } },
      GOOD,
    );
    const { run, pull, hosted } = await openPull(change, { repo });
    const event = pull.event();
    const pushed = repo.commit({ 'a.txt': 'b' });
    const { code, log } = await run({ workspace: repo.dir, event });
    expect([code, hosted.statuses, pull.comments]).toEqual([2, [], []]);
    expect(log).toContain('the pull request has moved on');
    await run({ workspace: repo.dir });
    expect(hosted.statuses.at(-1)).toMatchObject({ sha: pushed, state: 'success' });
  });
});

test('locally, a missing report is skipped with the way to produce it, and a malformed one is an error', async () => {
  const repo = repoWithReports(change, {});
  expectEach((await judgeRepo(repo)).report, 'skipped', 'Produce it by running');
  repo.write(everyReport('{'));
  expectEach((await judgeRepo(repo)).report, 'error', 'cannot be used');
});

describe('the four-layer guide', () => {
  const blocks = [...readFileSync('docs/four-layers.md', 'utf8').matchAll(/^```yaml\n([\s\S]*?)^```/gm)];
  const [tools, conversation, guardrails, policy] = blocks.map(([, block]) => parse(block));

  test('labels and reviews start Guardrails and not the tools', () => {
    expect(tools.on).toEqual({ pull_request: null, merge_group: null });
    expect(guardrails.on.workflow_run.workflows).toEqual([tools.name, conversation.name]);
  });

  test('its policy is valid, and names reports that its tools write', async () => {
    const { report } = await judgeRepo(repoWithReports({ policy }, {}));
    expect(ruleIn(report, 'scanners').status).toBe('skipped');
    for (const path of policy.rules.scanners.sarif) expect(JSON.stringify(tools)).toContain(path);
  });

  test.each([
    ['a finished run gives its reports', 'echo 7 completed', 'run download 7 --name reports --dir reports\n', ''],
    ['a run under way defers the verdict', 'echo 7 in_progress', '', 'running=true\n'],
    ['with no run, the action runs without reports', 'true', '', ''],
    ['if gh fails, the action runs without reports', 'exit 1', '', ''],
  ])('%s', async (_, listing, downloaded, output) => {
    const cwd = scratchFolder();
    const standIn = `#!/bin/sh\ncase "$*" in "run list"*"--commit abc "*) ${listing} ;; *) echo "$*"; exit 1 ;; esac\n`;
    writeFileSync(join(cwd, 'gh'), standIn, { mode: 0o755 });
    writeFileSync(join(cwd, 'output'), '');
    const env = { PATH: `${cwd}${delimiter}${process.env.PATH}`, HEAD_SHA: 'abc', GITHUB_OUTPUT: 'output' };
    const { code, stdout } = await runProcess('bash', ['-e', '-c', guardrails.jobs.guardrails.steps[0].run], {
      cwd,
      env,
    });
    expect([code, stdout, readFileSync(join(cwd, 'output'), 'utf8')]).toEqual([0, downloaded, output]);
  });
});
