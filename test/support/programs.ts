import { spawnSync } from 'node:child_process';

/** Whether a test has to be skipped for want of a program. In CI none is, so that a missing one fails. */
export function lacks(program: string, ...args: string[]) {
  return !process.env.CI && spawnSync(program, args).status !== 0;
}

export const lacksGo = () => lacks('go', 'version');
export const lacksPytest = () => lacks('/usr/bin/python3', '-c', 'import pytest');
