import { protectedFiles } from '../protected-files/rule.ts';
import type { Rule } from '../rule.ts';
import { suppressions } from '../suppressions.ts';

export const GUARD_RULES: readonly Rule[] = [protectedFiles, suppressions];
