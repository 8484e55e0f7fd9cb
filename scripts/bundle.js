// Builds dist/. With a folder as its argument, it writes there instead.
import { chmod, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { leanToolkit } from './lean-toolkit.js';
import { noticesFor } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

await rm(outdir, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { cli: 'src/cli/main.ts', action: 'src/action/main.ts' },
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minify: true,
  legalComments: 'none',
  preserveSymlinks: true,
  loader: { '.wasm': 'file', '.md': 'text' },
  assetNames: 'grammars/[name]',
  chunkNames: '[name]-[hash]',
  // Bundled CommonJS libraries call require() for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
  plugins: [leanToolkit],
  metafile: true,
  logLevel: 'warning',
});
await writeFile(join(outdir, 'package.json'), '{ "type": "module" }\n');
await writeFile(join(outdir, 'NOTICES.txt'), await noticesFor(metafile, root));
await chmod(join(outdir, 'cli.js'), 0o755);
