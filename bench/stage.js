import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { parse } from 'yaml';
import { dangerRoutes, installDanger } from './danger.js';
import { createRepository } from './repositories.js';
import { timed } from './timing.js';

export const LATENCY_MS = 50;
const root = fileURLToPath(new URL('..', import.meta.url));

/** Builds the product and starts the loopback GitHub, in a folder that the caller removes. */
export async function openStage(scratch) {
  const product = join(scratch, 'product');
  execFileSync(process.execPath, [join(root, 'scripts/bundle.js'), join(product, 'dist')], { stdio: 'inherit' });
  const cli = join(product, 'dist/cli.js');
  const step = parse(readFileSync(join(root, 'action.yml'), 'utf8')).runs.steps[0].run;
  const danger = installDanger();
  const loopback = await loadLoopback(scratch);
  const github = await loopback.LoopbackGitHub.start({ latency: LATENCY_MS });
  // Nothing of the machine's is passed on, so neither tool can find a real token or a real GitHub.
  const base = {
    PATH: process.env.PATH,
    HOME: scratch,
    GIT_CONFIG_GLOBAL: devNull,
    ...github.env,
    DANGER_GITHUB_API_BASE_URL: github.url,
  };

  /** One job on a newly opened pull request, which has to end with a comment and a status. */
  async function job({ dir, hosted, exitCode }, program, args, env) {
    const pull = hosted.open();
    const temp = mkdtempSync(join(scratch, 'job-'));
    const files = {
      GITHUB_EVENT_PATH: JSON.stringify(pull.event('opened')),
      GITHUB_OUTPUT: '',
      GITHUB_STEP_SUMMARY: '',
    };
    const runner = {
      GITHUB_WORKFLOW: 'Bench',
      GITHUB_EVENT_NAME: 'pull_request',
      GITHUB_REPOSITORY: hosted.name,
      RUNNER_TEMP: temp,
    };
    for (const [name, contents] of Object.entries(files)) {
      runner[name] = join(temp, name);
      writeFileSync(runner[name], contents);
    }
    github.requests.length = 0;
    hosted.statuses.length = 0;
    const { seconds, output } = await timed(program, args, { cwd: dir, env: { ...base, ...runner, ...env }, exitCode });
    if (pull.comments.length !== 1 || !pull.status) throw new Error(`The run left no comment or no status:\n${output}`);
    return { seconds, requests: github.apiRequests.length, fetches: github.fetches.length };
  }

  return {
    cli,
    env: base,
    close: () => github.stop(),

    /** Only the 12-file change is under the size cap. */
    change(files, changed) {
      const name = `${changed}-of-${files}`;
      const dir = createRepository(join(scratch, name), { files, changed });
      return { dir, hosted: github.host(dir, `acme/${name}`), exitCode: changed > 12 ? 1 : 0 };
    },

    action: (change, env) =>
      job(change, 'bash', ['-c', step], { GITHUB_ACTION_PATH: product, INPUT_TOKEN: github.issueToken(), ...env }),

    check: ({ dir, exitCode }, env) =>
      timed(process.execPath, [cli, 'check'], { cwd: dir, env: { ...base, ...env }, exitCode }),

    dangerCi(change) {
      github.peerRoutes = dangerRoutes(change.hosted, loopback);
      return job(change, process.execPath, [danger, 'ci', '--failOnErrors'], { GITHUB_TOKEN: github.issueToken() });
    },

    async dangerLocal({ dir }) {
      const result = await timed(process.execPath, [danger, 'local', '--base', 'main', '--failOnErrors'], {
        cwd: dir,
        env: base,
      });
      if (!/\d+ lines\./.test(result.output)) throw new Error(`Danger did not measure the change:\n${result.output}`);
      return result;
    },

    /** An untimed run, which adds the git processes that it started and the most memory that Node held. */
    async observed(run) {
      const folder = mkdtempSync(join(scratch, 'observed-'));
      const [calls, memory, hook] = ['calls', 'memory', 'hook.cjs'].map((name) => join(folder, name));
      const git = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
      mkdirSync(join(folder, 'bin'));
      writeFileSync(join(folder, 'bin/git'), `#!/bin/sh\nprintf . >> '${calls}'\nexec '${git}' "$@"\n`, {
        mode: 0o755,
      });
      writeFileSync(
        hook,
        `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(memory)}, String(process.resourceUsage().maxRSS)));`,
      );
      const result = await run({
        PATH: join(folder, 'bin') + delimiter + base.PATH,
        NODE_OPTIONS: `--require ${JSON.stringify(hook)}`,
      });
      return {
        ...result,
        processes: readFileSync(calls).length,
        megabytes: Math.round((readFileSync(memory, 'utf8') * 1024) / 1e6),
      };
    },
  };
}

/** The tests' loopback GitHub is TypeScript, which Node 20 cannot import as it is. */
async function loadLoopback(scratch) {
  const outfile = join(scratch, 'loopback.mjs');
  await build({
    stdin: {
      contents: "export * from './server.ts'; export * from './rest.ts';",
      resolveDir: join(root, 'test/support/github'),
    },
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile,
  });
  return import(pathToFileURL(outfile));
}
