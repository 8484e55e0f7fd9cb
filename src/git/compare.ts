import type { FileDiff, Hunk } from '../change/diff.ts';
import type { ObjectStore } from './object-store.ts';
import { fieldsOf } from './process.ts';

/** One side of a changed file. A side that does not exist has the mode 000000. */
export interface Side {
  readonly mode: string;
  readonly id: string;
}

export interface Compared {
  readonly file: FileDiff;
  readonly before: Side;
  readonly after: Side;
}

const ABSENT = '000000';
const SUBMODULE = '160000';
const SYMLINK = '120000';
// The limit is that of `git diff -M`, which has varied between releases of git.
const WITH_RENAMES = ['diff-tree', '-r', '-M', '-l1000'];

export const isBlob = ({ mode }: Side): boolean => mode !== ABSENT && mode !== SUBMODULE;

/** Reads "::<modes> <ids> <status>", with one colon for each earlier side. The last side is the new one. */
export function parseSides(raw: string): Side[] {
  const words = raw.replace(/^:+/, '').split(' ');
  const sides = (words.length - 1) / 2;
  return words.slice(0, sides).map((mode, index) => ({ mode, id: words[sides + index] ?? '' }));
}

/** The paths that differ and the blobs that comparing them takes. It reads trees alone. */
export async function listDifferences(
  objects: ObjectStore,
  from: string,
  to: string,
): Promise<{ paths: string[]; blobs: string[] }> {
  const fields = fieldsOf(await objects.run(['diff-tree', '-r', '-z', '--raw', from, to]));
  const sides = fields.filter((_, index) => index % 2 === 0).flatMap(parseSides);
  return { paths: fields.filter((_, index) => index % 2 === 1), blobs: sides.filter(isBlob).map(({ id }) => id) };
}

export async function compareTrees(objects: ObjectStore, from: string, to: string): Promise<Compared[]> {
  const fields = fieldsOf(await objects.run([...WITH_RENAMES, '-z', '--raw', '--numstat', from, to]));
  let at = 0;
  const next = (): string => fields[at++] ?? '';

  const entries: { before: Side; after: Side; oldPath: string; path: string }[] = [];
  while (fields[at]?.startsWith(':')) {
    const raw = next();
    const [before, after] = parseSides(raw) as [Side, Side];
    const oldPath = next();
    entries.push({ before, after, oldPath, path: / R\d*$/.test(raw) ? next() : oldPath });
  }

  // The counts follow in the same order. A rename's are followed by its two paths again.
  return entries.map(({ before, after, oldPath, path }) => {
    const [added, deleted] = next().split('\t');
    if (path !== oldPath) at += 2;
    const { mode } = after.mode === ABSENT ? before : after;
    const file: FileDiff = {
      status:
        before.mode === ABSENT
          ? 'added'
          : after.mode === ABSENT
            ? 'deleted'
            : path === oldPath
              ? 'modified'
              : 'renamed',
      path,
      oldPath,
      type: mode === SUBMODULE ? 'submodule' : mode === SYMLINK ? 'symlink' : 'file',
      edited: before.id !== after.id,
      binary: added === '-',
      added: Number(added) || 0,
      deleted: Number(deleted) || 0,
    };
    return { file, before, after };
  });
}

/** Compares every file as text, and gives a look-up of the hunks. */
export async function compareLines(
  objects: ObjectStore,
  from: string,
  to: string,
): Promise<(compared: Compared) => Hunk[]> {
  const patch = await objects.run([...WITH_RENAMES, '--patch', '--unified=0', '--text', '--full-index', from, to]);
  // Files are told apart by the ids on their "index" line, which unlike their paths need no unquoting.
  const hunksByIds = new Map<string, Hunk[]>();
  let hunks: Hunk[] = [];
  for (let at = 0; at < patch.length; at = patch.indexOf(0x0a, at) + 1 || patch.length) {
    if (patch[at] !== 0x40 && patch[at] !== 0x69) continue;
    const line = patch.toString('latin1', at, at + 160);
    const ids = /^index (\w+\.\.\w+)/.exec(line)?.[1];
    if (ids) {
      hunks = [];
      hunksByIds.set(ids, hunks);
    }
    const range = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line);
    if (range) {
      const [, oldStart, oldCount = 1, newStart, newCount = 1] = range;
      hunks.push({
        oldStart: Number(oldStart),
        oldCount: Number(oldCount),
        newStart: Number(newStart),
        newCount: Number(newCount),
      });
    }
  }
  const none = '0'.repeat(from.length);
  const between = (before: string, after: string): Hunk[] | undefined => hunksByIds.get(`${before}..${after}`);
  return ({ file, before, after }) => {
    if (!file.edited) return [];
    // A file that becomes a link, or the reverse, is shown as a deletion and an addition.
    return between(before.id, after.id) ?? [...(between(before.id, none) ?? []), ...(between(none, after.id) ?? [])];
  };
}
