import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Case, repoFor } from './judge.ts';
import type { Files } from './repo.ts';

/* A small project, and what real tools reported about it. */

const FIXTURES = join(import.meta.dirname, '../rules/fixtures/shop');

export const source = (path: string) => readFileSync(join(FIXTURES, `${path}.txt`), 'utf8');

export const report = (name: string) => readFileSync(join(FIXTURES, 'reports', name), 'utf8');

/** The file before lines `first` to `last` were added to it. */
export function before(path: string, first: number, last: number) {
  return source(path)
    .split('\n')
    .toSpliced(first - 1, last - first + 1)
    .join('\n');
}

/** A change, with reports lying in its ignored `reports` folders. */
export function repoWithReports(change: Case, reports: Files) {
  const repo = repoFor({ ...change, base: { '.gitignore': 'reports/\n', ...change.base } });
  repo.write(reports);
  return repo;
}
