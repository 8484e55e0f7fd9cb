import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Workspace } from '../change/workspace.ts';
import { CannotJudge } from '../errors.ts';
import { matcherOf } from '../policy/globs.ts';
import { code } from '../text/phrases.ts';
import { readUserFile } from './user-file.ts';

const MOST_MEGABYTES = 200;
const NEVER_SEARCHED = new Set(['.git', 'node_modules']);

export function workspaceIn(root: string, expectsReports: boolean): Workspace {
  const filesUnder = (folder: string): string[] =>
    entriesOf(join(root, folder)).flatMap((entry) => {
      if (entry.isDirectory()) return NEVER_SEARCHED.has(entry.name) ? [] : filesUnder(`${folder}${entry.name}/`);
      return entry.isFile() ? [`${folder}${entry.name}`] : [];
    });
  return {
    root,
    expectsReports,
    async find(glob) {
      if (statSync(resolve(root, glob), { throwIfNoEntry: false })?.isFile()) return [glob];
      const fixedFolder = /^(?:\.?\/)?((?:[^*?[{/]+\/)*)(?=.)/.exec(glob)?.[1] ?? '';
      return filesUnder(fixedFolder)
        .filter(matcherOf([glob]))
        .sort();
    },
    async read(path) {
      const text = readUserFile(resolve(root, path), path, MOST_MEGABYTES);
      if (text === undefined) throw new CannotJudge(`${code(path)} does not exist. Produce it before Guardrails runs.`);
      return text;
    },
  };
}

function entriesOf(folder: string): Dirent[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder, { withFileTypes: true }) : [];
}
