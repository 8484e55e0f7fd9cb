import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs a program to its end, and gives the seconds that it took. Any exit code but the expected one is an error. */
export async function timed(program, args, { cwd, env, exitCode = 0 }) {
  const started = performance.now();
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - started) / 1000;
  if (code !== exitCode) throw new Error(`${program} ${args.join(' ')} exited with ${code}:\n${output.slice(-3000)}`);
  return { seconds, output };
}

export function median(values) {
  const sorted = values.toSorted((one, other) => one - other);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs two things in turn, each going first half of the time, after a round that warms the caches. */
export async function paired(pairs, one, other) {
  const rounds = [];
  for (let round = 0; round <= pairs; round++) {
    rounds.push(round % 2 ? [await one(), await other()] : [await other(), await one()].reverse());
  }
  const measured = rounds.slice(1);
  return {
    one: median(measured.map(([{ seconds }]) => seconds)),
    other: median(measured.map(([, { seconds }]) => seconds)),
    ratio: median(measured.map(([first, second]) => first.seconds / second.seconds)),
  };
}
