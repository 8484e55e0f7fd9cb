import { isSourceByName, isTestByName } from '../../src/syntax/conventions/kinds.ts';
import type { Files } from '../support/repo.ts';

/* Hundreds of cases would take minutes as git repositories. These stand in where only the files' contents matter. */

export function treeOf(files: Files) {
  const paths = Object.keys(files).filter((path) => files[path] !== null);
  return {
    paths: async () => paths,
    has: async (path: string) => paths.includes(path),
    read: async (path: string) => files[path]?.toString(),
    list: async (folder: string) => {
      const prefix = folder && `${folder}/`;
      const inside = paths.filter((path) => path.startsWith(prefix));
      return [...new Set(inside.map((path) => path.slice(prefix.length).replace(/\/.*/, '/')))];
    },
  };
}

/** The change that writes `edits` over `base`. As in git, a file that keeps its contents under a new path is renamed. */
export function changeOf(base: Files, edits: Files) {
  const linesOf = (text) => text?.toString().split('\n') ?? [];
  const onlyIn = (text, other) => linesOf(text).filter((line) => !linesOf(other).includes(line)).length;
  const paths = Object.keys(edits).filter((path) => edits[path] !== base[path]);
  const originOf = (path) => paths.find((old) => edits[old] === null && base[old] === edits[path]) ?? path;
  const files = paths
    .filter((path) => !paths.some((other) => other !== path && originOf(other) === path))
    .map((path) => {
      const oldPath = originOf(path);
      const [before, after] = [base[oldPath], edits[path]];
      const status = oldPath !== path ? 'renamed' : after === null ? 'deleted' : before ? 'modified' : 'added';
      const size = { added: onlyIn(after, before), deleted: onlyIn(before, after) };
      return { status, path, oldPath, type: 'file', edited: before !== after, ...size };
    });
  const classes = {
    isTest: isTestByName,
    isSource: (path) => !isTestByName(path) && isSourceByName(path),
    isSnapshot: () => false,
    isGenerated: () => false,
  };
  return { base: treeOf(base), head: treeOf({ ...base, ...edits }), files, classes };
}
