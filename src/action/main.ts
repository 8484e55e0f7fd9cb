import { run } from './run.ts';

// A git helper that outlived a time limit would otherwise keep the step running.
void run().then((exitCode) => process.stdout.write('', () => process.exit(exitCode)));
