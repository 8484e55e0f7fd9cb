import type { Rule } from '../rule.ts';

export const GUARD_RULES: readonly Rule[] = [];
