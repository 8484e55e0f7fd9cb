import { characterization } from './characterization/rule.ts';
import { codeowners } from './codeowners.ts';
import { description } from './description/rule.ts';
import { diffSize } from './diff-size/rule.ts';
import { CHECKS_RULES } from './lists/checks.ts';
import { GUARD_RULES } from './lists/guard.ts';
import { PROVE_RULES } from './lists/prove.ts';
import { SYNTAX_RULES } from './lists/syntax.ts';
import { review } from './review.ts';
import type { Rule } from './rule.ts';
import { signOff } from './sign-off.ts';
import { testsRequired } from './tests-required/rule.ts';

/** Every rule, in the order of the report. */
export const RULES: readonly Rule[] = [
  diffSize,
  testsRequired,
  description,
  characterization,
  codeowners,
  ...SYNTAX_RULES,
  ...GUARD_RULES,
  ...PROVE_RULES,
  review,
  signOff,
  ...CHECKS_RULES,
];
