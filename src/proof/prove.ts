import { tmpdir } from 'node:os';
import { judge } from '../engine/judge.ts';
import type { Memory } from '../engine/memory.ts';
import type { Prepared } from '../engine/prepare.ts';
import type { Report } from '../engine/report.ts';
import type { ObjectStore } from '../git/object-store.ts';
import type { Shard } from './options.ts';
import { openScratch } from './scratch.ts';
import { ProjectTests } from './test-runs.ts';

export interface Proving {
  /** The checkout whose installed dependencies are reused. Its own commit does not matter. */
  readonly root: string;
  /** Holds, or can fetch, the change's commits. */
  readonly objects: ObjectStore;
  /** How many trees may run at once. The default is one, since tests may share a port or a database. */
  readonly jobs?: number | undefined;
  readonly shard?: Shard | undefined;
  readonly memory?: Memory | undefined;
  /** The folder in which to make the temporary trees. */
  readonly scratch?: string | undefined;
  readonly onProgress?: (line: string) => void;
}

/** Judges a change by the rules that run its tests. */
export async function prove(prepared: Prepared, proving: Proving): Promise<Report> {
  const { root, objects, jobs = 1, shard, memory, onProgress = () => {} } = proving;
  const scratch = openScratch(proving.scratch || tmpdir());
  let testRuns: ProjectTests | undefined;
  try {
    testRuns = new ProjectTests({
      change: prepared.change,
      settings: prepared.policy.prove,
      root,
      objects,
      scratch: scratch.path,
      jobs,
      shard: shard ?? { index: 1, count: 1 },
      onProgress,
    });
    const { report } = await judge(
      { ...prepared, change: { ...prepared.change, testRuns } },
      { command: 'prove', memory },
    );
    return shard ? { ...report, shard } : report;
  } finally {
    await testRuns?.close();
    scratch.close();
  }
}
