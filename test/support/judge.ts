import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { withChange } from '../../src/cli/local-change.ts';
import { judge } from '../../src/engine/judge.ts';
import { type Files, Repo, scratchFolder } from './repo.ts';

export interface Case {
  base?: Files;
  head?: Files;
  /** The base's `.guardrails.yml`, as text or as data. */
  policy?: string | object;
  /** The conversation, in the form of a `--pr-file`. */
  pr?: object;
}

export function repoFor({ base = {}, head = {}, policy }: Case) {
  const policyFile = policy ? { '.guardrails.yml': typeof policy === 'string' ? policy : stringify(policy) } : {};
  return Repo.withChange({ ...policyFile, ...base }, head);
}

export function prFile(pr: object) {
  const file = join(scratchFolder(), 'pr.json');
  writeFileSync(file, JSON.stringify(pr));
  return file;
}

/** Judges a repository's checked-out branch, and its uncommitted work, against `main`. `only` names one rule to run. */
export function judgeRepo(
  repo: Repo,
  { pr, only, ...judging }: { pr?: object; only?: string; [more: string]: unknown } = {},
) {
  return withChange({ cwd: repo.dir, base: 'main', prFile: pr && prFile(pr) }, ({ prepared }) =>
    judge({ ...prepared, rules: prepared.rules.filter(({ id }) => !only || id === only) }, judging),
  );
}

/** One rule's result on a real repository: the given one, or one built from the case. */
export async function judgeChange(ruleId: string, change: Case & { repo?: Repo }) {
  const { report } = await judgeRepo(change.repo ?? repoFor(change), { pr: change.pr, only: ruleId });
  const [result] = report.rules;
  if (!result) throw new Error(`${ruleId} is off, or is not a rule`);
  return result;
}

export const codesOf = (result) => result.findings.map((finding) => finding.code);
