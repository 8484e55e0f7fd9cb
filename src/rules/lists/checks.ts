import { commits } from '../commits/rule.ts';
import { dependencies } from '../dependencies/rule.ts';
import { linkedIssue } from '../linked-issue/rule.ts';
import type { Rule } from '../rule.ts';
import { secrets } from '../secrets/rule.ts';
import { title } from '../title/rule.ts';

export const CHECKS_RULES: readonly Rule[] = [secrets, dependencies, title, commits, linkedIssue];
