import { isAbsolute, relative, sep } from 'node:path';

/** The path from a folder, which may go by several names, with forward slashes. Undefined when it lies outside. */
export function pathWithin(folder: readonly string[], path: string): string | undefined {
  return folder
    .map((name) => relative(name, path))
    .find((found) => found !== '..' && !found.startsWith(`..${sep}`) && !isAbsolute(found))
    ?.replaceAll(sep, '/');
}
