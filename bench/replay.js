// Times `guardrails replay` on a clone: node bench/replay.js <repository> [changes] [runs]
// It runs dist/cli.js, or the build that GUARDRAILS_CLI names.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const TARGET_SECONDS_FOR_200 = 10;
const [repository, last = '200', runs = '5'] = process.argv.slice(2);
if (!repository) {
  console.error('Usage: node bench/replay.js <path to a clone, such as expressjs/express> [changes] [runs]');
  process.exit(2);
}
const cli = resolve(process.env.GUARDRAILS_CLI ?? fileURLToPath(new URL('../dist/cli.js', import.meta.url)));

function timeOneRun() {
  const start = performance.now();
  const output = execFileSync(process.execPath, [cli, 'replay', '--last', last, '--format', 'json'], {
    cwd: repository,
    maxBuffer: 2 ** 30,
  });
  return { seconds: (performance.now() - start) / 1000, ...JSON.parse(output) };
}

const load = loadavg()[0].toFixed(1);
const results = Array.from({ length: Number(runs) }, timeOneRun).sort((one, other) => one.seconds - other.seconds);
const { seconds, changes, blocked, errors, policy } = results[results.length >> 1];
const target = (TARGET_SECONDS_FOR_200 * changes.length) / 200;
console.log(
  `${availableParallelism()} × ${cpus()[0]?.model}, Node ${process.versions.node}, load ${load} at the start`,
);
console.log(`${changes.length} changes under ${policy ?? 'the defaults'}: ${blocked} blocked, ${errors} not judged`);
console.log(
  `median ${seconds.toFixed(1)} s of ${results.map((result) => result.seconds.toFixed(1)).join(', ')}; target ${target} s`,
);
process.exitCode = seconds < target && errors === 0 ? 0 : 1;
