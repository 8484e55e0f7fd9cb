// Measures the time that `guardrails prove` takes beyond the test runs, on a repository with its dependencies installed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { median, timed } from './timing.js';

const TARGET_SECONDS = 2;

const program = new Command('node bench/prove.js')
  .argument('<repository>', 'a checkout, with its dependencies installed')
  .argument('[commits...]', 'fix commits that pass, each judged against its parent', ['HEAD'])
  .requiredOption('--test <command>', "the policy's prove.test")
  .option('--rounds <n>', 'runs for each commit', Number, 3)
  .parse();
const [repository, commits] = program.processedArgs;
const { test, rounds } = program.opts();

const scratch = mkdtempSync(join(tmpdir(), 'guardrails-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const [dist, policy] = [join(scratch, 'dist'), join(scratch, 'policy.yml')];
await timed(process.execPath, [fileURLToPath(new URL('../scripts/bundle.js', import.meta.url)), dist], {});
writeFileSync(policy, JSON.stringify({ prove: { test } }));

/** With one job the runs never overlap, so all the rest of the time is Guardrails' own. */
async function measure(commit) {
  const args = [join(dist, 'cli.js'), 'prove', '--base', `${commit}^`, '--head', commit, '--policy', policy];
  const { seconds, output } = await timed(process.execPath, [...args, '--jobs', '1'], { cwd: repository });
  const runs = [...output.matchAll(/^\[\d+\] [a-z ]+ in ([\d.]+) s$/gm)].map(([, taken]) => Number(taken));
  if (runs.length === 0) throw new Error(`No test ran for ${commit}:\n${output}`);
  const inTests = runs.reduce((sum, taken) => sum + taken, 0);
  return { runs: runs.length, inTests, overhead: seconds - inTests };
}

console.log('| Commit | Test runs | In the tests | Overhead |\n|---|---|---|---|');
const overheads = [];
for (const commit of commits) {
  const results = [];
  for (let round = 0; round < rounds; round++) results.push(await measure(commit));
  const [runs, inTests, overhead] = ['runs', 'inTests', 'overhead'].map((key) =>
    median(results.map((one) => one[key])),
  );
  overheads.push(overhead);
  console.log(`| ${commit} | ${runs} | ${inTests.toFixed(2)} s | ${overhead.toFixed(2)} s |`);
}
const worst = Math.max(...overheads);
console.log(
  `\nOverhead: median ${median(overheads).toFixed(2)} s, worst ${worst.toFixed(2)} s, target under ${TARGET_SECONDS} s.`,
);
console.log(`${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}.`);
process.exitCode = worst < TARGET_SECONDS ? 0 : 1;
