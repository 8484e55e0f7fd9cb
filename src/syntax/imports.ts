import type { Tree } from '../change/diff.ts';
import { languageOf } from './languages.ts';
import { outlineOf } from './read.ts';
import { RepositoryFiles } from './repository-files.ts';

const indexes = new WeakMap<Tree, Promise<RepositoryFiles>>();

/** The repository's files that a file imports, or uses without an import where its language allows that. */
export async function importedFiles(tree: Tree, path: string): Promise<string[]> {
  const entry = languageOf(path);
  if (!entry) return [];
  const index = indexes.get(tree) ?? tree.paths().then((paths) => new RepositoryFiles(tree, paths));
  indexes.set(tree, index);
  const [outline, files, { language }] = await Promise.all([outlineOf(tree, path), index, entry.load()]);
  if (typeof outline === 'string') return [];
  const found = await language.resolve({ path, imports: outline.imports, terms: new Set(outline.terms) }, files);
  return [...new Set(found)].filter((other) => other !== path);
}
