import type { Commit, Revision } from '../change/diff.ts';
import { type Compared, isBlob, parseSides, type Side } from './compare.ts';
import type { ObjectStore } from './object-store.ts';
import { fieldsOf } from './process.ts';
import type { Range } from './repository.ts';

/** Reading more commits one by one takes longer than asking git. */
const MOST_STEPS = 10;

/** The commits that `git log` selects with these arguments. */
export async function listCommits(objects: ObjectStore, selection: readonly string[]): Promise<Commit[]> {
  const output = await objects.run(['log', '-z', '--format=%H %P%n%B', ...selection, '--']);
  return fieldsOf(output).map(parseCommit);
}

/** The change's own commits, oldest first. */
export async function commitsOf(objects: ObjectStore, { baseTip, head }: Range, mergeBase: string): Promise<Commit[]> {
  if (head === mergeBase) return [];
  const [, headers = '', message = ''] = /^(.*?)\n\n(.*)$/s.exec((await objects.read(head)).toString()) ?? [];
  const parents = headers.match(/(?<=^parent )\w+$/gm)?.join(' ');
  if (parents === mergeBase && !/^encoding /m.test(headers)) return [parseCommit(`${head} ${parents}\n${message}`)];
  // Where commits are dated before their parents, git may stop walking the base before it reaches the merge base.
  return listCommits(objects, ['--reverse', '--topo-order', head, `^${baseTip}`, `^${mergeBase}`]);
}

/** Whether the head is a few plain commits ahead of the base, which is then their merge base. It starts no process. */
export async function leadsStraightTo(
  objects: ObjectStore,
  head: string,
  base: string,
  cuts: ReadonlySet<string>,
): Promise<boolean> {
  let commit = head;
  for (let steps = 0; steps <= MOST_STEPS; steps++) {
    const object = await objects.peek(commit);
    if (commit === base) return object !== undefined;
    const parent = /^tree \w+\nparent (\w+)\n(?!parent )/.exec(object?.toString('latin1', 0, 200) ?? '')?.[1];
    if (!parent || cuts.has(commit)) break;
    commit = parent;
  }
  return false;
}

function parseCommit(record: string): Commit {
  const [ids = '', subject = '', ...body] = record.split(/\r?\n/);
  const [sha = '', ...parents] = ids.trim().split(' ');
  return { sha, parents, subject, body: body.join('\n').trim() };
}

export async function listRevisions(
  objects: ObjectStore,
  commits: readonly Commit[],
  { head, uncommitted }: Range,
  compared: readonly Compared[],
): Promise<Revision[]> {
  const raw = ['diff-tree', '-r', '-z', '--raw'];
  const input = commits.map(({ sha }) => `${sha}\n`).join('');
  // Finding renames in each commit would take every blob of each, so the whole change's renames stand in.
  const movedFrom = new Map(
    compared.filter(({ file }) => file.status === 'renamed').map(({ file, before }) => [file.path, before]),
  );

  const revisionOf = (commit: string | undefined, path: string, sides: Side[]): Revision[] => {
    const after = sides.pop();
    if (!after || !isBlob(after)) return [];
    const earlier = [...sides, movedFrom.get(path) ?? []].flat().filter(isBlob);
    const readEarlier = (): Promise<Buffer[]> => Promise.all(earlier.map(({ id }) => objects.read(id)));
    return [{ commit, path, read: () => objects.read(after.id), readEarlier }];
  };

  // A change that is one step has been compared already.
  if (commits.length + Number(uncommitted !== undefined) <= 1 && commits.every(({ parents }) => parents.length === 1)) {
    return compared.flatMap(({ file, before, after }) => revisionOf(commits[0]?.sha, file.path, [before, after]));
  }
  const outputs = await Promise.all([
    objects.run([...raw, '--stdin', '-c', '--root'], { input }),
    ...(uncommitted ? [objects.run([...raw, head, uncommitted])] : []),
  ]);
  return outputs.map(fieldsOf).flatMap((fields) => {
    const revisions: Revision[] = [];
    let commit: string | undefined;
    for (let at = 0; at < fields.length; at++) {
      const field = fields[at] ?? '';
      if (field.startsWith(':')) revisions.push(...revisionOf(commit, fields[++at] ?? '', parseSides(field)));
      else commit = field.trim();
    }
    return revisions;
  });
}
