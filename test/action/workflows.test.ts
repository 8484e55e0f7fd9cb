import { execFileSync } from 'node:child_process';
import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { parseAction } from '@actions/workflow-parser/actions/action-parser';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { filesIn, read, yamlBlocks } from '../support/pages.ts';
import { Repo } from '../support/repo.ts';

const action = parse(read('action.yml'));

const workflows = [
  ...filesIn('.github/workflows', '.yml').map((name) => ({ name, content: read(name) })),
  ...yamlBlocks.filter(({ content }) => /^jobs:/m.test(content)),
];

const problemsIn = ({ context }) => context.errors.getErrors().map(({ message }) => message);

async function problemsInWorkflow(file) {
  const parsed = parseWorkflow(file, new NoOperationTraceWriter());
  if (parsed.value) await convertWorkflowTemplate(parsed.context, parsed.value);
  return problemsIn(parsed);
}

test('GitHub’s parser accepts action.yml', () => {
  expect(
    problemsIn(parseAction({ name: 'action.yml', content: read('action.yml') }, new NoOperationTraceWriter())),
  ).toEqual([]);
});

test('every input reaches the action through env, and none is pasted into its script', () => {
  const [{ env, run }] = action.runs.steps;
  expect(Object.values(env)).toEqual(Object.keys(action.inputs).map((name) => `\${{ inputs.${name} }}`));
  expect(run).not.toContain('${{');
});

test('docs/action.md describes every input and output', () => {
  for (const name of Object.keys({ ...action.inputs, ...action.outputs }))
    expect(read('docs/action.md')).toContain(`| \`${name}\` `);
});

test('the parser is one that can object', async () => {
  expect(
    await problemsInWorkflow({ name: 'bad.yml', content: 'on: pull_request\njobs:\n  a:\n    step: []\n' }),
  ).not.toEqual([]);
});

describe.each(workflows)('$name', (file) => {
  test('is a workflow that GitHub’s parser accepts', async () => {
    expect(await problemsInWorkflow(file)).toEqual([]);
  });

  test('gives the action only inputs that it has', () => {
    const steps = Object.values(parse(file.content).jobs).flatMap((job) => job.steps ?? []);
    const given = steps
      .filter(({ uses }) => uses === './' || uses?.includes('/guardrails@'))
      .flatMap((step) => Object.keys(step.with ?? {}));
    expect(given.filter((name) => !action.inputs[name])).toEqual([]);
  });
});

describe('the release workflow', () => {
  const { steps } = parse(read('.github/workflows/release.yml')).jobs.release;
  const runStep = (id, repo, tag) =>
    execFileSync('bash', ['-e', '-c', steps.find((step) => step.id === id).run], {
      cwd: repo.dir,
      env: { ...process.env, GITHUB_REF_NAME: tag },
      stdio: 'pipe',
    });

  test('refuses a tag that is not the package’s version', () => {
    const repo = new Repo();
    repo.commit({ 'package.json': '{ "version": "1.2.0" }' });
    runStep('version', repo, 'v1.2.0');
    expect(() => runStep('version', repo, 'v1.3.0')).toThrow();
  });

  test('moves the major tag to each newest release, and never back', () => {
    const [origin, repo] = [new Repo(), new Repo()];
    repo.git('remote', 'add', 'origin', origin.dir);
    const release = (tag) => {
      const commit = repo.commit({ VERSION: tag });
      repo.git('tag', tag);
      runStep('major', repo, tag);
      return commit;
    };
    release('v1.9.0');
    const newest = release('v1.10.0');
    release('v1.9.1');
    const next = release('v2.0.0');
    expect(origin.git('rev-parse', 'v1', 'v2')).toBe(`${newest}\n${next}`);
  });
});
