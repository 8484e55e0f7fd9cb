import { type Conversation, type Label, type Person, type Review, sameName } from '../change/conversation.ts';
import type { Client } from './client.ts';
import { type Actor, type PullRequestName, type PullRequestReply, queryPullRequest } from './pull-request-query.ts';

/** A pull request at one moment. It is plain data, so that two moments can be compared. */
export interface PullRequest {
  readonly merged: boolean;
  readonly baseBranch: string;
  readonly baseTip: string;
  readonly head: string;
  readonly talk: Omit<Conversation, 'canWrite' | 'teamMembers'>;
  /** Oldest first. */
  readonly comments: readonly Comment[];
  /** The login of whoever holds the token. */
  readonly viewer: string;
}

export interface Comment {
  readonly id: number;
  readonly body: string;
  readonly author: Person | undefined;
  readonly byViewer: boolean;
  /** When someone other than its author made the last edit. Anyone with write access can. */
  readonly editedByOtherAt: string | undefined;
}

type Node = PullRequestReply['repository']['pullRequest'];

/** The account of a workflow's own token. */
export const ACTIONS_BOT = 'github-actions[bot]';

export async function readPullRequest(client: Client, name: PullRequestName): Promise<PullRequest> {
  const { viewer, repository } = await queryPullRequest(client, name);
  const node = repository.pullRequest;
  const merged = node.state === 'MERGED';
  return {
    merged,
    baseBranch: node.baseRefName,
    // `baseRefOid` lags behind the branch. It serves once the branch is gone, or holds the change itself.
    baseTip: merged || !node.baseRef ? node.baseRefOid : node.baseRef.target.oid,
    head: node.headRefOid,
    talk: {
      title: node.title,
      body: node.body.replaceAll('\r\n', '\n'),
      author: personOf(node.author),
      draft: node.isDraft,
      labels: labelsOf(node),
      reviews: reviewsOf(node),
      linkedIssues: (node.closingIssuesReferences?.nodes ?? []).flatMap((issue) =>
        issue ? `${issue.repository.nameWithOwner}#${issue.number}` : [],
      ),
    },
    comments: node.comments.nodes.map(({ databaseId, fullDatabaseId, body, author, editor, lastEditedAt }) => ({
      id: Number(fullDatabaseId ?? databaseId),
      body,
      author: personOf(author),
      byViewer: sameName(personOf(author)?.login, viewer.login) || sameName(author?.login, viewer.login),
      editedByOtherAt:
        (editor && !sameName(personOf(editor)?.login, personOf(author)?.login) && lastEditedAt) || undefined,
    })),
    viewer: viewer.login,
  };
}

function personOf(actor: Actor | undefined): Person | undefined {
  if (!actor || actor.login === 'ghost') return undefined;
  const isBot = actor.__typename === 'Bot';
  return { login: isBot ? actor.login.replace(/(\[bot])?$/, '[bot]') : actor.login, isBot };
}

function labelsOf({ labels, timelineItems: { nodes: events } }: Node): Label[] {
  const lastForcePush = events.findLastIndex(({ __typename }) => __typename === 'HeadRefForcePushedEvent');
  return labels.nodes.map(({ name }) => {
    const index = events.findLastIndex(({ label }) => sameName(label?.name, name));
    const event = events[index];
    if (!event?.createdAt) return { name, appliedBy: undefined };
    return { name, appliedBy: personOf(event.actor), appliedAt: event.createdAt, predatesHead: index < lastForcePush };
  });
}

function reviewsOf({ reviews, reviewTeams }: Node): Review[] {
  const teamsByReview = new Map(reviewTeams?.nodes.map((review) => [review?.id, review?.onBehalfOf.nodes]));
  // GitHub lists reviews by when they were begun, and one may stay pending while later ones are submitted.
  const submitted = reviews.nodes.toSorted(
    (one, other) => Date.parse(one.submittedAt ?? '0') - Date.parse(other.submittedAt ?? '0'),
  );
  return submitted.flatMap(({ id, state, author: actor, commit, authorCanPushToRepository }) => {
    const author = personOf(actor);
    if (!author || state === 'PENDING') return [];
    const onBehalfOf = (teamsByReview.get(id) ?? []).flatMap((team) => team?.combinedSlug ?? []);
    return { author, state, commit: commit?.oid, onBehalfOf, authorCanWrite: authorCanPushToRepository };
  });
}
