import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newInstallScripts } from '../../src/manifests/install-scripts.ts';
import { manifestKindOf } from '../../src/manifests/manifest.ts';

async function read(path: string, text: string) {
  const reader = await manifestKindOf(path).load();
  const mark = ({ url, unpinned, indirect }) =>
    `${url ? ' url' : unpinned ? ' open' : ''}${indirect ? ' indirect' : ''}`;
  return reader(text).map((dependency) => dependency.name + mark(dependency));
}

const SAMPLES: [string, string, string[]][] = [
  [
    'web/package.json',
    JSON.stringify({
      dependencies: { a: '^1.2.3', b: '*', c: 'latest', d: '>= 2', e: '>=2 <3', f: '1.x', g: '^1 || >3' },
      devDependencies: { h: 'acme/h#main', i: 'npm:@acme/real@1', j: 'workspace:*', k: 'file:../k', l: 'catalog:' },
      peerDependencies: { m: '>=16' },
      overrides: { n: '1.0.0', o: { p: 'https://acme.dev/p.tgz' } },
    }),
    ['a', 'b open', 'c open', 'd open', 'e', 'f', 'g open', 'h url', '@acme/real', 'l', 'm', 'p url indirect'],
  ],
  [
    'requirements/dev.txt',
    `# tools\n-r base.txt\n--extra-index-url https://acme.dev/simple\na==1.0 \\\n  --hash=sha256:00\nB[x] >= 2 ; os_name < "z"\nc
d~=1.4  # why\n-e git+https://acme.dev/x.git@v1#egg=e\nf @ https://acme.dev/f.zip\n-e .\nlibs/g\nh==1\n    # via a\nhttps://acme.dev/i-1.0.whl`,
    ['--extra-index-url url indirect', 'a', 'B open', 'c open', 'd', 'e url', 'f url', 'h indirect', 'i url'],
  ],
  [
    'pyproject.toml',
    `[project]\nname = "shop"\ndependencies = ["a>=1,<2", "b", "c_c"]\n[project.optional-dependencies]\nall = ["shop[x]", "d==1"]
[dependency-groups]\ndev = ["e>=1", {include-group = "x"}]\n[tool.uv.sources]\nb = {git = "https://acme.dev/b"}\nc-c = {workspace = true}
[tool.poetry.dependencies]\npython = "^3.9"\nf = "^1"\n[tool.poetry.group.dev.dependencies]\ng = {version = "*"}`,
    ['a', 'b url', 'd', 'e open', 'f', 'g open'],
  ],
  [
    'Pipfile',
    '[packages]\na = "*"\n[dev-packages]\nb = {git = "x"}\n[requires]\npython_version = "3"',
    ['a open', 'b url'],
  ],
  [
    'setup.py',
    `setup(name="x", install_requires=[\n "a[x]==1", # 'no'\n 'b'],\n extras_require={"dev": ["c<2"]}, packages=["y"])`,
    ['a', 'b open', 'c'],
  ],
  [
    'setup.cfg',
    '[options]\npython_requires = >=3\ninstall_requires =\n  a>=1\n  b==2\npackages = x\n[options.extras_require]\ndev = c\n[flake8]\nselect = E',
    ['a open', 'b', 'c open'],
  ],
  [
    'go.mod',
    `module x\nrequire a.io/a v1.0.0\nrequire (\n\t"a.io/b" master\n\ta.io/c v1.0.0 // indirect\n\ta.io/d v0.0.0\n)
exclude (\n\ta.io/e v1.0.0\n)\nreplace a.io/d => ../d\nreplace a.io/a v1.0.0 => b.io/fork v1.0.1`,
    ['a.io/a', 'a.io/b open', 'a.io/c indirect', 'b.io/fork url indirect'],
  ],
  [
    'Cargo.toml',
    `[dependencies]\na = "1"\nb = "*"\nc = {package = "real", version = "1"}\nd = {path = "../d"}\ne.workspace = true
[target.'cfg(unix)'.dev-dependencies.f]\ngit = "https://acme.dev/f"\n[patch.crates-io]\ng = {git = "https://acme.dev/g"}`,
    ['a', 'b open', 'real', 'f url', 'g url indirect'],
  ],
  [
    'Gemfile',
    `source "https://rubygems.org"\ngem "a", "~> 7.1"\n# gem "no"\ngem 'b', require: false\ngem "c",\n  github: "acme/c"
git "https://acme.dev/x" do\n  gem "d"\nend\ngroup :test do\n  gem("e", ">= 1", "< 3")\nend\ngem "f", path: "f"\ngem "g", VERSION`,
    ['a', 'b open', 'c url', 'd url', 'e', 'g'],
  ],
  ['shop.gemspec', 's.add_dependency "a", ">= 1"\ns.add_development_dependency(%q<b>, ["~> 2"])', ['a open', 'b']],
  [
    'pom.xml',
    `<project xmlns="x"><properties><v>[1,)</v></properties><dependencies>
<dependency><groupId>g</groupId><artifactId>a</artifactId><version>\${v}</version>
<exclusions><exclusion><groupId>g</groupId><artifactId>no</artifactId></exclusion></exclusions></dependency>
<!-- <dependency><artifactId>no</artifactId></dependency> -->
<dependency><groupId>g</groupId><artifactId>&#98;</artifactId></dependency>
<dependency><groupId>g</groupId><artifactId>own</artifactId><version>\${project.version}</version></dependency></dependencies>
<build><plugins><plugin><artifactId>c</artifactId><version>1.0</version></plugin></plugins></build>
<repositories><repository><id>r</id><url>https://acme.dev</url></repository></repositories></project>`,
    ['g:a open', 'g:b', 'org.apache.maven.plugins:c', 'r url indirect'],
  ],
];

