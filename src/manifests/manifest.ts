import { nameOf } from '../syntax/conventions/kinds.ts';

export interface Dependency {
  /** As its registry knows it, whatever the manifest calls it. */
  readonly name: string;
  /** The versions that it allows, as written. */
  readonly version?: string | undefined;
  /** Whether any future release would satisfy it. */
  readonly unpinned?: boolean;
  /** Where it comes from, if not from the registry. It may hold credentials. */
  readonly url?: string | undefined;
  /** True for an entry that only steers what other dependencies pull in: an override, or an indirect requirement. */
  readonly indirect?: boolean;
}

/** Lists a manifest's dependencies, less those inside the repository. Throws a `SyntaxError` for a malformed one. */
export type ManifestReader = (text: string) => Dependency[];

export interface ManifestKind {
  readonly ecosystem: 'npm' | 'python' | 'go' | 'cargo' | 'ruby' | 'maven';
  load(): Promise<ManifestReader>;
}

const KINDS: readonly (readonly [RegExp, ManifestKind['ecosystem'], ManifestKind['load']])[] = [
  [/^package\.json$/, 'npm', async () => (await import('./npm.ts')).readPackageJson],
  [/^pyproject\.toml$/, 'python', async () => (await import('./python-toml.ts')).readPyproject],
  [/^Pipfile$/, 'python', async () => (await import('./python-toml.ts')).readPipfile],
  [/^setup\.py$/, 'python', async () => (await import('./python.ts')).readSetupPy],
  [/^setup\.cfg$/, 'python', async () => (await import('./python.ts')).readSetupCfg],
  [
    /^(.*[._-])?requirements([._-].*)?\.(txt|in)$/,
    'python',
    async () => (await import('./python.ts')).readRequirements,
  ],
  [/^go\.mod$/, 'go', async () => (await import('./go.ts')).readGoMod],
  [/^Cargo\.toml$/, 'cargo', async () => (await import('./cargo.ts')).readCargoToml],
  [/^(Gemfile|gems\.rb|.+\.gemspec)$/, 'ruby', async () => (await import('./ruby.ts')).readGems],
  [/^pom\.xml$/, 'maven', async () => (await import('./maven.ts')).readPom],
];

export const ECOSYSTEMS: ReadonlySet<string> = new Set(KINDS.map(([, ecosystem]) => ecosystem));

export function manifestKindOf(path: string): ManifestKind | undefined {
  const name = nameOf(path.replace(/(?<=^|\/)requirements\/(?=[^/]+\.(txt|in)$)/, 'requirements-'));
  const [, ecosystem, load] = KINDS.find(([pattern]) => pattern.test(name)) ?? [];
  return ecosystem && load && { ecosystem, load };
}

/** The spelling under which two names for one package are equal. */
export function canonicalName(ecosystem: ManifestKind['ecosystem'], name: string): string {
  const lower = name.toLowerCase();
  if (ecosystem === 'python') return lower.replace(/[-_.]+/g, '-');
  if (ecosystem === 'cargo') return lower.replaceAll('_', '-');
  return lower;
}

/** Whether a range has no upper bound, in the notation that npm, Python, Cargo and RubyGems roughly share. */
export function isOpenEnded(range: string): boolean {
  return range.split('||').some((part) => {
    const limits = part.replace(/([<>=~^!]) +/g, '$1').split(/[\s,]+/);
    return limits.every((limit) => /^(|[=^~]*[*xX](\.[*xX])*|(>|!=).*)$/.test(limit));
  });
}
