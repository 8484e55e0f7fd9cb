import type { Change, ChangedFile } from '../../change/change.ts';
import { changedTests, isRead, outlinesOf, testsIn } from '../../change/edits.ts';
import { kept } from '../../memo.ts';
import type { PathTest } from '../../policy/globs.ts';
import {
  isCode,
  isDocumentation,
  isSupportByName,
  isTestByName,
  isTestScript,
} from '../../syntax/conventions/kinds.ts';
import { extensionOf, namingOf } from '../../syntax/conventions/naming.ts';
import type { TestCase, Unread } from '../../syntax/outline.ts';
import { code } from '../../text/phrases.ts';

/** A changed file that shows that the change is tested. */
export interface Evidence {
  readonly path: string;
  /** Whether the test lives in a source file. */
  readonly isInline: boolean;
}

interface Weighed {
  readonly evidence: readonly Evidence[];
  /** For the changed test files that are no evidence, why not, as sentences. */
  readonly rejected: readonly string[];
  readonly unread: readonly { path: string; why: Unread }[];
}

export async function evidenceIn(change: Change, isTest: PathTest, sources: readonly ChangedFile[]): Promise<Weighed> {
  const testsByFile = new Map<ChangedFile, TestCase[]>();
  for (const { file, test } of await changedTests(change, isTest)) kept(testsByFile, file, () => []).push(test);
  const hasTests = (file: ChangedFile): boolean => testsByFile.get(file)?.some(({ canFail }) => canFail) ?? false;
  const inline = change.files.filter((file) => !isTest(file.path) && namingOf(file.path).isInline && hasTests(file));

  const files = change.files.filter(
    ({ path, edited, status, type }) =>
      isTest(path) && edited && status !== 'deleted' && type === 'file' && !isDocumentation(path),
  );
  const unread: { path: string; why: Unread }[] = [];
  const tests: ChangedFile[] = [];
  const others: ChangedFile[] = [];
  await Promise.all(
    files.map(async (file) => {
      const { after } = await outlinesOf(change, file);
      const isByPath = !isRead(after) && (await looksLikeTest(change, file, sources));
      if (isByPath) unread.push({ path: file.path, why: after });
      (isByPath || hasTests(file) ? tests : others).push(file);
    }),
  );

  const fixtures =
    others.length > 0 ? await (await import('./new-cases.ts')).fixturesWithNewCases(change, others, isTest) : [];
  const counted = new Set([...tests, ...fixtures]);
  const snapshots = change.files.filter(({ path }) => change.classes.isSnapshot(path)).slice(0, 1);
  return {
    evidence: [
      ...[...counted].map(({ path }) => ({ path, isInline: false })),
      ...inline.map(({ path }) => ({ path, isInline: true })),
    ],
    rejected: [
      ...(await Promise.all(
        files.filter((file) => !counted.has(file)).map((file) => whyNot(change, file, testsByFile.get(file) ?? [])),
      )),
      ...snapshots.map(({ path }) => `A snapshot such as ${code(path)} is no test by itself.`),
    ],
    unread: unread.sort((one, other) => one.path.localeCompare(other.path)),
  };
}

/** The path rule, for a file with no syntax tree: it gained lines, and is a kind of test that the repository could run. */
async function looksLikeTest(
  change: Change,
  { path, status, added, binary }: ChangedFile,
  sources: readonly ChangedFile[],
): Promise<boolean> {
  if (added === 0 && !binary) return false;
  // Where only the policy makes this a test, its maintainers know of a runner that we do not.
  if (!isTestByName(path)) return true;
  if (!(isCode(path) || isTestScript(path)) || isSupportByName(path)) return false;
  if (status !== 'added' || sources.some((source) => namingOf(source.path) === namingOf(path))) return true;
  return (await change.base.paths()).some(
    (known) => extensionOf(known) === extensionOf(path) && change.classes.isTest(known),
  );
}

async function whyNot(change: Change, file: ChangedFile, [toothless]: readonly TestCase[]): Promise<string> {
  const at = ({ name, line }: TestCase): string => `The test ${code(name)} at ${code(`${file.path}:${line}`)}`;
  if (toothless) return `${at(toothless)} cannot fail: it needs an assertion on what the code does.`;
  const { before, after } = await outlinesOf(change, file);
  const known = new Set(testsIn(before).map(({ fingerprint }) => fingerprint));
  const skipped = testsIn(after).find(({ live, fingerprint }) => !live && !known.has(fingerprint));
  if (skipped) return `${at(skipped)} does not run.`;
  if (testsIn(after).length > 0) return `In ${code(file.path)}, no test is new or checks anything new.`;
  return `${code(file.path)} holds no test, and no new case that a test reads.`;
}
