import { cpSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, inject, test } from 'vitest';
import { cliPath, runProcess } from './support/cli.ts';
import { read } from './support/pages.ts';
import { Repo, scratchFolder } from './support/repo.ts';

const release = new Repo();

async function npm(cwd, ...args) {
  // Offline with an empty cache, so that needing any other package is a failure.
  const result = await runProcess('npm', [...args, '--offline', '--no-audit', '--cache', scratchFolder()], { cwd });
  expect(result.code, result.stderr).toBe(0);
  return result.stdout.trim();
}

beforeAll(() => {
  for (const name of ['package.json', 'package-lock.json', '.gitattributes', 'LICENSE', 'guardrails.schema.json'])
    cpSync(name, join(release.dir, name));
  cpSync(inject('product'), release.dir, { recursive: true });
  release.commit();
});

test.each([
  ['a tarball', async () => join(release.dir, await npm(release.dir, 'pack'))],
  ['a git URL', async () => `git+file://${release.dir}`],
])('installed from %s, it parses tests with no build step', async (_, address) => {
  const prefix = scratchFolder();
  await npm(prefix, 'install', '--global', '--prefix', prefix, await address());
  const repo = Repo.withChange(
    { 'test_cart.py': 'def test_total():\n    assert total([1]) == 1\n' },
    { 'test_cart.py': '@pytest.mark.skip\ndef test_total():\n    assert total([1]) == 1\n' },
  );
  const { code, stdout } = await runProcess(join(prefix, 'bin/guardrails'), ['check'], { cwd: repo.dir });
  expect(stdout).toContain('`test_total` (line 2) is now skipped');
  expect(code).toBe(1);
  expect(readdirSync(join(prefix, 'lib/node_modules/pr-guardrails'))).not.toContain('node_modules');
});

test('the notices name what is bundled, with its licence', () => {
  const notices = read(join(inject('product'), 'dist/NOTICES.txt'));
  for (const name of ['@octokit/rest', '@vscode/tree-sitter-wasm', 'yaml', 'zod']) expect(notices).toContain(name);
  expect(notices).toContain('Permission is hereby granted');
});

test('the demo shows a change blocked and then passing, as the README quotes it', async () => {
  const { code, stdout } = await runProcess(process.execPath, [resolve('scripts/demo.js'), cliPath], {
    cwd: scratchFolder(),
  });
  expect(code).toBe(0);
  expect(stdout).toMatch(/Guardrails: \d to fix.*\n\(exit code 1\).*Guardrails: passed\n\(exit code 0\)/s);
  const [, quoted] = /```console\n(.*?)```/s.exec(read('README.md'));
  expect(quoted.split('\n').filter((line) => line !== '…' && !stdout.includes(line))).toEqual([]);
});
