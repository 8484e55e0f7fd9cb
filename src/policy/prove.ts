import * as z from 'zod';
import { text } from './fields.ts';

export const proveSchema = z.strictObject({
  test: text.optional().describe('The command that runs the given test files, such as `node --test {files}`.'),
});

export type ProveSettings = z.output<typeof proveSchema>;
