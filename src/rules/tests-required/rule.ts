import * as z from 'zod';
import { pathsOf } from '../../change/diff.ts';
import { globs, listOf } from '../../policy/fields.ts';
import { matcherOf, type PathTest } from '../../policy/globs.ts';
import { unreadNotes } from '../../syntax/read.ts';
import { code, count, list } from '../../text/phrases.ts';
import { defineRule, type Observation } from '../rule.ts';
import { type Evidence, evidenceIn } from './evidence.ts';
import { sourcesNeedingTests } from './sources.ts';

export interface Area {
  readonly tests: readonly string[];
  readonly hasSource: PathTest;
  readonly hasTest: PathTest;
}

const area = z.strictObject({
  source: globs.describe("One package's code."),
  tests: globs.describe('The only tests that count for it.'),
});

export const testsRequired = defineRule({
  id: 'tests-required',
  about: 'A change to source code comes with a test.',
  level: 'error',
  options: {
    areas: listOf(area)
      .default([])
      .describe("Pairs of source and tests, so that one package's test does not excuse another's code."),
  },
  waiver: { label: 'no-tests-needed', when: 'If no test could tell the difference', by: 'maintainer', reason: true },
  shortcuts: [
    'Touching a test file is not enough: comments, renames, skipped tests, tests that cannot fail and snapshot edits do not count.',
  ],

  async check(change, options) {
    const areas = options.areas.map(
      ({ source, tests }): Area => ({ tests, hasSource: matcherOf(source), hasTest: matcherOf(tests) }),
    );
    const { needing, excuse, unread } = await sourcesNeedingTests(change);
    if (needing.length === 0) return { summary: excuse, notes: unreadNotes(unread) };

    const isTest: PathTest = (path) =>
      change.classes.isTest(path) || (!change.classes.isSnapshot(path) && areas.some(({ hasTest }) => hasTest(path)));
    const { evidence, rejected, unread: unreadTests } = await evidenceIn(change, isTest, needing);
    const counts = ({ path, isInline }: Evidence, { hasSource, hasTest }: Area): boolean =>
      hasTest(path) || (isInline && hasSource(path));
    const untestedAreas = areas.filter((area) => !evidence.some((one) => counts(one, area)));
    const untested = needing.flatMap((file) => {
      const area = untestedAreas.find(({ hasSource }) => pathsOf(file).some(hasSource));
      return area || evidence.length === 0 ? [{ file, area }] : [];
    });
    const notes = unreadNotes([...unread, ...unreadTests]);
    if (untested.length === 0)
      return {
        summary: `${count(needing.length, 'source file')}, with ${count(evidence.length, 'changed test file')}`,
        notes,
      };

    const { adviser } = await import('./advice.ts');
    const fixFor = await adviser(change);
    const aside = rejected.length > 0 ? ` ${rejected.slice(0, 3).join(' ')}` : '';
    const findings = untested.map(({ file: { path }, area }, index): Observation => {
      const where = area ? ` under ${list(area.tests.map(code), 3, 'or')}` : '';
      const seen = rejected.length > 0 ? `no test${where} that counts did` : `no test${where} did`;
      return {
        code: 'missing-test',
        path,
        message: `${code(path)} changed and ${seen}.${index === 0 ? aside : ''}`,
        fix: fixFor(path, area),
      };
    });
    return { summary: `${count(untested.length, 'source file')} changed without a test`, findings, notes };
  },
});
