import type { Chain } from './chain.ts';
import type { Effect } from './language.ts';
import type { Node } from './node.ts';
import { Strength } from './outline.ts';

const NO_ERROR = /(?:not|never)\W?_?(?:to)?\W?_?(?:throw|raise)|nothing_?raised|no_?exception|not_?panic|nothrow/i;
const EXISTS =
  /defined|truthy|falsy|anything|exist|present|\bok$|(?:not|refute)\W?_?(?:to)?\W?_?(?:be)?\W?_?(?:null|nil|none|empty|zero|eq|same|strict|deep|$)|_ne!?$/i;
const PARTIAL =
  /contain|includ|match(?!.*snapshot)|regex|greater|less|above|below|least|most|close|almost|approx|within|delta|instance|kind_?of|type|starts?_?with|ends?_?with|property|subset|length|size|count|assert_?in$|\.an?$|be_an?$/i;
const ERROR = /throw|raise|reject|exception/i;
const ANY_ERROR = /^(?:\\?(?:Base)?Exception|Error|Throwable|StandardError)(?:\.class|::class)?$/;
const WILDCARD = /\b(?:expect\.any(?:thing)?\(|ANY\b|anything\b)/;

/** How much an assertion pins down. */
export function strengthOf(matcher: string, operands: readonly Node[]): Strength {
  const [first, second] = operands;
  if (NO_ERROR.test(matcher)) return Strength.runs;
  if (ERROR.test(matcher)) {
    const named = operands.some((node) => node.role !== 'function' && !ANY_ERROR.test(node.code));
    return named ? Strength.exact : Strength.partial;
  }
  if (EXISTS.test(matcher)) return Strength.exists;
  if (PARTIAL.test(matcher)) return Strength.partial;
  if (second) return WILDCARD.test(second.code) || first?.signs[0] === 'typeof' ? Strength.partial : Strength.exact;
  if (first?.inner.role === 'operation') return conditionStrength(first, true);
  return first && /(?:^|\.)assert!?$/.test(matcher) ? conditionStrength(first, true) : Strength.exact;
}

/** How much is pinned down by requiring a condition to be true, or to be false. */
export function conditionStrength(outer: Node, required: boolean): Strength {
  const node = outer.inner;
  const operator = node.role === 'operation' ? node.signs.join(' ') : '';
  const [left, right] = node.children;
  if (left && /^(?:!|not)$/.test(operator)) return conditionStrength(left, !required);
  if (left && right && /^(?:&&|and|\|\||or)$/.test(operator)) {
    const sides = [conditionStrength(left, required), conditionStrength(right, required)];
    const both = /&&|and/.test(operator) === required;
    return (both ? Math.max(...sides) : Math.min(...sides, Strength.partial)) as Strength;
  }
  if (/^(?:===?|is)$/.test(operator)) return required ? Strength.exact : Strength.exists;
  if (/^(?:!==?|is not)$/.test(operator)) return required ? Strength.exists : Strength.exact;
  if (operator) return Strength.partial;
  if (node.role !== 'call') return required ? Strength.exists : Strength.exact;
  return PARTIAL.test(node.code.split('(')[0] ?? '') ? Strength.partial : Strength.exact;
}

const ONE_OPERAND = /(?:^|\.)(?:assert|refute|ok)!?$|(?:true|false|null|nil|none|empty|truthy|falsy)$/i;

/** `assertEquals(expected, actual, message)` and its like: the message is not an operand. */
export function plainAssertion(matcher: string, args: readonly Node[]): Effect {
  if (!ONE_OPERAND.test(matcher)) return { kind: 'assert', matcher, operands: args.slice(0, 2) };
  const operand = args.find(({ role }) => role !== 'string') ?? args[0];
  return { kind: 'assert', matcher, operands: operand ? [operand] : [] };
}

/** `expect(actual).toBe(expected)` and its like, whose subject is the argument of the link at `start`. */
export function fluentAssertion(chain: Chain, start: number): Effect {
  const rest = chain.slice(start + 1);
  if (rest.length === 0) return { kind: 'nothing' };
  const subject = chain[start]?.args?.slice(0, 1) ?? [];
  const expected = rest.flatMap(({ args }) => args ?? []);
  return { kind: 'assert', matcher: rest.map(({ name }) => name).join('.'), operands: [...subject, ...expected] };
}

/** Whether a function from elsewhere is, by its name, one that asserts. */
export function soundsLikeAssertion(name: string): boolean {
  return /^_*(?:[Aa]ssert|[Ee]xpect|[Vv]erify|[Cc]heck|[Ss]hould|[Ee]nsure|[Aa]pprove)(?![a-z])|[a-z_](?:Snapshot|Golden|_snapshot|_golden)/.test(
    name,
  );
}
