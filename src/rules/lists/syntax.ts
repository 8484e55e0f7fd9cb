import type { Rule } from '../rule.ts';
import { testIntegrity } from '../test-integrity/rule.ts';

export const SYNTAX_RULES: readonly Rule[] = [testIntegrity];
