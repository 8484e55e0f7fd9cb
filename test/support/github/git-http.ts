import { spawn } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { allows } from './hosted.ts';
import { refusal } from './rest.ts';

/** Serves fetches through `git http-backend`, with filters and any commit by its id, as github.com does. */
export async function answerGit({ method, path, query, headers, bytes, token }, github) {
  const [, name, rest] = /^\/([^/]+\/[^/]+?)(?:\.git)?(\/.*)$/.exec(path);
  const repository = github.repositories.get(name);
  if (!token)
    return { ...refusal(401, 'Authentication failed'), headers: { 'www-authenticate': 'Basic realm="GitHub"' } };
  if (!repository || !allows(token, 'contents', 'read')) return refusal(404, 'Repository not found');
  const settings = ['uploadpack.allowFilter', 'uploadpack.allowAnySHA1InWant'].flatMap((key) => ['-c', `${key}=true`]);
  const backend = spawn('git', [...settings, 'http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: repository.gitDir,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: headers['git-protocol'],
      PATH_INFO: rest,
      QUERY_STRING: query.toString(),
      REQUEST_METHOD: method,
      CONTENT_TYPE: headers['content-type'],
      HTTP_CONTENT_ENCODING: headers['content-encoding'],
    },
  });
  backend.stdin.on('error', () => {}).end(bytes);
  const output = await buffer(backend.stdout);
  const end = output.indexOf('\r\n\r\n');
  const lines = output.toString('latin1', 0, end).split('\r\n');
  const { Status = '200', ...replyHeaders } = Object.fromEntries(lines.map((line) => line.split(': ')));
  return { status: Number.parseInt(Status, 10), headers: replyHeaders, bytes: output.subarray(end + 4) };
}
