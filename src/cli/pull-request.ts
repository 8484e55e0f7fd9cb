import type { Conversation } from '../change/conversation.ts';
import type { Memory } from '../engine/memory.ts';
import { CannotJudge } from '../errors.ts';
import type { Checkout } from '../git/checkout.ts';
import type { Range, Repository } from '../git/repository.ts';

export interface LivePullRequest {
  readonly conversation: Conversation;
  /** The state in the action's comment, so that waivers lapse here as they do there. */
  readonly memory: Memory | undefined;
  /** Holds the commits of `range`. The caller closes its `objects`. */
  readonly repository: Repository;
  readonly range: Range;
}

/** Reads a pull request, given by number or URL, from GitHub. A URL needs no checkout. */
export async function openPullRequest(_target: string, _checkout: Checkout | undefined): Promise<LivePullRequest> {
  throw new CannotJudge('This build cannot read pull requests from GitHub. Use --pr-file.');
}

/** A file in another repository, for `extends`. Undefined when there is no such file. */
export async function readSharedFile(_repository: string, _path: string, _ref: string): Promise<string | undefined> {
  throw new CannotJudge('This build cannot read policies from GitHub. Extend a path.');
}
