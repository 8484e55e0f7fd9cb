import { behaviorPinned } from '../behavior-pinned/rule.ts';
import { failFirst } from '../fail-first/rule.ts';
import type { Rule } from '../rule.ts';
import { testsBite } from '../tests-bite/rule.ts';

export const PROVE_RULES: readonly Rule[] = [failFirst, behaviorPinned, testsBite];
