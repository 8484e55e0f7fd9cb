/** The one finding of `prove` that never blocks: Guardrails could not make the experiment, whatever the author did. */
export const NOT_TRIED = { code: 'not-tried', weight: 'advisory' } as const;
