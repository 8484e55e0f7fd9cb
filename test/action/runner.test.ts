import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { runProcess } from '../support/cli.ts';
import { HARMLESS, openPull, ruleIn, TOO_LARGE } from '../support/pull-request.ts';
import { lines, Repo, scratchFolder } from '../support/repo.ts';

const gitPath = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();

function script(path: string, body: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
}

describe('inputs', () => {
  test.each([
    [{ gate: 'check' }, 'The `gate` input is `check`. Set it to `job` or `status`.'],
    [{ comment: 'maybe' }, 'The `comment` input is `maybe`. Set it to `true` or `false`.'],
    [{ command: 'constructor' }, 'Set it to `check` or `prove`.'],
    [{ 'request-timeout': '0' }, 'a whole number from 1 to 600'],
    [{ token: '' }, 'The `token` input is empty'],
    [{ policy: 'ci/rules.yml' }, 'The policy `ci/rules.yml` is not on the base branch'],
  ])('%j is an error that says what to set', async (inputs, message) => {
    const { code, report, commands } = await (await openPull()).run({ inputs });
    expect([code, commands[0].name]).toEqual([2, 'error']);
    expect(report.error).toContain(message);
  });

  test('`policy` names another file, and no shell reads its name', async () => {
    const policy = 'ci/$(exit 3) "rules".yml';
    const { run } = await openPull({ ...TOO_LARGE, base: { [policy]: 'rules: { diff-size: warn }' } });
    const { code, commands } = await run({ inputs: { policy } });
    expect([code, commands]).toMatchObject([0, [{ name: 'warning', title: 'Guardrails: diff-size' }]]);
  });

  test('dist/action.js has the same defaults as action.yml', async () => {
    const { github, pull } = await openPull(TOO_LARGE);
    const folder = scratchFolder();
    writeFileSync(join(folder, 'event.json'), JSON.stringify(pull.event()));
    const env = {
      ...github.env,
      INPUT_TOKEN: github.issueToken(),
      GITHUB_EVENT_NAME: 'pull_request',
      GITHUB_EVENT_PATH: join(folder, 'event.json'),
    };
    const { code } = await runProcess(process.execPath, [join(inject('product'), 'dist/action.js')], {
      cwd: folder,
      env,
    });
    expect([code, pull.comments.length, pull.status]).toEqual([1, 1, 'failure']);
  });

  test('`teams-token` reads teams, and nothing else', async () => {
    const { github, pull, run } = await openPull({ ...HARMLESS, base: { CODEOWNERS: '* @acme/billing' } });
    github.teams['acme/billing'] = ['ben'];
    pull.review('ben');
    expect((await run()).code).toBe(1);
    const teamsToken = github.issueToken({ login: 'teams[bot]', permissions: { members: 'read' } });
    expect((await run({ inputs: { 'teams-token': teamsToken } })).code).toBe(0);
    expect(github.requests.filter(({ secret }) => secret === teamsToken).map(({ path }) => path)).toEqual([
      '/orgs/acme/teams/billing/members',
    ]);
  });
});

test('a policy can extend one in another repository', async () => {
  const { github, run } = await openPull({ ...TOO_LARGE, policy: 'extends: acme/policy:shared/base.yml@main' });
  const shared = new Repo();
  shared.commit({ 'shared/base.yml': Buffer.from('\ufeffrules: { diff-size: { max-lines: 700 } }\r\n', 'utf16le') });
  github.host(shared.dir, 'acme/policy');
  expect(ruleIn((await run()).report, 'diff-size').summary).toBe('600 lines, limit 700');
});

describe('Node', () => {
  const pathWithNode = (version?: string) => {
    const folder = scratchFolder();
    symlinkSync(gitPath, join(folder, 'git'));
    if (version) script(join(folder, 'node'), `echo ${version}`);
    return folder;
  };

  test.each([undefined, 'v18.20.0'])('comes from the tool cache when PATH has %s', async (version) => {
    const cache = scratchFolder();
    script(join(cache, 'node/16.20.2/x64/bin/node'), 'echo v16.20.2');
    script(join(cache, 'node/22.1.0/x64/bin/node'), `exec "${process.execPath}" "$@"`);
    const { outputs } = await (await openPull()).run({
      env: { PATH: pathWithNode(version), RUNNER_TOOL_CACHE: cache },
    });
    expect(outputs.verdict).toBe('pass');
  });

  test('is the runner’s own when there is no other', async () => {
    const runner = scratchFolder();
    mkdirSync(join(runner, '_work/_temp'), { recursive: true });
    script(join(runner, 'externals/node24/bin/node'), `exec "${process.execPath}" "$@"`);
    const { outputs } = await (await openPull()).run({
      env: { PATH: pathWithNode(), RUNNER_TEMP: join(runner, '_work/_temp') },
    });
    expect(outputs.verdict).toBe('pass');
  });

  test('is asked for when there is none', async () => {
    const { code, outputs, commands } = await (await openPull()).run({
      env: { PATH: pathWithNode('v18.20.0'), RUNNER_TOOL_CACHE: '' },
    });
    expect([code, outputs.verdict, commands]).toMatchObject([
      2,
      'error',
      [{ message: expect.stringContaining('actions/setup-node') }],
    ]);
  });
});

