import { expect, test } from 'vitest';
import { guardrails } from '../support/cli.ts';
import { startGitHub } from '../support/pull-request.ts';
import { Repo, scratchFolder } from '../support/repo.ts';

function repoWith(files) {
  const repo = new Repo();
  repo.write({ 'api/src/cart.js': '', ...files });
  return repo;
}

async function warningsIn(files, env = {}) {
  const { code, stdout } = await guardrails(repoWith(files).dir, ['validate', '--format', 'json'], { env });
  expect(code).toBe(0);
  return JSON.parse(stdout).warnings;
}

test('a sound policy passes in one line, before anything is committed', async () => {
  const repo = repoWith({ '.guardrails.yml': 'paths: { legacy: api/, source: [$default] }\n' });
  expect(await guardrails(`${repo.dir}/api`, ['validate'])).toEqual({
    code: 0,
    stdout: '`.guardrails.yml` is valid.\n',
    stderr: '',
  });
});

test('with no policy it says that the defaults apply, also outside a repository', async () => {
  expect(await guardrails(scratchFolder(), ['validate'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/defaults apply.*not in a git repository/s),
  });
});

test('an error exits 2 with the file, the line and the nearest key, in every format', async () => {
  const { dir } = repoWith({ 'draft.yml': 'rules:\n  diff-size:\n    max-line: 3\n' });
  const [text, markdown, json] = await Promise.all(
    ['text', 'markdown', 'json'].map((format) => guardrails(dir, ['validate', 'draft.yml', '--format', format])),
  );
  expect(text).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/draft\.yml:3: .*`max-lines`/) });
  expect(markdown).toMatchObject({ code: 2, stdout: expect.stringMatching(/^- `draft\.yml:3`/) });
  expect(JSON.parse(json.stdout)).toMatchObject({ valid: false, errors: [{ path: 'draft.yml', line: 3 }] });
});

test('a file that is named and missing is an error', async () => {
  expect(await guardrails(repoWith({}).dir, ['validate', 'gone.yml'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('`gone.yml` does not exist'),
  });
});

test('a glob that matches nothing warns at its line, with the likely mend', async () => {
  const policy =
    'paths:\n  legacy:\n    - src/cart.js\n    - API/\nrules:\n  protected-files: { paths: deploy/ }\n  characterization:\n    pins: { api/: gone.test.js }\n';
  expect(await warningsIn({ '.guardrails.yml': policy })).toMatchObject([
    { code: 'glob-matches-nothing', line: 3, fix: expect.stringContaining('`**/src/cart.js`') },
    { line: 4, fix: expect.stringContaining('Letter case') },
    { line: 8, message: expect.stringContaining('gone.test.js') },
    { line: 6, message: '`deploy/` in `rules.protected-files.paths` matches no file.' },
  ]);
});

test('it warns of CODEOWNERS lines that GitHub would skip, and of a file that it would not read', async () => {
  expect(
    await warningsIn({ '.github/CODEOWNERS': '* @ana\n!docs @ana\napi/ ana\n*.[jt]s @ana\n', CODEOWNERS: '' }),
  ).toMatchObject([
    { code: 'file-shadowed', path: 'CODEOWNERS' },
    { code: 'codeowners-line-skipped', line: 2 },
    { code: 'codeowners-line-skipped', line: 3 },
    { code: 'glob-matches-nothing', line: 4, fix: expect.stringContaining('literally') },
  ]);
});

test('a team that the policy does not list warns once, where it is first named', async () => {
  const files = {
    CODEOWNERS: '* @acme/core @Acme/Web\napi/ @acme/core\n',
    '.guardrails.yml':
      'teams: { acme/web: [ana] }\nrules:\n  sign-off:\n    groups: [{ name: api, paths: api/, from: acme/security }]\n',
  };
  expect(await warningsIn(files)).toMatchObject([
    { code: 'team-unresolved', path: 'CODEOWNERS', line: 1, message: expect.stringContaining('@acme/core') },
    { code: 'team-unresolved', path: '.guardrails.yml', line: 4 },
  ]);
});

test("with a token it gives the team's members to paste, unless the action has a teams-token", async () => {
  const github = await startGitHub();
  github.teams['acme/core'] = ['ana', 'ben'];
  const env = { ...github.env, GITHUB_TOKEN: github.issueToken({ permissions: { members: 'read' } }) };
  const files = { CODEOWNERS: '* @acme/core\n' };
  expect(await warningsIn(files, env)).toMatchObject([
    { fix: expect.stringContaining('teams: { acme/core: [ana, ben] }') },
  ]);
  expect(await warningsIn({ ...files, '.github/workflows/a.yml': '    teams-token: x\n' }, env)).toEqual([]);
});
