/** Matches this path alone: a name with no slash would match in every folder. */
export function globOf(path: string): string {
  return `${/^[^!$]*\//.test(path) ? '' : '/'}${path.replace(/[*?[]/g, '[$&]').replace(/[{}\\]/g, '?')}`;
}