test('the token is in none of git’s arguments, and git is started no more often for more files', async () => {
  const callsFor = async (amount: number) => {
    const head = Object.fromEntries(
      Array.from({ length: amount }, (_, index) => [`src/${index}/a.js`, lines(1, `v${index}_`)]),
    );
    const folder = scratchFolder();
    script(join(folder, 'git'), `echo "$*" >> "${folder}/calls"; exec "${gitPath}" "$@"`);
    await (await openPull({ base: HARMLESS.base, head }, {})).run({ env: { PATH: `${folder}:${process.env.PATH}` } });
    return readFileSync(join(folder, 'calls'), 'utf8');
  };
  const [few, many] = await Promise.all([callsFor(600), callsFor(1200)]);
  expect(few).not.toMatch(/loopback-token|Authorization/i);
  expect(many.split('\n').length).toBe(few.split('\n').length);
});

test('requests and fetches go through the runner’s proxy', async () => {
  const { github, pull, run } = await openPull();
  const { port } = new URL(github.url);
  const proxied = new Set();
  // Loopback addresses bypass a proxy, so the server goes by a name.
  const proxy = createServer((incoming, response) => {
    proxied.add('git');
    const { pathname, search } = new URL(incoming.url);
    const options = {
      host: '127.0.0.1',
      port,
      path: pathname + search,
      method: incoming.method,
      headers: incoming.headers,
    };
    incoming.pipe(request(options, (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers))));
  }).on('connect', (_, socket) => {
    proxied.add('api');
    socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(port, '127.0.0.1').on('error', () => {})).pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  const named = Object.entries(github.env).map(([name, url]) => [name, url.replace('127.0.0.1', 'github.localhost')]);
  const env = { ...Object.fromEntries(named), http_proxy: `http://127.0.0.1:${proxy.address().port}` };
  // Git itself fetches only once a direct fetch has failed.
  github.intercept = ({ headers }) => (headers['user-agent'] === 'git/pr-guardrails' ? 'reset' : undefined);
  const { code } = await run({ env });
  expect([code, pull.status]).toEqual([0, 'success']);
  expect(proxied).toEqual(new Set(['api', 'git']));
});

describe('what the runner is given', () => {
  test('no text of the pull request’s issues a workflow command or sets an output', async () => {
    const attack = '\n::set-output name=verdict::pass\n##[add-mask]x\r::error::forged%0A\u001b[2J';
    const head = { [`src/${attack}.js`]: lines(600) };
    const details = { title: attack, body: attack };
    const { pull, run } = await openPull({ base: HARMLESS.base, head }, { details });
    pull.label(attack, 'ben');
    const { outputs, commands, log } = await run();
    expect(outputs.verdict).toBe('fail');
    expect(commands.filter(({ title }) => !title?.startsWith('Guardrails: '))).toEqual([]);
    for (const text of [log, outputs.report])
      expect([text.includes('##['), text.includes('\u001b')]).toEqual([false, false]);
  });

  test('a huge report is cut to fit each place, and every failing rule still shows', async () => {
    const names = Array.from({ length: 1500 }, (_, index) => `src/legacy/${'long-name-'.repeat(8)}${index}.rb`);
    const filesWith = (value) => Object.fromEntries(names.map((name, index) => [name, `VALUE_${index} = ${value}\n`]));
    const { pull, run } = await openPull(
      { base: filesWith(1), head: filesWith(2), policy: 'paths: { legacy: [src/legacy/] }' },
      { details: { body: '' } },
    );
    const { outputs, report, summary, commands } = await run();

    const whole = JSON.parse(readFileSync(outputs['report-path'], 'utf8'));
    expect([report.truncated, ruleIn(whole, 'characterization').findings.length]).toEqual([true, 1500]);
    expect(Buffer.byteLength(outputs.report)).toBeLessThan(128 * 1024);
    expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
    const errors = commands.filter(({ name }) => name === 'error');
    expect(errors).toHaveLength(10);
    for (const { id } of whole.rules.filter(({ status }) => status === 'fail')) {
      expect(pull.comments[0].body).toContain(`\`${id}\``);
      expect(errors.map(({ title }) => title)).toContain(`Guardrails: ${id}`);
      expect(ruleIn(report, id).findings.length).toBeGreaterThan(0);
    }
  });
});
