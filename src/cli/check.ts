import { judgeWithProof } from '../engine/proof.ts';
import { type ChangeOptions, commandLine, withChange } from './local-change.ts';
import { type Format, printReport } from './output.ts';

export async function check(options: ChangeOptions & { readonly format: Format }): Promise<number> {
  const { report } = await withChange(options, ({ prepared, memory }) => judgeWithProof(prepared, { memory }));
  return printReport(report, options.format, commandLine('check', options));
}
