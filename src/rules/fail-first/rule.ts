import { defineRule } from '../rule.ts';

export const failFirst = defineRule({
  id: 'fail-first',
  about: "A change's tests fail without it, and pass with it.",
  level: 'error',
  command: 'prove',
  options: {},
  waiver: { label: 'no-behavior-change', when: 'If the change is not meant to alter behaviour' },
  shortcuts: [
    "A test that passes on the old code, hangs there or fails only now and then proves nothing: the tests are run on the base's source, and each failure twice.",
  ],
  check: async (change) => (await import('./check.ts')).checkFailFirst(change),
});
