import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { fieldsOf, runGit } from './process.ts';

export type Snapshot = 'all' | 'staged';

interface WorkTree {
  readonly root: string;
  readonly index: string;
  /** A folder for our copy of the index. */
  readonly scratch: string;
  /** An environment in which git writes no object to the user's repository. */
  readonly env: NodeJS.ProcessEnv;
}

/** Writes the tree that committing the work would give, through a copy of the index. Undefined when it is all committed. */
export async function snapshotOf(what: Snapshot, { root, index, scratch, env }: WorkTree): Promise<string | undefined> {
  const untracked = `--untracked-files=${what === 'all' ? 'all' : 'no'}`;
  const status = await runGit(['status', '--porcelain', '-z', '--no-renames', '--ignore-submodules=dirty', untracked], {
    cwd: root,
    env,
  });
  // An untracked path that ends in a slash is a repository of its own.
  const entries = fieldsOf(status).filter((entry) => !entry.endsWith('/'));
  if (entries.length === 0) return undefined;

  const copy = join(scratch, 'snapshot-index');
  // Git compares the index's own time with its entries' to notice an edit made in the same instant.
  if (existsSync(index)) cpSync(index, copy, { preserveTimestamps: true });
  const settings = ['core.splitIndex=false', 'core.safecrlf=false', `core.hooksPath=${join(scratch, 'none')}`].flatMap(
    (setting) => ['-c', setting],
  );
  const call = { cwd: root, env: { ...env, GIT_INDEX_FILE: copy } };
  const unstaged = what === 'all' ? entries.filter((entry) => entry[1] !== ' ') : [];
  if (unstaged.length > 0) {
    const input = unstaged.map((entry) => `${entry.slice(3)}\0`).join('');
    await runGit([...settings, 'update-index', '--add', '--remove', '--replace', '-z', '--stdin'], { ...call, input });
  }
  return (await runGit([...settings, 'write-tree', '--missing-ok'], call)).toString().trim();
}
