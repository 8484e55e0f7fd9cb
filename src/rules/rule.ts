import type * as z from 'zod';
import type { Change } from '../change/change.ts';
import type { RuleDeclaration } from '../policy/rule-settings.ts';

export interface Rule<Shape extends z.ZodRawShape = z.ZodRawShape> extends RuleDeclaration<Shape> {
  /** The command that runs it. The default is `check`. */
  readonly command?: 'prove';
  /** Cheap tricks that will not clear it, each one sentence. Agents are told these when it fails. */
  readonly shortcuts?: readonly string[];
  /** Throws `CannotJudge` when it cannot know. */
  check(change: Change, options: z.output<z.ZodObject<Shape>>): Promise<Outcome>;
}

/** Every text is plain, with user text quoted by `code()`. */
export interface Outcome {
  /** A few words on what was seen, with no full stop: "640 lines, limit 500". */
  readonly summary: string;
  /** Heads the findings, in place of the summary: "Too large to review: 640 lines, limit 500". */
  readonly headline?: string;
  readonly findings?: readonly Observation[];
  /** True when the rule could not apply. The summary then says why, or what the pull request will need. */
  readonly skipped?: boolean;
  /** Sentences on the limits of this result, such as the files that were judged by their path alone. */
  readonly notes?: readonly string[];
}

/** A finding, before the engine gives it a level. */
export interface Observation {
  /** Part of the contract: once released, it keeps its meaning. */
  readonly code: string;
  /** What was seen, and what is expected. */
  readonly message: string;
  /** The next step. The engine adds how to get the rule's waiver. */
  readonly fix: string;
  /** The default is `author`. */
  readonly fixer?: 'author' | 'maintainer';
  /**
   * By default a finding takes its rule's level. An `advisory` one only ever warns. A `binding` one always blocks,
   * and no label waives it.
   */
  readonly weight?: 'advisory' | 'binding';
  readonly path?: string;
  readonly line?: number;
  /**
   * Tells apart findings of one code in one file, such as a test's name, so that a waiver covers only those that the
   * maintainer saw. It should outlast edits elsewhere in the file. Only a hash of it is kept.
   */
  readonly subject?: string;
  readonly detail?: Detail;
}

/** Long help, which the comment folds. */
export interface Detail {
  readonly title: string;
  /** Shown as it is, in a fixed-width block. */
  readonly text: string;
  /** The same facts for programs. */
  readonly data?: Readonly<Record<string, unknown>>;
}

/** Infers the type of a rule's options from their schema. */
export function defineRule<Shape extends z.ZodRawShape>(rule: Rule<Shape>): Rule<Shape> {
  return rule;
}
