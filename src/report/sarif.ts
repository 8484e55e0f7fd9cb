import type { Report } from '../engine/report.ts';

/** The report as a SARIF 2.1.0 log. */
export function sarifOf(report: Report): object {
  const results = report.rules.flatMap(({ id, findings }) =>
    findings.map(({ level, message }) => ({ ruleId: id, level, message: { text: message } })),
  );
  return { version: '2.1.0', runs: [{ tool: { driver: { name: 'Guardrails' } }, results }] };
}
