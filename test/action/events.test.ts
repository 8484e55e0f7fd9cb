import { describe, expect, test } from 'vitest';
import { READ_ONLY } from '../support/github/server.ts';
import { HARMLESS, openPull, ruleIn, TOO_LARGE, writesOf } from '../support/pull-request.ts';
import { lines } from '../support/repo.ts';

const OWNED = { base: { ...HARMLESS.base, CODEOWNERS: '* @ben\n' }, head: HARMLESS.head };

describe('live state decides', () => {
  test.each(['pull_request', 'pull_request_target', 'pull_request_review'])(
    'a replayed %s event sees a label added since',
    async (eventName) => {
      const { pull, run } = await openPull(TOO_LARGE);
      const event = pull.event('opened');
      pull.label('large-pr-approved', 'ben');
      expect((await run({ eventName, event })).code).toBe(0);
    },
  );

  test('a replayed event does not see a label removed since', async () => {
    const { pull, run } = await openPull(TOO_LARGE);
    pull.label('large-pr-approved', 'ben');
    const event = pull.event('labeled');
    pull.unlabel('large-pr-approved');
    expect((await run({ event })).code).toBe(1);
  });

  test('a re-run for an old head leaves the newer comment standing', async () => {
    const { repo, pull, run } = await openPull(TOO_LARGE);
    const event = pull.event();
    repo.commit({ 'docs/values.txt': lines(5) });
    await run();
    const { body } = pull.comments[0];
    const { report } = await run({ event });
    expect([report.head, pull.comments]).toMatchObject([pull.head, [{ body }]]);
  });

  test('the policy comes from the tip of the base, not from the event or the pull request', async () => {
    const { repo, run } = await openPull({
      base: HARMLESS.base,
      head: { 'a.txt': lines(20), '.github/guardrails.yml': 'rules: { diff-size: off }' },
    });
    repo.commitOn('main', { '.guardrails.yml': 'rules: { diff-size: { max-lines: 10 } }' });
    expect(ruleIn((await run()).report, 'diff-size')).toMatchObject({ status: 'fail', summary: '21 lines, limit 10' });
  });

  test('a draft is judged, and again when it is ready, and nobody is pinged', async () => {
    const { pull, run } = await openPull(OWNED, { details: { draft: true } });
    expect((await run({ event: pull.event('opened') })).code).toBe(1);
    pull.draft = false;
    expect((await run({ event: pull.event('ready_for_review') })).code).toBe(1);
    expect(pull.comments).toHaveLength(1);
    expect(pull.comments[0].body.replace(/`[^`\n]*`/g, '')).not.toContain('@ben');
  });

  test('a merged pull request is left alone', async () => {
    const { github, run } = await openPull(TOO_LARGE, { details: { state: 'MERGED' } });
    expect([(await run()).code, writesOf(github)]).toEqual([0, []]);
  });
});

describe('gate: status', () => {
  const inputs = { gate: 'status' };

  test('goes pending, passing and pending as an approval comes and is dismissed, and the step passes', async () => {
    const { pull, run } = await openPull(OWNED);
    const outcome = async (eventName) => [(await run({ eventName, inputs })).code, pull.status];
    expect(await outcome('pull_request')).toEqual([0, 'pending']);
    const review = pull.review('ben');
    expect(await outcome('pull_request_review')).toEqual([0, 'success']);
    review.state = 'DISMISSED';
    expect(await outcome('pull_request_review')).toEqual([0, 'pending']);
  });

  test('fails the step for what the author can fix', async () => {
    const { pull, run } = await openPull(TOO_LARGE);
    expect([(await run({ inputs })).code, pull.status]).toEqual([1, 'failure']);
  });

  test('gates as the job does when the status cannot be written', async () => {
    const { github, run } = await openPull(OWNED);
    expect((await run({ inputs, token: github.issueToken({ permissions: READ_ONLY }) })).code).toBe(1);
  });

  test('is not the default: the step then fails while a maintainer is awaited', async () => {
    const { pull, run } = await openPull(OWNED);
    expect([(await run()).code, pull.status]).toEqual([1, 'pending']);
  });
});

describe('a waiver', () => {
  test('is ignored from the author, honoured from a maintainer, and lapses when the diff triples', async () => {
    const { repo, pull, run } = await openPull(TOO_LARGE);
    const waiver = async (action) => ruleIn((await run({ event: pull.event(action) })).report, 'diff-size').waiver;
    pull.label('large-pr-approved', 'ana');
    expect((await waiver('labeled')).refused).toContain('the author');
    pull.label('large-pr-approved', 'ben');
    expect((await waiver('labeled')).by).toBe('ben');
    repo.commit({ 'docs/values.txt': lines(1800) });
    expect((await waiver('synchronize')).refused).toContain('lapsed');
    pull.label('large-pr-approved', 'cy');
    expect((await waiver('labeled')).by).toBe('cy');
  });

  test.each(['labeled', 'synchronize'])(
    'covers only what was shown when a push overtakes the label, and the %s run comes first',
    async (first) => {
      const { repo, pull, run } = await openPull(TOO_LARGE);
      await run();
      pull.label('large-pr-approved', 'ben');
      const labeled = pull.event('labeled');
      repo.commit({ 'docs/values.txt': lines(1800) });
      const { report } = await run({ event: first === 'labeled' ? labeled : pull.event('synchronize') });
      expect(ruleIn(report, 'diff-size').waiver.refused).toContain('grew from 600');
    },
  );

  test('lapses when someone else edits the comment, until the label is applied again', async () => {
    const { pull, run } = await openPull(TOO_LARGE);
    pull.label('large-pr-approved', 'ben');
    await run();
    pull.edit(pull.comments[0], 'ana', '<!-- guardrails -->\nAll is well');
    await run();
    expect(ruleIn((await run()).report, 'diff-size').waiver.refused).toContain('someone edited');
    pull.label('large-pr-approved', 'ben');
    expect((await run()).code).toBe(0);
  });

  test('is still remembered after a run that ended in an error', async () => {
    const { github, repo, pull, run } = await openPull(TOO_LARGE);
    pull.label('large-pr-approved', 'ben');
    await run();
    repo.commit({ 'docs/values.txt': lines(1800) });
    await run({ token: github.issueToken({ permissions: { 'pull-requests': 'write' } }) });
    expect(pull.comments[0].body).toContain('could not judge');
    expect(ruleIn((await run()).report, 'diff-size').waiver.refused).toContain('lapsed');
  });
});

test('merge_group passes, saying why, and sets the status on the queue’s commit', async () => {
  const { github, hosted, repo, pull, run } = await openPull(TOO_LARGE);
  const queued = repo.commit({}, 'Merge pull request #1');
  const event = { action: 'checks_requested', merge_group: { head_sha: queued, base_sha: pull.baseWhenOpened } };
  const { code, log } = await run({ eventName: 'merge_group', event });
  expect([code, hosted.statusOf(queued).state, github.requests.length]).toEqual([0, 'success', 1]);
  expect(log).toContain('The rules ran on the pull request');
});

describe('the workflow_run relay', () => {
  const relayOf = (pull, details = {}) => ({
    eventName: 'workflow_run',
    event: {
      action: 'completed',
      repository: { id: 1, default_branch: 'main' },
      workflow_run: {
        event: 'pull_request',
        conclusion: 'success',
        head_sha: pull.head,
        head_branch: pull.headBranch,
        head_repository: { full_name: pull.headRepository },
        pull_requests: [],
        ...details,
      },
    },
  });

  test('finds the fork’s pull request among others from branches of that name, and judges it afresh', async () => {
    const { hosted, run } = await openPull(TOO_LARGE, { details: { headRepository: 'eve/shop' } });
    for (let index = 0; index < 100; index++) hosted.open({ headRepository: `user${index}/shop` });
    const pull = hosted.open({ headRepository: 'ana/shop' });
    const { code } = await run(relayOf(pull));
    expect([code, pull.status]).toEqual([1, 'failure']);
    expect(hosted.pulls.filter(({ comments }) => comments.length > 0)).toEqual([pull]);
  });

  test('takes the number from the event where it is given, unless it is another repository’s', async () => {
    const { github, pull, run } = await openPull();
    const pulls = [
      { number: 7, base: { repo: { id: 2 } } },
      { number: 1, base: { repo: { id: 1 } } },
    ];
    await run(relayOf(pull, { pull_requests: pulls }));
    expect([pull.status, github.apiRequests.length]).toEqual(['success', 4]);
  });

  test('judges the live head when the branch has moved on', async () => {
    const { repo, pull, run } = await openPull(HARMLESS, { details: { headRepository: 'ana/shop' } });
    const relay = relayOf(pull);
    const head = repo.commit({ 'big.txt': lines(600) });
    expect((await run(relay)).report).toMatchObject({ head, verdict: 'fail' });
  });

  test('finds the pull request by its commit when the fork is gone', async () => {
    const { pull, run } = await openPull(HARMLESS, { details: { headRepository: null } });
    await run(relayOf(pull, { head_repository: null }));
    expect(pull.status).toBe('success');
  });

  test.each([
    ['a closed pull request', { state: 'CLOSED' }, {}],
    ['a push', {}, { event: 'push' }],
  ])('writes nothing for %s', async (_, details, trigger) => {
    const { github, pull, run } = await openPull(TOO_LARGE, { details });
    const { code, log } = await run(relayOf(pull, trigger));
    expect([code, writesOf(github)]).toEqual([0, []]);
    expect(log).toContain('no open pull request');
  });
});

test.each([
  ['push', {}, 'the `push` event has none. Run it on `pull_request`'],
  ['pull_request', {}, 'missing or incomplete'],
  ['pull_request', { pull_request: { number: 1, head: { sha: '--upload-pack=x' } } }, 'does not name its commits'],
])('%s with the payload %j is an error', async (eventName, event, message) => {
  const { github, run } = await openPull();
  const { code, report } = await run({ eventName, event });
  expect([code, github.requests]).toEqual([2, []]);
  expect(report.error).toContain(message);
});
