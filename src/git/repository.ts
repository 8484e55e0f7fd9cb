import type { ObjectStore } from './object-store.ts';

/** Where a diff's commits come from: the user's checkout, or a remote. */
export interface Repository {
  readonly objects: ObjectStore;
  /**
   * The best common ancestor, after fetching whatever history that takes. Rejects with `NoMergeBase` when a commit
   * no longer exists or the histories are unrelated.
   */
  mergeBase(baseTip: string, head: string): Promise<string>;
}

export interface Range {
  /** The commit at the tip of the base branch. */
  readonly baseTip: string;
  readonly head: string;
  /** A tree that holds uncommitted work on top of `head`. */
  readonly uncommitted?: string | undefined;
}
