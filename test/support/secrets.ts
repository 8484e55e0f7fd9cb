import { createHash, generateKeyPairSync } from 'node:crypto';

/* Made-up credentials, put together at run time so that no file of this repository holds one. */

export function randomLooking(seed: string, length: number) {
  return createHash('sha512').update(seed).digest('base64').replace(/\W/g, '').slice(0, length);
}

export const githubToken = (seed = 'one') => ['ghp', randomLooking(seed, 36)].join('_');

export const urlWith = (scheme: string, login: string, rest: string) => `${scheme}://${[login, rest].join('@')}`;

export function privateKey() {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
}
