import { expect, test } from 'vitest';
import { codesOf, judgeChange } from '../support/judge.ts';

const check = (approvals, reviews) =>
  judgeChange('review', {
    policy: { rules: { review: { approvals } } },
    head: { 'a.txt': 'a' },
    pr: reviews && {
      author: 'ana',
      writers: ['ana', 'ben', 'cat', 'robot[bot]'],
      reviews: reviews
        .map((review) => review.split(' '))
        .map(([author, state = 'APPROVED', commit]) => ({ author, state, commit })),
    },
  });

test.each([
  ['two writers give two approvals', 2, ['ben', 'cat'], []],
  ['one person approving twice gives one', 2, ['ben', 'Ben'], ['too-few-approvals']],
  ['the author, a bot and a stranger give none', 1, ['ana', 'robot[bot]', 'dan'], ['too-few-approvals']],
  ['a request for changes blocks despite an approval', 1, ['ben', 'cat CHANGES_REQUESTED'], ['changes-requested']],
  [
    'a comment does not withdraw the request',
    1,
    ['ben', 'cat CHANGES_REQUESTED', 'cat COMMENTED'],
    ['changes-requested'],
  ],
  ['a dismissed request does not block', 1, ['ben', 'cat DISMISSED'], []],
  [
    'a request by a bot or a stranger does not block',
    1,
    ['ben', 'dan CHANGES_REQUESTED', 'robot[bot] CHANGES_REQUESTED'],
    [],
  ],
])('%s', async (_, approvals, reviews, codes) => {
  expect(codesOf(await check(approvals, reviews))).toEqual(codes);
});

test("a request for changes is the author's to answer until there is a later commit", async () => {
  expect((await check(0, ['ben CHANGES_REQUESTED'])).findings[0].fixer).toBe('author');
  expect((await check(0, ['ben CHANGES_REQUESTED main'])).findings[0].fixer).toBe('maintainer');
});

test('without a pull request it says what will be needed', async () => {
  expect(await check(2, undefined)).toMatchObject({
    status: 'skipped',
    summary: 'the pull request will need 2 approvals',
  });
});
