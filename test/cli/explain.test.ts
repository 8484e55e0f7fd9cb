import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RULES } from '../../src/rules/index.ts';
import { cliPath, guardrails, runProcess } from '../support/cli.ts';
import { Repo, scratchFolder } from '../support/repo.ts';

test.each(RULES.map(({ id }) => id))('%s is explained in the words of its page', async (id) => {
  const { code, stdout } = await guardrails(scratchFolder(), ['explain', id]);
  expect(code).toBe(0);
  expect(stdout).toContain(readFileSync(`docs/rules/${id}.md`, 'utf8'));
});

test("it ends with the rule's options in this repository", async () => {
  const repo = new Repo();
  repo.write({
    '.guardrails.yml': 'waivers: { by: maintainer }\nrules: { diff-size: { max-lines: 123, level: warn } }\n',
  });
  const { stdout } = await guardrails(repo.dir, ['explain', 'diff-size']);
  expect(stdout.split('## In this repository')[1]).toMatch(
    /level: warn.*max-lines: 123.*count-deleted-files: true.*by: maintainer/s,
  );
});

test('with no rule it lists them all, and for an unknown one it names the nearest', async () => {
  const { stdout } = await guardrails(scratchFolder(), ['explain']);
  for (const { id, level } of RULES) expect(stdout).toMatch(new RegExp(`  ${id} +${level} `));
  expect(await guardrails(scratchFolder(), ['explain', 'test-required'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('`tests-required`'),
  });
});

test.runIf(process.platform === 'linux')('a terminal gets the page without its markup', async () => {
  const command = `"${process.execPath}" "${cliPath}" explain protected-files`;
  const { stdout } = await runProcess('script', ['-qec', command, '/dev/null'], {
    cwd: scratchFolder(),
    env: { NO_COLOR: '1' },
  });
  expect(stdout).toMatch(/^Why\r$.*^ {4}"test": "jest"\r$.*^- `paths` \(default: none\): Globs/ms);
  expect(stdout).not.toMatch(/^[#|]|```|\]\(/m);
});

test('docs/cli.md has every command and flag that --help has', async () => {
  const help = async (...command) => (await guardrails('.', [...command, '--help'])).stdout;
  const commands = (await help()).split('Commands:')[1].match(/(?<=^ {2})(?!help)\w+/gm);
  const flags = (await Promise.all(commands.map((command) => help(command)))).flatMap((text) =>
    text.match(/--[a-z][\w-]+/g),
  );
  const page = readFileSync('docs/cli.md', 'utf8');
  expect(commands).toHaveLength(8);
  expect([...commands.map((name) => `## ${name}`), ...flags].filter((word) => !page.includes(word))).toEqual([]);
});
