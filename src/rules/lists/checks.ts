import type { Rule } from '../rule.ts';

export const CHECKS_RULES: readonly Rule[] = [];
