import { describe, expect, test } from 'vitest';
import { Client } from '../../src/github/client.ts';
import { conversationOf } from '../../src/github/conversation.ts';
import { hostFrom } from '../../src/github/host.ts';
import { readPullRequest } from '../../src/github/pull-request.ts';
import { WORKFLOW_PERMISSIONS } from '../support/github/server.ts';
import { repoFor } from '../support/judge.ts';
import { HARMLESS, openPull } from '../support/pull-request.ts';

const NAME = { owner: 'acme', repo: 'shop', number: 1 };
const repo = repoFor(HARMLESS);

async function open(details = {}) {
  const { github, hosted, pull } = await openPull(HARMLESS, { repo, details });
  const read = async (token = {}, name = NAME) => {
    const client = new Client({ host: hostFrom(github.env), token: github.issueToken(token), timeoutSeconds: 15 });
    return conversationOf(await readPullRequest(client, name), name, client);
  };
  return { github, hosted, pull, read };
}

test('every page of every list is read, with the lists sharing their requests', async () => {
  const { github, pull, read } = await open();
  for (let index = 0; index < 250; index++) pull.review(`user${index}`, 'COMMENTED');
  for (let index = 0; index < 120; index++) pull.label(`label${index}`, 'ana');
  pull.review('ben');
  pull.label('label0', 'ben');
  const { reviews, labels } = await read();
  expect([reviews.length, labels.length, github.requests.length]).toEqual([251, 120, 3]);
  expect(reviews.at(-1)).toMatchObject({
    author: { login: 'ben' },
    state: 'APPROVED',
    commit: pull.head,
    authorCanWrite: true,
  });
  expect(labels.at(-1)).toMatchObject({ name: 'label0', appliedBy: { login: 'ben' } });
});

test('a bot is known by its account type, and named as REST names it', async () => {
  const { pull, read } = await open({ author: 'copilot-swe-agent[bot]' });
  pull.label('large-pr-approved', 'robot');
  const { author, labels } = await read();
  expect([author, labels[0].appliedBy]).toEqual([
    { login: 'copilot-swe-agent[bot]', isBot: true },
    { login: 'robot', isBot: false },
  ]);
});

test('a deleted account is nobody, and a deleted fork changes nothing', async () => {
  const { pull, read } = await open({ author: null, body: null, headRepository: null });
  pull.label('large-pr-approved', 'ghost');
  pull.review(null);
  pull.review('ben', 'APPROVED', { commit: null });
  expect(await read()).toMatchObject({
    author: undefined,
    body: '',
    labels: [{ appliedBy: undefined }],
    reviews: [{ commit: undefined }],
  });
});

test('reviews come in the order in which they were submitted, without pending ones', async () => {
  const { pull, read } = await open();
  pull.review('ben', 'CHANGES_REQUESTED', { submittedAt: '2030-01-01T00:00:00Z' });
  pull.review('cy', 'PENDING');
  pull.review('ben', 'APPROVED');
  expect((await read()).reviews.map(({ state }) => state)).toEqual(['APPROVED', 'CHANGES_REQUESTED']);
});

test('a label that was applied before a force-push predates the head', async () => {
  const { pull, read } = await open();
  pull.label('before', 'ben');
  pull.recordForcePush();
  pull.label('after', 'ben');
  expect((await read()).labels.map(({ predatesHead }) => predatesHead)).toEqual([true, false]);
});

describe('the parts that a token may not see', () => {
  test.each([
    [
      'are there for one that may',
      { permissions: { ...WORKFLOW_PERMISSIONS, members: 'read', issues: 'read' } },
      ['acme/billing'],
      ['acme/shop#12'],
    ],
    ['are left out for a workflow’s own, and the review stays', {}, [], []],
    ['are left out for a classic one without read:org', { login: 'cy', lacksOrgScope: true }, [], []],
  ])('%s', async (_, token, onBehalfOf, linkedIssues) => {
    const { pull, read } = await open({ linkedIssues: [12] });
    pull.review('ben', 'APPROVED', { onBehalfOf: ['acme/billing'] });
    expect(await read(token)).toMatchObject({ reviews: [{ state: 'APPROVED', onBehalfOf }], linkedIssues });
  });
});

test('write access is asked for once a person, and not at all for a reviewer', async () => {
  const { github, hosted, pull, read } = await open();
  Object.assign(hosted.roles, { mo: 'maintain', tia: 'triage', gone: 'deleted' });
  pull.review('ben');
  const conversation = await read();
  const answers = await Promise.all(['Ben', 'cy', 'CY', 'mo', 'tia', 'stranger', 'gone'].map(conversation.canWrite));
  expect(answers).toEqual([true, true, true, true, false, false, false]);
  expect(github.requests).toHaveLength(1 + 5);
});

test('a team is read to its last page, or is unknown', async () => {
  const { github, read } = await open();
  github.teams['acme/all'] = Array.from({ length: 230 }, (_, index) => `user${index}`);
  const reader = await read({ login: 'cy', permissions: { ...WORKFLOW_PERMISSIONS, members: 'read' } });
  expect([await reader.teamMembers('acme/all'), await reader.teamMembers('acme/none')]).toEqual([
    github.teams['acme/all'],
    undefined,
  ]);
  expect(await (await read({ login: 'cy' })).teamMembers('acme/all')).toBeUndefined();
});

test('a pull request that does not exist is named', async () => {
  const { read } = await open();
  await expect(read({}, { ...NAME, number: 9 })).rejects.toThrow(
    'Could not read pull request #9 of acme/shop: GitHub did not find it',
  );
});

test('a redirect is followed on the same host, and the token is never taken to another', async () => {
  const [{ github, read }, other] = [await open(), await open()];
  const conversation = await read();
  const redirect = (from, location) => {
    github.intercept = ({ path }) => (path.includes(from) ? { status: 301, headers: { location } } : undefined);
  };
  redirect('/old/', '/repos/acme/shop/collaborators/cy/permission');
  expect(await conversation.canWrite('old')).toBe(true);
  redirect('/away/', other.github.url);
  await expect(conversation.canWrite('away')).rejects.toThrow('redirected to');
  expect(other.github.requests).toEqual([]);
});

test.each([
  [{}, 'https://github.com', 'https://api.github.com', 'https://api.github.com/graphql'],
  [
    { GITHUB_SERVER_URL: 'https://git.example.com/' },
    'https://git.example.com',
    'https://git.example.com/api/v3',
    'https://git.example.com/api/graphql',
  ],
  [
    { GITHUB_API_URL: 'https://git.example.com/api/v3' },
    'https://git.example.com',
    'https://git.example.com/api/v3',
    'https://git.example.com/api/graphql',
  ],
  [
    { GITHUB_API_URL: 'https://api.acme.ghe.com' },
    'https://acme.ghe.com',
    'https://api.acme.ghe.com',
    'https://api.acme.ghe.com/graphql',
  ],
])('the addresses that %j leaves out follow from the others', (env, server, api, graphql) => {
  expect(hostFrom(env)).toEqual({ server, api, graphql });
});
