import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { RULES } from '../../src/rules/index.ts';
import { filesIn, read } from '../support/pages.ts';

const filesOf = (root, id, ending) =>
  existsSync(`${root}/${id}`) ? filesIn(`${root}/${id}`, ending) : [`${root}/${id}${ending}`].filter(existsSync);

test('every page under docs/rules is that of a rule', () => {
  expect(readdirSync('docs/rules').sort()).toEqual(RULES.map(({ id }) => `${id}.md`).sort());
});

describe.each(RULES)('$id', ({ id, options, waiver }) => {
  test('has a source file and a test under its id', () => {
    expect(filesOf('src/rules', id, '.ts')).not.toEqual([]);
    expect(filesOf('test/rules', id, '.test.ts')).not.toEqual([]);
  });

  test('has a page with its reason, options, waiver label and finding codes', () => {
    const page = read(`docs/rules/${id}.md`);
    const codes = filesOf('src/rules', id, '.ts').flatMap((file) => read(file).match(/(?<=\bcode: ')[\w-]+/g) ?? []);
    const names = [...Object.keys(options), ...(waiver ? [waiver.label] : []), ...codes];
    const wanted = ['## Why', '## How to satisfy it', '## Findings', ...names.map((name) => `\`${name}\``)];
    expect(wanted.filter((words) => !page.includes(words))).toEqual([]);
  });

  test('stands in the table of rules', () => {
    expect(read('docs/policy.md')).toMatch(new RegExp(`^\\| \\[\`${id}\`\\].*${waiver?.label ?? ''}`, 'm'));
  });
});
