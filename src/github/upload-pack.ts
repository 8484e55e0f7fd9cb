import type { UploadPack } from '../git/direct-fetch.ts';
import { authorizationFor } from '../git/fetch.ts';
import { fetchWithin } from './transport.ts';

// The reply is held in memory. A larger one is left to git, which streams it.
const MOST_BYTES = 32 * 2 ** 20;

export function uploadPackAt(url: string, token: string | undefined, timeoutSeconds: number): UploadPack {
  const headers = {
    'content-type': 'application/x-git-upload-pack-request',
    accept: 'application/x-git-upload-pack-result',
    'git-protocol': 'version=2',
    'user-agent': 'git/pr-guardrails',
    ...(token && { authorization: authorizationFor(token) }),
  };
  const fetch = fetchWithin(timeoutSeconds, MOST_BYTES);
  return async (body, signal) =>
    (await fetch(`${url}/git-upload-pack`, { method: 'POST', headers, body, signal })).arrayBuffer();
}
