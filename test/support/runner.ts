import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { parse } from 'yaml';
import { runProcess } from './cli.ts';
import { scratchFolder } from './repo.ts';

/** Runs the steps of the real action.yml on the built dist, as GitHub's runner would. */
export async function runAction({ eventName, event, token, inputs = {}, env = {}, workspace = scratchFolder() }) {
  const actionPath = inject('product');
  const action = parse(readFileSync(join(actionPath, 'action.yml'), 'utf8'));
  const temp = scratchFolder();
  const files = { GITHUB_EVENT_PATH: JSON.stringify(event), GITHUB_OUTPUT: '', GITHUB_STEP_SUMMARY: '', SCRIPT: '' };
  const paths = Object.fromEntries(Object.keys(files).map((name) => [name, join(scratchFolder(), name)]));
  for (const [name, contents] of Object.entries(files)) writeFileSync(paths[name], contents);

  const known = { 'github.token': token };
  for (const name of Object.keys(inputs)) if (!action.inputs[name]) throw new Error(`action.yml has no input ${name}`);
  for (const [name, input] of Object.entries(action.inputs))
    known[`inputs.${name}`] = String(inputs[name] ?? expand(input.default, known));

  const [step, ...otherSteps] = action.runs.steps;
  if (otherSteps.length > 0 || step.shell !== 'bash') throw new Error('this stand-in runs one bash step');
  writeFileSync(paths.SCRIPT, expand(step.run, known));
  const { code, stdout, stderr } = await runProcess(
    '/bin/bash',
    ['--noprofile', '--norc', '-eo', 'pipefail', paths.SCRIPT],
    {
      cwd: workspace,
      env: {
        ...paths,
        GITHUB_ACTIONS: 'true',
        GITHUB_ACTION_PATH: actionPath,
        GITHUB_EVENT_NAME: eventName,
        GITHUB_REPOSITORY: 'acme/shop',
        GITHUB_RUN_ID: '42',
        GITHUB_WORKSPACE: workspace,
        RUNNER_TEMP: temp,
        ...env,
        ...Object.fromEntries(Object.entries(step.env).map(([name, value]) => [name, expand(value, known)])),
      },
    },
  );

  const written = readFileSync(paths.GITHUB_OUTPUT, 'utf8');
  for (const name of Object.keys(action.outputs)) known[`steps.${step.id}.outputs.${name}`] = outputIn(written, name);
  const outputs = Object.fromEntries(
    Object.entries(action.outputs).map(([name, { value }]) => [name, expand(value, known)]),
  );
  const summary = readFileSync(paths.GITHUB_STEP_SUMMARY, 'utf8');
  const log = stdout + stderr;
  return {
    code,
    log,
    outputs,
    summary,
    temp,
    report: outputs.report && JSON.parse(outputs.report),
    commands: commandsIn(log),
  };
}

function expand(text: string, known) {
  return text.replace(/\${{\s*(.*?)\s*}}/g, (_, name) => {
    if (!(name in known)) throw new Error(`this stand-in cannot evaluate ${name}`);
    return known[name];
  });
}

function outputIn(file: string, name: string) {
  const match = new RegExp(`^${name}(?:=(.*)|<<(.+)\\n([^]*?)\\n\\2)$`, 'm').exec(file);
  return match?.[1] ?? match?.[3] ?? '';
}

/** The workflow commands that the runner would obey. */
function commandsIn(log: string) {
  const commands = [];
  let resume;
  for (const line of log.split(/\r\n?|\n/)) {
    const match = /^\s*::([^\s:]+)(?: (.*?))?::(.*)$/.exec(line) ?? /##\[(\S+?)(?: (.*?))?](.*)$/.exec(line);
    if (!match) continue;
    const [, name, properties, message] = match;
    if (resume) resume = name === resume ? undefined : resume;
    else if (name === 'stop-commands') resume = message;
    else {
      const pairs = (properties?.split(',') ?? []).map((pair) => pair.split(/=(.*)/, 2).map(decodeURIComponent));
      commands.push({ name, ...Object.fromEntries(pairs), message: decodeURIComponent(message) });
    }
  }
  if (resume) throw new Error('workflow commands were left switched off');
  return commands;
}
