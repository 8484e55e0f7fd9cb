import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const DANGER_VERSION = '14.0.7';
// GitHub lists no more of a pull request's files than this.
const MOST_FILES = 3000;

/** Installs Danger outside the project, once, and gives the path of its command. */
export function installDanger() {
  const prefix = join(tmpdir(), `guardrails-bench-danger-${DANGER_VERSION}`);
  const command = join(prefix, 'node_modules/danger/distribution/commands/danger.js');
  const options = ['--prefix', prefix, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  if (!existsSync(command))
    execFileSync('npm', ['install', ...options, `danger@${DANGER_VERSION}`], { stdio: ['ignore', 2, 2] });
  return command;
}

/** The REST routes that Danger reads and Guardrails does not. The diff is worked out beforehand, as GitHub's is. */
export function dangerRoutes(repository, { commentJson, paged, userJson }) {
  const patches = execFileSync('git', ['--git-dir', repository.gitDir, 'diff', 'main...feature'], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const files = patches
    .split(/^diff --git .*\n.*\n.*\n\+\+\+ b\//m)
    .slice(1)
    .map((text) => {
      const [filename] = text.split('\n', 1);
      return { filename, status: 'modified', patch: text.slice(filename.length + 1) };
    });
  const size = { additions: patches.match(/^\+(?!\+\+)/gm).length, deletions: 0, changed_files: files.length };
  const pullOf = ({ params }) => repository.pulls[params.number - 1];
  const ok = (json) => ({ status: 200, json });
  const person = { name: 'Bench', email: 'bench@example.com', date: '2026-01-01T00:00:00Z' };
  const commit = { author: person, committer: person, message: 'feat: add a bulk price', tree: {} };
  return {
    'GET /user': ({ token }) => ok(userJson(token.login)),
    'GET /repos/{owner}/{repo}/pulls/{number}': (call) => ok({ ...pullOf(call).event().pull_request, ...size }),
    'GET /repos/{owner}/{repo}/pulls/{number}/files': (call) => paged(files.slice(0, MOST_FILES), call),
    'GET /repos/{owner}/{repo}/pulls/{number}/commits': (call) => ok([{ sha: pullOf(call).head, parents: [], commit }]),
    'GET /repos/{owner}/{repo}/pulls/{number}/reviews': () => ok([]),
    'GET /repos/{owner}/{repo}/pulls/{number}/comments': () => ok([]),
    'GET /repos/{owner}/{repo}/pulls/{number}/requested_reviewers': () => ok({ users: [], teams: [] }),
    'GET /repos/{owner}/{repo}/issues/{number}': () => ok({ labels: [] }),
    'GET /repos/{owner}/{repo}/issues/{number}/comments': (call) => ok(pullOf(call).comments.map(commentJson)),
  };
}
