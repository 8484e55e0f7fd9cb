import { join } from 'node:path';

/**
 * @actions/core and @actions/github import their own HTTP stack whether or not it is used, and loading it is the
 * largest part of the action's start-up. Declaring those modules free of side effects lets esbuild leave them out.
 */
export const leanToolkit = {
  name: 'lean-toolkit',
  setup(build) {
    build.onResolve({ filter: /^\.\/(oidc-utils|platform|utils)\.js$/ }, ({ path, resolveDir }) =>
      /@actions[\\/](core|github)[\\/]lib$/.test(resolveDir)
        ? { path: join(resolveDir, path), sideEffects: false }
        : undefined,
    );
  },
};
