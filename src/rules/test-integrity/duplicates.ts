import type { Change } from '../../change/change.ts';
import { pathsOf } from '../../change/diff.ts';
import { isRead, testsIn } from '../../change/edits.ts';
import { nearestFirst } from '../../change/tests-of.ts';
import { kept } from '../../memo.ts';
import { namingOf } from '../../syntax/conventions/naming.ts';
import { importedFiles } from '../../syntax/imports.ts';
import type { TestCase } from '../../syntax/outline.ts';
import { outlineOf } from '../../syntax/read.ts';
import type { Located } from './inventory.ts';

/** Each has to be read, and in the action fetched. */
const MOST_NEIGHBOURS = 50;

function isTwin(test: TestCase, other: TestCase): boolean {
  return other.live && other.substance === test.substance && other.conditions.length <= test.conditions.length;
}

export function hasTwinInFile({ test, file }: Located): boolean {
  return file.diff.path === file.diff.oldPath && testsIn(file.after).some((other) => isTwin(test, other));
}

/** Whether a test that stays in its file has every name, input and assertion of it, and more. */
export function isSubsumed({ test, file }: Located): boolean {
  const partsOf = ({ terms, expectations, assertions }: TestCase): string[] =>
    [...terms, ...expectations.filter((entry) => entry.startsWith('(')), ...assertions.map(({ text }) => text)].map(
      (part) => part.toLowerCase(),
    );
  const wanted = partsOf(test);
  if (test.assertions.length === 0 || file.diff.path !== file.diff.oldPath) return false;
  const wasThere = new Set(testsIn(file.before).map(({ fingerprint }) => fingerprint));
  return testsIn(file.after).some((other) => {
    if (!other.live || !wasThere.has(other.fingerprint) || other.conditions.length > 0) return false;
    const parts = new Set(partsOf(other));
    return other.assertions.length > test.assertions.length && wanted.every((part) => parts.has(part));
  });
}

/** Tells whether a file that the change leaves alone has the same test, under the same name and of the same code. */
export function twinsElsewhereIn({ base, files, classes }: Change): (old: Located) => Promise<boolean> {
  const changed = new Set(files.flatMap(pathsOf));
  const neighbours = new Map<string, Promise<{ path: string; text: string | undefined }[]>>();

  async function neighboursOf(own: string): Promise<{ path: string; text: string | undefined }[]> {
    const others = (await base.paths()).filter(
      (path) => !changed.has(path) && namingOf(path) === namingOf(own) && classes.isTest(path),
    );
    const nearest = nearestFirst(own, others).slice(0, MOST_NEIGHBOURS);
    return Promise.all(nearest.map(async (path) => ({ path, text: await base.read(path) })));
  }

  async function subjectsOf(path: string): Promise<string[]> {
    return (await importedFiles(base, path)).filter((imported) => !classes.isTest(imported));
  }

  return async ({ test, path: own, outline: { discovery } }) => {
    if (!test.name) return false;
    for (const { path, text } of await kept(neighbours, own, () => neighboursOf(own))) {
      const outline = text?.includes(test.name) ? await outlineOf(base, path) : 'missing';
      if (!isRead(outline) || outline.discovery !== discovery) continue;
      if (!outline.tests.some((other) => other.name === test.name && isTwin(test, other))) continue;
      const [ours, theirs] = await Promise.all([subjectsOf(own), subjectsOf(path)]);
      // One may import a module, and the other the package's entry point that passes it on.
      const reached = await Promise.all(theirs.map(async (subject) => [subject, ...(await subjectsOf(subject))]));
      if (reached.length > 0 && reached.every((paths) => paths.some((one) => ours.includes(one)))) return true;
    }
    return false;
  };
}
