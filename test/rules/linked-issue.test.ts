import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { authorsProse } from '../../src/rules/linked-issue/prose.ts';
import { judgeChange, repoFor } from '../support/judge.ts';

let repo;
beforeAll(() => {
  repo = repoFor({
    policy: { rules: { 'linked-issue': { patterns: '\\bSHOP-\\d+\\b' } } },
    base: { '.github/pull_request_template.md': '<!-- Fixes #1 -->\n- [ ] I named an issue, as in #123\n' },
  });
});
const statusOf = async (pr) => (await judgeChange('linked-issue', { repo, pr })).status;

test.each([
  'Closes #12',
  'See acme/shop#12.',
  'Part of [the plan](https://github.com/acme/shop/issues/12)',
  'For SHOP-7',
  '```html\r\n<!--\r\n```\r\nFixes #12',
  '- Why\n\n    - to close #12',
  'A lone ` mark.\n\nCloses #12, see `total`',
])('a description may say %j', async (body) => expect(await statusOf({ body })).toBe('pass'));

test('the title may hold the reference', async () => {
  expect(await statusOf({ title: 'SHOP-7 Round once' })).toBe('pass');
});

test.each([
  'Closes #',
  'Closes `#12` and ``SHOP-7``',
  '```\nCloses #12\n```',
  '~~~~\n~~~\nSHOP-7',
  'Log:\n\n    error #12',
  '<!-- Closes #12 -->',
  '[//]: # (Closes #12)',
  '<pre>#12</pre>',
  '- [x] I named an issue, as in #123',
  'Colour #12ab34, &#12; [top](#12) https://acme.dev/page#12',
])('%j names no issue', async (body) => expect(await statusOf({ body })).toBe('fail'));

test('nothing in a fence is prose, and the line after it is', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom('`', '```', '\n', ' ', '<!--', '-->', '<pre>', '#12', '- ')), (parts) => {
      const prose = authorsProse(`~~~\n${parts.join('')}\n~~~\nCloses #34`, []);
      expect(prose.match(/#\d+/g)).toEqual(['#34']);
    }),
  );
});

test('it says what will be needed when there is no pull request', async () => {
  expect(await statusOf(undefined)).toBe('skipped');
});

test.each([
  ["'SHOP-(\\d+'", 'unterminated group'],
  ["'(?<!X)SHOP'", 'look-around'],
  ["'(a)\\1'", 'back-reference'],
  ['"\\bSHOP"', 'single quotes'],
])('the pattern %s is a policy error on its line', async (pattern, cause) => {
  const policy = `rules:\n  linked-issue:\n    patterns:\n      - '(?i)(?P<key>\\Q(\\E)[(?=]'\n      - ${pattern}\n`;
  await expect(judgeChange('linked-issue', { policy })).rejects.toThrow(new RegExp(`^[^\n]*:5: .*${cause}`, 'm'));
});
