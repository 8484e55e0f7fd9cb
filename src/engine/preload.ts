import { loadPolicy } from '../policy/load.ts';
import { RULES } from '../rules/index.ts';
import { languageOf } from '../syntax/languages.ts';
import { outlineText } from '../syntax/read.ts';

/* Work to do while git or GitHub is awaited. A failure here comes again where it matters. */

/** Loads what judging any change under the default rules needs, and has it compiled by a first use. */
export function preloadRules(): void {
  const nothing = async (): Promise<undefined> => undefined;
  void Promise.allSettled([
    import('../rules/secrets/history.ts'),
    import('../syntax/tree-sitter.ts').then(({ treeSitter }) => treeSitter()),
    import('../rules/test-integrity/audit.ts'),
    loadPolicy('', 'rules: { diff-size: { max-lines: 1 } }', { read: nothing, readShared: nothing }, RULES),
    import('../rules/secrets/scan.ts').then(({ secretsIn }) => secretsIn(Buffer.from('sample'), 'sample')),
  ]);
}

/** With `rehearse`, for a longer wait, it also reads a sample in each language. */
export function preloadGrammars(paths: readonly string[], { rehearse = false } = {}): void {
  const oneOfEachLanguage = new Map(paths.map((path) => [languageOf(path), path]));
  void Promise.allSettled(
    [...oneOfEachLanguage].map(
      async ([entry, path]) => entry && outlineText(path, rehearse ? (await entry.load()).language.sample : ''),
    ),
  );
}
