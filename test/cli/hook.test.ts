import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { cliPath, guardrails, runProcess } from '../support/cli.ts';
import { Repo, scratchFolder } from '../support/repo.ts';

const BASE = { 'src/cart.js': 'export const total = 1;\n', CODEOWNERS: '* @ana\n' };
const UNTESTED = { 'src/cart.js': 'export const total = 2;\n' };
const FOR_A_MAINTAINER = { CODEOWNERS: '* @ben\n' };

describe('claude-stop', () => {
  const stop = (cwd, event = {}) =>
    guardrails(scratchFolder(), ['hook', 'claude-stop'], {
      input: JSON.stringify({ hook_event_name: 'Stop', cwd, ...event }),
    });

  test('it sends the agent back with the fix for its uncommitted work, and only once', async () => {
    const repo = Repo.withChange(BASE, FOR_A_MAINTAINER);
    repo.write(UNTESTED);
    const first = await stop(repo.dir);
    expect(first).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(/tests-required.*src\/cart\.js.*Fix:/s),
    });
    expect(first.stderr).not.toContain('CODEOWNERS` was edited');
    expect(await stop(repo.dir, { stop_hook_active: true })).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  test('it lets the agent stop when only a maintainer can act', async () => {
    expect(await stop(Repo.withChange(BASE, FOR_A_MAINTAINER).dir)).toEqual({ code: 0, stdout: '', stderr: '' });
  });

  test('when it cannot judge, it tells the user and does not block', async () => {
    expect(await stop(scratchFolder())).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not in a git repository'),
    });
    expect(await guardrails(scratchFolder(), ['hook', 'claude-stop'], { input: '[1' })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('hooks.Stop'),
    });
  });
});

/** A repository with a remote and with hooks installed by `init`, and a git that finds `guardrails`. */
async function hooked(name: string, files = {}) {
  const [repo, remote, bin] = [Repo.withChange(BASE, {}), scratchFolder(), scratchFolder()];
  repo.git('init', '--bare', remote);
  repo.git('remote', 'add', 'origin', remote);
  repo.write({ ...files, '.git/info/exclude': '.github\n.guardrails.yml\n' });
  writeFileSync(join(bin, 'guardrails'), `#!/bin/sh\nexec "${process.execPath}" "${cliPath}" "$@"\n`, { mode: 0o755 });
  await guardrails(repo.dir, ['init', '--yes', '--hook', name]);
  const git = (...args) =>
    runProcess('git', args, { cwd: repo.dir, env: { PATH: `${bin}${delimiter}${process.env.PATH}` } });
  return { repo, git };
}

describe('pre-push', () => {
  test('it judges the branch that is pushed, and not the one that is checked out', async () => {
    const { repo, git } = await hooked('pre-push');
    repo.commit(UNTESTED);
    repo.git('tag', 'v1');
    expect((await git('push', 'origin', 'main', 'v1')).code).toBe(0);
    repo.git('checkout', 'main');
    expect(await git('push', 'origin', 'feature')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('tests-required'),
      stderr: expect.stringContaining('stopped this push'),
    });
  });

  test("what waits on a maintainer is pushed, an earlier hook still gets git's lines, and a deletion passes", async () => {
    const { repo, git } = await hooked('pre-push', { '.git/hooks/pre-push': '#!/bin/sh\nexec cat > .git/seen\n' });
    const commit = repo.commit(FOR_A_MAINTAINER);
    expect(await git('push', 'origin', 'feature')).toMatchObject({ code: 0, stdout: expect.stringContaining('WAIT') });
    expect(readFileSync(join(repo.dir, '.git/seen'), 'utf8')).toMatch(
      new RegExp(`^refs/heads/feature ${commit} \\S+ 0+\n$`),
    );
    expect((await git('push', 'origin', ':feature')).code).toBe(0);
  });

  test('under the pre-commit framework it judges the commit that the framework names', async () => {
    const repo = Repo.withChange(BASE, UNTESTED);
    repo.git('checkout', 'main');
    expect(
      (
        await guardrails(repo.dir, ['hook', 'pre-push'], {
          env: { PRE_COMMIT_TO_REF: repo.git('rev-parse', 'feature') },
        })
      ).code,
    ).toBe(1);
  });
});

describe('pre-commit', () => {
  test('it judges what is staged, and with -a all that is tracked', async () => {
    const { repo, git } = await hooked('pre-commit');
    repo.write({ ...UNTESTED, 'README.md': 'Shop\n' });
    repo.git('add', 'README.md');
    expect((await git('commit', '-m', 'docs')).code).toBe(0);
    expect(await git('commit', '-am', 'cart')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('tests-required'),
    });
  });

  test('a first commit and a merge pass', async () => {
    expect((await guardrails(new Repo().dir, ['hook', 'pre-commit'])).code).toBe(0);
    const repo = Repo.withChange(BASE, { 'README.md': '' });
    repo.commitOn('main', UNTESTED);
    repo.git('merge', '--no-commit', 'main');
    expect((await guardrails(repo.dir, ['hook', 'pre-commit'])).code).toBe(0);
  });
});

test("each entry for the pre-commit framework runs its stage's hook, with no file names", async () => {
  const { dir } = Repo.withChange(BASE, UNTESTED);
  for (const { entry, stages, pass_filenames } of parse(readFileSync('.pre-commit-hooks.yaml', 'utf8'))) {
    expect([entry, pass_filenames]).toEqual([`guardrails hook ${stages[0]}`, false]);
    expect((await guardrails(dir, entry.split(' ').slice(1))).code).toBe(1);
  }
});
