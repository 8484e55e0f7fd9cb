import { commits } from '../commits/rule.ts';
import { coverage } from '../coverage/rule.ts';
import { dependencies } from '../dependencies/rule.ts';
import { linkedIssue } from '../linked-issue/rule.ts';
import { mutation } from '../mutation/rule.ts';
import { patterns } from '../patterns/rule.ts';
import type { Rule } from '../rule.ts';
import { scanners } from '../scanners/rule.ts';
import { secrets } from '../secrets/rule.ts';
import { title } from '../title/rule.ts';

export const CHECKS_RULES: readonly Rule[] = [
  secrets,
  dependencies,
  patterns,
  scanners,
  coverage,
  mutation,
  title,
  commits,
  linkedIssue,
];
