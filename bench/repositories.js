import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';

const DANGERFILE = `
const files = [...danger.git.created_files, ...danger.git.modified_files];
const isTest = (file) => /\\.test\\.ts$/.test(file);
if (files.some((file) => file.startsWith('src/')) && !files.some(isTest)) fail('Source changed and no test did.');
const pr = danger.github?.pr;
if (pr && (pr.body ?? '').length < 50) fail('Describe the change.');
schedule(async () => {
  const size = pr ? pr.additions + pr.deletions : Math.abs(await danger.git.linesOfCode());
  if (size > 500) fail(\`\${size} lines, limit 500.\`);
  else message(\`\${size} lines.\`);
});
`;

const RULES_IN_A_MODULE = 6;

function source(id, rules) {
  const rule = (index) => `
/** The price of ${index + 2} or more of item ${id}. */
export function price${id}x${index}(lines: readonly Line[], rate: number): number {
  const bulk = lines.filter(({ quantity }) => quantity >= ${index + 2});
  if (bulk.length === 0) return 0;
  const total = bulk.reduce((sum, { quantity, cents }) => sum + quantity * cents, 0);
  return Math.round(total * (1 - rate)) + ${id};
}
`;
  const line = 'export interface Line {\n  readonly quantity: number;\n  readonly cents: number;\n}\n';
  return line + Array.from({ length: rules }, (_, index) => rule(index)).join('');
}

function tests(id, path, rules) {
  const test = (index) => `
test('item ${id} costs less from ${index + 2} up', () => {
  const lines = [{ quantity: ${index + 2}, cents: 100 }];
  expect(item.price${id}x${index}(lines, 0.5)).toBe(${(index + 2) * 50 + id});
  expect(item.price${id}x${index}([], 0.5)).toBe(0);
});
`;
  const imports = `import { expect, test } from 'vitest';\nimport * as item from '../../../src/${path}.ts';\n`;
  return imports + Array.from({ length: rules }, (_, index) => test(index)).join('');
}

/** Half of the files are TypeScript modules, and half are their tests. */
function modules(files, rules) {
  return Array.from({ length: files / 2 }, (_, id) => {
    const path = `area${id % 40}/part${Math.floor(id / 40) % 25}/item${id}`;
    return [
      [`src/${path}.ts`, source(id, rules)],
      [`test/${path}.test.ts`, tests(id, path, rules)],
    ];
  }).flat();
}

function commit(branch, message, files, from = '') {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const changes = files.map(([path, text]) => `M 100644 inline ${path}\n${data(text)}`).join('');
  return `commit refs/heads/${branch}\ncommitter Bench <bench@example.com> 1700000000 +0000\n${data(message)}${from}${changes}`;
}

/** A repository of `files` files, whose checked-out branch `feature` adds a function or a test to `changed` of them. */
export function createRepository(dir, { files, changed }) {
  const settings = [
    ['.guardrails.yml', 'version: 1\nrules:\n  diff-size: { max-lines: 500 }\n'],
    ['dangerfile.js', DANGERFILE],
  ];
  const history = [
    commit('main', 'feat: price the items', [...settings, ...modules(files, RULES_IN_A_MODULE)]),
    commit('feature', 'feat: add a bulk price', modules(changed, RULES_IN_A_MODULE + 1), 'from refs/heads/main\n'),
  ];
  mkdirSync(dir, { recursive: true });
  const git = (args, input) => execFileSync('git', args, { cwd: dir, input });
  git(['init', '--quiet', '--initial-branch=feature']);
  git(['fast-import', '--quiet'], history.join(''));
  git(['reset', '--quiet', '--hard']);
  // As in a checkout that is in use: nothing waits to be written, and git has seen that no file changed.
  execFileSync('sync');
  git(['status']);
  return dir;
}
