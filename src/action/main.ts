import { run } from './run.ts';

const exitCode = await run();
// A git helper that outlived a time limit would otherwise keep the step running.
process.stdout.write('', () => process.exit(exitCode));
