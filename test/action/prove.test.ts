import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { READ_ONLY } from '../support/github/server.ts';
import { FIX, nodeTests, repoToProve } from '../support/prove.ts';
import { openPull, ruleIn, writesOf } from '../support/pull-request.ts';
import { scratchFolder } from '../support/repo.ts';

/** A fix whose test passes without it. */
const UNPROVEN = {
  ...FIX,
  head: { ...FIX.head, 'test/cart.test.js': nodeTests({ adds: 'assert.equal(cart.total(2, 0), 2);' }) },
};

async function open(change) {
  const opened = await openPull({}, { repo: repoToProve(change) });
  const { github, repo, run } = opened;
  const prove = ({ inputs = {}, ...job } = {}) =>
    run({
      workspace: repo.dir,
      token: github.issueToken({ permissions: READ_ONLY }),
      inputs: { command: 'prove', ...inputs },
      ...job,
    });
  return { ...opened, prove };
}

test('prove writes nothing to GitHub, even with a token that could, and no token reaches the tests', async () => {
  const seen = join(scratchFolder(), 'environment');
  const body = `require('fs').appendFileSync(${JSON.stringify(seen)}, JSON.stringify(process.env)); assert.equal(cart.total(2, 1), 3);`;
  const { github, prove } = await open({
    ...FIX,
    head: { ...FIX.head, 'test/cart.test.js': nodeTests({ adds: body }) },
  });
  const { code, report } = await prove({
    token: github.issueToken(),
    inputs: { 'teams-token': github.issueToken(), jobs: 2 },
  });
  expect([code, ruleIn(report, 'fail-first').status, writesOf(github)]).toEqual([0, 'pass', []]);
  expect(readFileSync(seen, 'utf8')).not.toMatch(/loopback-token|GITHUB_OUTPUT|Authorization/);
});

test.each(['pull_request_target', 'workflow_run'])('prove is refused under %s', async (eventName) => {
  const { github, pull, prove } = await open(FIX);
  const event = { ...pull.event(), workflow_run: { event: 'pull_request', head_sha: pull.head } };
  const { code, report } = await prove({ eventName, event });
  expect([code, github.apiRequests]).toEqual([2, []]);
  expect(report.error).toContain('Run it on `pull_request`');
});

test('the proof joins the one comment, stays there for its head, takes waivers, and does not outlive a push', async () => {
  const { repo, pull, prove, run } = await open(UNPROVEN);
  const check = async (proof) => ruleIn((await run({ inputs: { proof } })).report, 'fail-first').status;
  const { code, outputs } = await prove();
  expect(code).toBe(1);

  expect(await check(outputs.report)).toBe('fail');
  expect([pull.status, pull.comments]).toMatchObject(['failure', [{ body: expect.stringContaining('`fail-first`') }]]);
  expect(await check('skipped')).toBe('fail');
  pull.label('no-behavior-change', 'ben');
  expect([await check('skipped'), pull.status]).toEqual(['waived', 'success']);

  repo.commit({ 'README.md': 'Shop\n' });
  expect([await check(outputs.report), pull.status]).toEqual(['error', 'error']);
});

test('the reports of all the shards make one proof, and a part of them does not', async () => {
  const { prove, run } = await open(FIX);
  const shards = await Promise.all(['1/2', '2/2'].map((shard) => prove({ inputs: { shard } })));
  const [first, second] = shards.map(({ outputs }) => outputs.report);
  expect((await run({ inputs: { proof: first } })).code).toBe(2);
  expect((await run({ inputs: { proof: `${first}\n${second}` } })).code).toBe(0);
});

test('what the tests print is no workflow command', async () => {
  const body = 'throw new Error("\\n::error::forged\\n##[warning]forged");';
  const { prove } = await open({ ...FIX, head: { ...FIX.head, 'test/cart.test.js': nodeTests({ adds: body }) } });
  const { log, commands } = await prove();
  expect(log).toContain('forged');
  expect(commands.filter(({ title }) => !title?.startsWith('Guardrails'))).toEqual([]);
});
