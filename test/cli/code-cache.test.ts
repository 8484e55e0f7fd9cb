import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { Repo, scratchFolder } from '../support/repo.ts';

const repo = Repo.withChange({ 'cart.js': 'export const rate = 1;\n' }, { 'cart.js': 'export const rate = 2;\n' });
const check = (env) => guardrails(repo.dir, ['check'], { env });

test('compiled code is kept once, and replaced when it is damaged or of another build', async () => {
  const env = { XDG_CACHE_HOME: scratchFolder() };
  const entry = join(env.XDG_CACHE_HOME, 'pr-guardrails/check-commands.js.v8');
  const first = await check(env);
  const [{ ino }, sound] = [statSync(entry), readFileSync(entry)];
  expect(first).toMatchObject({ code: 1, stderr: '' });
  expect([await check(env), statSync(entry).ino]).toEqual([first, ino]);

  for (const spoiled of [sound.subarray(0, 5000), Buffer.from(sound).fill('x', 0, 8)]) {
    writeFileSync(entry, spoiled);
    expect(await check(env)).toEqual(first);
    expect(readFileSync(entry).equals(spoiled)).toBe(false);
  }
});

test('a cache that is off, cannot be written or would lie in the repository changes nothing', async () => {
  const folder = scratchFolder();
  const expected = await check({ XDG_CACHE_HOME: folder, NODE_DISABLE_COMPILE_CACHE: '1' });
  for (const XDG_CACHE_HOME of [join(repo.dir, 'cart.js'), '.'])
    expect(await check({ XDG_CACHE_HOME })).toEqual(expected);
  expect([readdirSync(folder), repo.git('status', '--porcelain')]).toEqual([[], '']);
});
