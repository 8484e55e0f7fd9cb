import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { explainError } from '../errors.ts';
import { EXIT_CODES, FORMATS, tell } from './output.ts';

/** Runs the command line, and gives its exit code. Each command's code loads only when it is chosen. */
export async function run(argv: readonly string[]): Promise<number> {
  // A reader that closes the pipe early, as `head` does, is no failure.
  process.stdout.on('error', () => {});
  // Exiting, unlike dying of the signal, lets temporary folders be removed.
  for (const [signal, exitCode] of [
    ['SIGHUP', 129],
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)
    process.on(signal, () => process.exit(exitCode));

  let exitCode = 0;
  const program = new Command('guardrails')
    .description("Judges a change against the repository's .guardrails.yml, as the pull request will be judged.")
    .version(version)
    .showHelpAfterError('Add --help for the commands and their options.')
    .addHelpText('afterAll', '\nExit codes: 0 passes, 1 blocked, 2 could not judge.')
    .exitOverride();

  judging(program.command('check'))
    .summary('judge the change on this branch')
    .description(
      'Judges the change from its merge base. It never runs your code, and changes nothing in the repository.',
    )
    .addHelpText(
      'after',
      `
Examples:
  guardrails check                           this branch, with uncommitted work
  guardrails check --policy .guardrails.yml  the same, under an edited policy
  guardrails check --pr 42 --format json     a pull request, with its labels and reviews`,
    )
    .action(async (options) => {
      exitCode = await (await import('./check.ts')).check(options);
    });

  try {
    await program.parseAsync(argv);
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.error;
    tell(`guardrails: ${explainError(error)}`);
    return EXIT_CODES.error;
  }
}

function judging(command: Command): Command {
  return command
    .option('--base <ref>', "the branch to merge into (default: the remote's default branch, else main or master)")
    .option('--head <ref>', 'the commit to judge (default: HEAD, with uncommitted and untracked work)')
    .option('--policy <file>', "try this policy in place of the base branch's")
    .addOption(
      new Option('--pr <number|url>', 'judge this pull request, with GITHUB_TOKEN or the gh login').conflicts('prFile'),
    )
    .option('--pr-file <file>', 'take the title, description, labels and reviews from a JSON file')
    .addOption(new Option('--format <format>', 'how to print the report').choices(FORMATS).default('text'));
}
