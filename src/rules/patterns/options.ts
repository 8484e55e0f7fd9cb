import * as z from 'zod';
import { globs, listOf, text } from '../../policy/fields.ts';
import { regex } from '../../policy/regex.ts';

const LONGEST_PATTERN = 2000;

const pattern = text
  .refine((source) => source.length <= LONGEST_PATTERN, 'is longer than 2,000 characters. Shorten it.')
  .refine(
    isBalanced,
    'has a bracket that is never closed or opened. A pattern is a whole piece of code: `fetchUser($X)`.',
  );

const forbidden = z
  .strictObject({
    id: text.describe('A name for this entry, shown in its findings.'),
    pattern: pattern.optional().describe('Code to match by its structure. `$X` is any one piece, `$$$` any number.'),
    regex: regex.optional().describe('A regular expression, in RE2 syntax, to match within a line.'),
    paths: globs.optional().describe('The files to search. Unset, all but generated files.'),
    message: text.optional().describe('What to do instead.'),
  })
  .refine(
    (entry) => (entry.pattern === undefined) !== (entry.regex === undefined),
    'needs either `pattern` or `regex`, and not both.',
  );

export type Forbidden = z.output<typeof forbidden>;

export const patternOptions = { forbid: listOf(forbidden).default([]).describe('The code that a change may not add.') };

/** Catches the usual slip without loading a grammar. A regular expression or a comment may hold any bracket. */
function isBalanced(source: string): boolean {
  const bare = source.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|`[^`]*`/g, '');
  return (
    /[/#]/.test(bare) ||
    ['()', '[]', '{}'].every(([open = '', close = '']) => bare.split(open).length === bare.split(close).length)
  );
}
