import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Builds the product as it ships, away from node_modules. `.ci/run` checks that the committed dist/ is the same. */
export default function setup(project) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'guardrails-test-')));
  const product = join(scratch, 'product');
  execFileSync(process.execPath, ['scripts/bundle.js', join(product, 'dist')], { stdio: 'inherit' });
  cpSync('action.yml', join(product, 'action.yml'));
  project.provide('scratch', scratch);
  project.provide('product', product);
  return () => rmSync(scratch, { recursive: true, force: true });
}
