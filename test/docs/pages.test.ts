import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadPolicy } from '../../src/policy/load.ts';
import { RULES } from '../../src/rules/index.ts';
import { pages, read, yamlBlocks } from '../support/pages.ts';

const schema = JSON.parse(read('guardrails.schema.json'));
const fitsSchema = new Ajv({ allowUnionTypes: true }).compile(schema);

const proseOf = (page) => read(page).replace(/^ *```[\s\S]*?^ *```/gm, '');
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('every link in %s leads somewhere', (page) => {
  const links = proseOf(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
  const broken = links.filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

const policies = [
  { name: '.guardrails.yml', content: read('.guardrails.yml') },
  ...yamlBlocks.filter(({ content }) => /^(version|extends|paths|rules|waivers|exempt|teams|prove):/m.test(content)),
];

test.each(policies)('the policy in $name loads, and fits the schema for editors', async ({ name, content }) => {
  const empty = async () => 'version: 1';
  await loadPolicy(name, content, { read: empty, readShared: empty }, RULES);
  fitsSchema(parse(content));
  expect(fitsSchema.errors).toBeNull();
});

test.each([{ rule: {} }, { rules: { 'diff-size': { 'max-line': 3 } } }, { rules: { title: 'loud' } }])(
  'the schema for editors refuses %j',
  (policy) => expect(fitsSchema(policy)).toBe(false),
);
