import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { inject } from 'vitest';

export const cliPath = join(inject('product'), 'dist', 'cli.js');

/** Runs a program without blocking, so that a loopback server in this process can answer it. */
export function runProcess(program: string, args: string[], { cwd, env = {}, input = '' }) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  child.stdin.on('error', () => {}).end(input);
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
}

/** Runs the built command line in a folder. */
export function guardrails(cwd: string, args: string[], options = {}) {
  return runProcess(process.execPath, [cliPath, ...args], { cwd, ...options });
}