test.each(SAMPLES)('%s is read', async (path, text, expected) => expect(await read(path, text)).toEqual(expected));

test('a damaged manifest gives named dependencies or a syntax error, and nothing else', async () => {
  const damage = fc.tuple(fc.constantFrom(...SAMPLES), fc.nat(), fc.nat(40), fc.string({ maxLength: 4 }));
  await fc.assert(
    fc.asyncProperty(damage, async ([[path, text], place, cut, inserted]) => {
      const at = place % text.length;
      const result = await read(path, text.slice(0, at) + inserted + text.slice(at + cut)).catch((error) => error);
      if (!Array.isArray(result)) expect(result).toBeInstanceOf(SyntaxError);
      else expect(result.filter((name) => name.startsWith('undefined'))).toEqual([]);
    }),
    { numRuns: 3000 },
  );
});

test.each([
  ['pom.xml', '<!DOCTYPE p [<!ENTITY a "b">]><project>&a;</project>', /entities/],
  ['pom.xml', `<project>${'<a>'.repeat(5000)}${'</a>'.repeat(5000)}</project>`, /nested more than 100/],
  ['Cargo.toml', `a = ${'['.repeat(50_000)}`, /malformed/],
  ['package.json', `{"overrides":${'{"a":'.repeat(5000)}1${'}'.repeat(5001)}`, /nested more than 20/],
])('%s is refused past a limit (%#)', (path, text, cause) => expect(read(path, text)).rejects.toThrow(cause));

test('an install script is new only if the package had none before, whatever its version or place', () => {
  const lock = (packages) => JSON.stringify({ lockfileVersion: 3, packages });
  const script = { hasInstallScript: true };
  const before = lock({ 'node_modules/a': script, 'node_modules/b': {} });
  const after = lock({ '': script, 'node_modules/b/node_modules/a': script, 'node_modules/b': script });
  expect(newInstallScripts('package-lock.json', before, after)).toEqual(['b']);
  expect(newInstallScripts('package-lock.json', '{"lockfileVersion": 1, "dependencies": {"a": {}}}', after)).toEqual([
    'b',
  ]);
  const pnpm = 'packages:\n\n  /a@1.0.0:\n    dev: true\n\n  /@acme/b@1.0.0:\n    requiresBuild: true\n';
  expect(newInstallScripts('pnpm-lock.yaml', '', pnpm)).toEqual(['@acme/b']);
});
