import type { Rule } from '../rule.ts';

export const PROVE_RULES: readonly Rule[] = [];
