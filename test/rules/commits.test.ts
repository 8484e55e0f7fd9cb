import { expect, test } from 'vitest';
import { codesOf, judgeChange, repoFor } from '../support/judge.ts';

const policy = { rules: { commits: 'error' } };
const DIFF = 'diff --git a/a b/a\n--- a/a\n+++ b/a\n@@ -1 +1 @@\n-a\n+b';

test("merges, reverts and the base's own commits pass, with no pull request", async () => {
  const repo = repoFor({ policy, head: { 'a.txt': 'a' } });
  repo.git('revert', '--no-edit', 'HEAD');
  repo.commitOn('main', { 'b.txt': 'b' }, 'stuff');
  repo.git('merge', '-m', 'sync', 'main');
  expect(await judgeChange('commits', { repo })).toMatchObject({
    status: 'pass',
    summary: '2 commits in Conventional Commits form',
  });
});

test('each faulty commit is named, with the command that suits its place', async () => {
  const repo = repoFor({ policy });
  const messages = ['updates', 'fixup! feat: change the cart', `fix: round once\n\n${DIFF}`, 'Add coupons'];
  const shas = messages.map((message) => repo.commit({}, message));
  const result = await judgeChange('commits', { repo });
  expect(codesOf(result)).toEqual(['empty-subject', 'fixup', 'diff-in-body', 'not-conventional']);
  for (const [index, sha] of shas.entries()) expect(result.findings[index].message).toContain(sha.slice(0, 7));
  expect(result.findings[0].fix).toContain('git rebase -i');
  expect(result.findings[3].fix).toMatch(/`feat: add coupons`.*git commit --amend/);
});

test('a diff may be quoted beside an explanation, but a fence alone does not make it one', async () => {
  const repo = repoFor({ policy });
  repo.commit(
    {},
    `fix: round once\n\nCallers who rounded by themselves have to stop, like this:\n\n\`\`\`\n${DIFF}\n\`\`\``,
  );
  repo.commit({}, `fix: round once\n\nLike this:\n\n${DIFF.replace(/^/gm, '    ')}`);
  expect((await judgeChange('commits', { repo })).status).toBe('pass');
  repo.commit({}, `fix: round once\n\n\`\`\`diff\n${DIFF}\n\`\`\``);
  expect(codesOf(await judgeChange('commits', { repo }))).toEqual(['diff-in-body']);
});

test('it is skipped until there is a commit', async () => {
  const repo = repoFor({ policy });
  repo.git('reset', '--hard', 'main');
  repo.write({ 'a.txt': 'a' });
  expect((await judgeChange('commits', { repo })).status).toBe('skipped');
});
