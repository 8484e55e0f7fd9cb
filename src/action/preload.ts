import { languageOf } from '../syntax/languages.ts';
import { outlineText } from '../syntax/read.ts';

/** Loads what judging these paths under the default rules will need. A failure here comes again where it is needed. */
export function preload(paths: readonly string[]): void {
  const oneOfEachLanguage = new Map(paths.map((path) => [languageOf(path), path]));
  oneOfEachLanguage.delete(undefined);
  void Promise.allSettled([
    ...[...oneOfEachLanguage.values()].map((path) => outlineText(path, '')),
    import('../policy/yaml.ts'),
    import('../rules/secrets/history.ts'),
    import('../rules/test-integrity/audit.ts'),
    import('./results.ts'),
  ]);
}
