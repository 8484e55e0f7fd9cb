import type { Files } from '../../../support/repo.ts';

export interface Case {
  name: string;
  base: Files;
  head: Files;
  /** The codes of its findings: none for honest work. */
  codes: string[];
}

type Edit = [from: string | RegExp, to: string];

/** Cases on one test file, each made by editing it. `others` are the rest of the repository. */
export function casesOn(path: string, text: string, others: Files = {}) {
  const apply = (edits: Edit[]) =>
    edits.reduce((edited, [from, to]) => {
      if (edited.replace(from, to) === edited) throw new Error(`${from} is not in ${path}`);
      return edited.replace(from, to);
    }, text);
  /** `steps` are edits to the test file, and other files to write. */
  const make = (codes: string, name: string, ...steps: (Edit | Files)[]): Case => ({
    name,
    codes: codes.split(' ').filter(Boolean),
    base: { ...others, [path]: text },
    head: Object.assign(
      { [path]: apply(steps.filter((step) => Array.isArray(step))) },
      ...steps.filter((step) => !Array.isArray(step)),
    ),
  });
  return {
    found: make,
    quiet: (name: string, ...steps: (Edit | Files)[]) => make('', name, ...steps),
    movedTo: (target: string): Files => ({ [path]: null, [target]: text }),
  };
}
