import * as z from 'zod';
import { asBoolean, flag, oneOf, text } from './fields.ts';

export type Level = 'error' | 'warn' | 'off';
export type Waivers = 'maintainer' | 'second-maintainer';

/** What the policy has to know of a rule. */
export interface RuleDeclaration<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly id: string;
  /** One sentence on what it asks, for the schema and for lists of rules. */
  readonly about: string;
  /** The level when the policy names none. A rule that is `off` here blocks once it is given options. */
  readonly level: Level;
  /** Built from src/policy/fields.ts. Each has a default or is optional, and has a description. */
  readonly options: Shape;
  readonly waiver?: {
    readonly label: string;
    /** Opens the sentence that tells how to get the label: "If it cannot be split". */
    readonly when: string;
    readonly by?: Waivers;
    readonly reason?: boolean;
  };
}

export interface RuleSettings {
  readonly level: Level;
  readonly options: Readonly<Record<string, unknown>>;
  readonly waiver: Waiver | undefined;
}

export interface Waiver {
  readonly label: string;
  readonly when: string;
  readonly by: Waivers;
  readonly reason: boolean;
}

export const waiverFields = {
  by: oneOf(['second-maintainer', 'maintainer'])
    .optional()
    .describe('Who may apply the label. `maintainer` lets the author apply it too.'),
  reason: flag.optional().describe('Also take a line `<label>: <why>` in the description.'),
};

const level = z.preprocess((value) => (asBoolean(value) === false ? 'off' : value), oneOf(['error', 'warn', 'off']));

export interface WrittenRule {
  readonly level?: Level;
  readonly waiver?: { readonly label?: string; readonly by?: Waivers; readonly reason?: boolean };
}

/** A rule's value as a map: a level stands for `{ level }`, and `yes` or nothing at all for `{}`. */
export function asRuleMap(value: unknown): unknown {
  if (value === undefined || asBoolean(value) === true) return {};
  return typeof value === 'object' ? value : { level: asBoolean(value) === false ? 'off' : value };
}

export function ruleSchema(rule: RuleDeclaration): z.ZodType<WrittenRule> {
  const label = (rule.waiver ? text.default(rule.waiver.label) : text).describe('The label that waives this rule.');
  const waiver = z.preprocess(
    (value) => (typeof value === 'string' && typeof asBoolean(value) !== 'boolean' ? { label: value } : value),
    z.strictObject({ label, ...waiverFields }),
  );
  return z.strictObject({ level: level.optional(), ...rule.options, waiver: waiver.optional() }).describe(rule.about);
}

function defaultsOf({ options }: RuleDeclaration): WrittenRule {
  const defaults = Object.entries(options).map(([name, option]) => [name, z.parse(option, undefined)]);
  return Object.fromEntries(defaults.filter(([, value]) => value !== undefined));
}

export function settingsOf(
  rule: RuleDeclaration,
  written: WrittenRule | undefined,
  forAll: Omit<NonNullable<WrittenRule['waiver']>, 'label'>,
): RuleSettings {
  const { level, waiver, ...options }: WrittenRule = written ?? defaultsOf(rule);
  const label = waiver?.label ?? rule.waiver?.label;
  return {
    level: level ?? (written && rule.level === 'off' ? 'error' : rule.level),
    options,
    waiver:
      label === undefined
        ? undefined
        : {
            label,
            when: rule.waiver?.when ?? 'If the rule should not apply here',
            by: waiver?.by ?? forAll.by ?? rule.waiver?.by ?? 'second-maintainer',
            reason: waiver?.reason ?? forAll.reason ?? rule.waiver?.reason ?? false,
          },
  };
}
