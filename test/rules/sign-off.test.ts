import { expect, test } from 'vitest';
import { codesOf, judgeChange, repoFor } from '../support/judge.ts';
import { lines } from '../support/repo.ts';

const policyFor = (from) => ({
  rules: { 'sign-off': { groups: [{ name: 'billing', paths: ['billing/'], from, approvals: 2 }] } },
});
const prWith = (approvers, commit?) => ({
  author: 'ana',
  writers: ['ana', 'ben', 'cat', 'dan'],
  teams: { 'acme/billing': ['ana', 'ben', 'cat'] },
  reviews: approvers.map((author) => ({ author, state: 'APPROVED', commit })),
});
const check = (from, approvers, more = {}) =>
  judgeChange('sign-off', { policy: policyFor(from), head: { 'billing/tax.ts': 'a' }, pr: prWith(approvers), ...more });

test.each([
  ['two members of the team sign off', ['@acme/billing'], ['ben', 'cat'], []],
  ['a member and a named person sign off', ['acme/billing', 'dan'], ['ben', 'dan'], []],
  ['one person counts once, though named twice', ['acme/billing', 'ben'], ['ben'], ['sign-off-needed']],
  ['the author and an outsider do not count', ['acme/billing'], ['ana', 'ben', 'dan'], ['sign-off-needed']],
  ['a team that cannot be read is said so', ['acme/secret'], ['ben', 'cat'], ['cannot-verify-team']],
  ['a group too small to ever sign off is said so', ['ana', 'ben'], ['ben'], ['too-few-approvers']],
])('%s', async (_, from, approvers, codes) => {
  expect(codesOf(await check(from, approvers))).toEqual(codes);
});

test('other paths need no sign-off, but a file moved out of a sensitive one does', async () => {
  expect((await check(['ben', 'cat'], [], { head: { 'web/a.ts': 'a' } })).status).toBe('pass');
  const move = { base: { 'billing/a.ts': lines(9) }, head: { 'billing/a.ts': null, 'web/a.ts': lines(9) } };
  expect((await check(['ben', 'cat'], [], move)).findings).toMatchObject([
    { fixer: 'maintainer', path: 'billing/a.ts' },
  ]);
});

test('approvals outlast a push elsewhere, and lapse with one to a sensitive file', async () => {
  const repo = repoFor({ policy: policyFor(['ben', 'cat']), head: { 'billing/tax.ts': 'a' } });
  const pr = prWith(['ben', 'cat'], repo.git('rev-parse', 'HEAD'));
  repo.commit({ 'web/a.ts': 'a' });
  expect((await judgeChange('sign-off', { repo, pr })).status).toBe('pass');
  repo.commit({ 'billing/tax.ts': 'b' });
  expect((await judgeChange('sign-off', { repo, pr })).findings).toMatchObject([
    { code: 'stale-approval', fix: 'Ask `ben` and `cat` to review again.' },
  ]);
});
