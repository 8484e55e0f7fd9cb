import { pathToFileURL } from 'node:url';
import { defineConfig } from 'vitest/config';

/** Importing a `.wasm` or `.md` file gives what the bundler gives: the first one's address, the second one's text. */
const assets = {
  name: 'assets',
  enforce: 'pre',
  load: (id) => (id.endsWith('.wasm') ? `export default ${JSON.stringify(pathToFileURL(id).href)}` : undefined),
  transform: (text, id) => (id.endsWith('.md') ? `export default ${JSON.stringify(text)}` : undefined),
};

export default defineConfig({
  plugins: [assets],
  // @actions/workflow-parser ships source maps without their sources, and Vite warns of each.
  logLevel: 'error',
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['**/fixtures/**'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/setup.ts',
    server: { deps: { inline: [/\.wasm$/, /@actions\/workflow-parser/] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
