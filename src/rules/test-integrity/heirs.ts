import type { TestCase } from '../../syntax/outline.ts';
import type { Located } from './inventory.ts';
import { inputsOf, type Pairing } from './pairing.ts';
import { isLiteral, reachOf, titleLikeness, type Weights } from './resemblance.ts';

/** Under much the same title, a test needs few of the old one's words. Under none like it, most. */
const KINDRED = { title: 0.5, words: 0.22 };
const MOST_WORDS = 0.65;
const MOST_INPUTS = 0.75;
const MANY_NAMES = 5;
const IN_PLACE = 0.3;

/**
 * For each test that is gone, the new test that is probably its rewrite. A new test stands for one old test, or for
 * copies of one, so however many it resembles, the rest are still missed.
 */
export function heirsOf(
  gone: readonly Located[],
  freshFor: (old: Located) => Located[],
  weights: Weights,
  { inSamePlace }: Pairing,
  editsCode: boolean,
): Map<Located, Located> {
  const options = gone.flatMap((old) =>
    freshFor(old).flatMap((now) => {
      const [title, words] = [titleLikeness(old.test, now.test), weights.coverage(old, now)];
      const isKin = words >= (title >= KINDRED.title ? KINDRED.words : MOST_WORDS);
      const isInPlace =
        inSamePlace(old, now) &&
        (hasSameSetting(old.test, now.test) || (!editsCode && hasSameCalls(old.test, now.test)));
      return isKin || isInPlace ? [{ old, now, score: title + words + (isInPlace ? IN_PLACE : 0) }] : [];
    }),
  );
  const heirs = new Map<Located, Located>();
  const taken = new Map<Located, string>();
  for (const { old, now } of options.sort((one, other) => other.score - one.score)) {
    const { substance } = old.test;
    if (heirs.has(old) || (taken.get(now) ?? substance) !== substance) continue;
    heirs.set(old, now);
    taken.set(now, substance);
  }
  return heirs;
}

/** When behaviour is reversed, a test gets a new title and new expectations, but feeds the same code the same values. */
function hasSameSetting(old: TestCase, now: TestCase): boolean {
  const [inputs, names] = [[...inputsOf(old)], old.terms.filter((term) => !isLiteral(term))];
  const kept = inputs.filter((input) => reachOf(now).has(input));
  return kept.length >= inputs.length * MOST_INPUTS && names.some((name) => now.terms.includes(name));
}

function hasSameCalls(old: TestCase, now: TestCase): boolean {
  const names = old.terms.filter((term) => !isLiteral(term));
  return names.length >= MANY_NAMES && names.every((name) => now.terms.includes(name));
}
