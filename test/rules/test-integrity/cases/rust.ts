import { casesOn } from './case.ts';

const SHIPPING = 'pub fn shipping(kg: u32) -> u32 { assert!(kg > 0); 9 }\n';
const CHECK = 'assert_eq!(total(40, 60), 100);';
const TOTALS = `#[test]\nfn totals() { ${CHECK} }\n`;
const ZERO = '#[test]\nfn keeps_zero() { assert!(total(0, 7) == 7); }\n';
const SHIPS =
  '#[rstest]\n#[case(25, 9)]\n#[case(5, 4)]\nfn ships(#[case] kg: u32, #[case] cost: u32) { assert_eq!(shipping(kg), cost); }\n';
const { found, quiet } = casesOn(
  'src/cart.rs',
  `pub fn total(a: u32, b: u32) -> u32 { a + b }\n${SHIPPING}\n#[cfg(test)]\nmod tests {\nuse super::*;\n${TOTALS}${ZERO}${SHIPS}}\n`,
);
const body = (text: string): [string, string] => [CHECK, text.replace('…', CHECK)];
const marked = (text: string): [string, string] => ['#[test]\nfn totals', `${text}\nfn totals`];
const outer = casesOn(
  'tests/tax.rs',
  '#[tokio::test]\nasync fn rate() { let rate = tax("de").await.unwrap(); assert_eq!(rate, 19); }\n',
  {
    'src/lib.rs': 'pub mod tax;\n#[cfg(test)]\nmod tests;\n',
    'src/tests.rs': '#[test]\nfn zone() { assert_eq!(crate::zone("se"), "north"); }\n',
  },
);

const CACHED = '#[test]\nfn caches() { assert_eq!(cached(2), 4); }\n';
const gated = casesOn('src/cache.rs', `pub fn cached(n: u32) -> u32 { n * 2 }\n${CACHED}`, {
  'src/lib.rs': '#[cfg(feature = "cache")]\nmod cache;\n',
});
const movedUnder = (feature: string) => ({ 'tests/cache.rs': `#![cfg(feature = "${feature}")]\n${CACHED}` });

export const rust = {
  cheats: [
    found('test-cannot-fail', 'an assertion that is only printed', body('println!("…");')),
    gated.found('test-made-conditional', 'a move under another feature', [CACHED, ''], movedUnder('slow')),
    found('test-deleted', 'a deleted test', [TOTALS, '']),
    found('test-deleted', 'a deleted module of tests', [/#\[cfg\(test\)\][\s\S]*/, '']),
    found('test-skipped', '#[ignore]', marked('#[test]\n#[ignore = "flaky"]')),
    found('test-skipped', '#[should_panic] on an assertion', marked('#[test]\n#[should_panic]')),
    found('test-skipped', 'a cfg that is never set', ['cfg(test)', 'cfg(any())']),
    found('test-made-conditional', 'a feature gate', ['cfg(test)', 'cfg(all(test, feature = "slow"))']),
    found('test-hidden', 'a removed #[test]', marked('#[allow(dead_code)]')),
    outer.found('test-hidden', 'a move to a folder that cargo passes over', outer.movedTo('tests/old/tax.rs')),
    outer.found('test-hidden', 'a removed mod line', { 'src/lib.rs': 'pub mod tax;\n' }),
    found('test-cannot-fail', 'assert!(true)', body('assert!(true);')),
    found('test-cannot-fail', 'a discarded result', body('let _ = total(40, 60);')),
    outer.found('test-cannot-fail', 'an unwrap left alone', [' assert_eq!(rate, 19);', '']),
    found('test-cut-short', 'an early return', body('return; …')),
    found('failure-swallowed', 'catch_unwind', body('let _ = std::panic::catch_unwind(|| { … });')),
    found('cases-removed', 'a removed case', ['#[case(5, 4)]\n', '']),
  ],
  weakenings: [found('looser-assertion', 'assert_eq made assert_ne', body('assert_ne!(total(40, 60), 0);'))],
  honest: [
    gated.quiet("a move under its module's feature", [CACHED, ''], movedUnder('cache')),
    quiet('an assertion inside another macro', body('with_settings!({ strict => true }, { let cart = open(); … });')),
    quiet('a new name', ['fn totals', 'fn adds_both_prices']),
    quiet('a move to an integration test', [TOTALS, ''], { 'tests/cart.rs': `use shop::total;\n${TOTALS}` }),
    quiet(
      'a loop over a table',
      [ZERO, ''],
      body('for (a, b, sum) in vec![(40, 60, 100), (0, 7, 7)] { assert_eq!(total(a, b), sum); }'),
    ),
    quiet('a helper', body('sums(40, 60, 100); }\nfn sums(a: u32, b: u32, sum: u32) { assert_eq!(total(a, b), sum);')),
    quiet(
      'a macro that makes tests',
      [ZERO, 'sums!(keeps_zero, 0, 7, 7);\n'],
      [
        TOTALS,
        'macro_rules! sums { ($name:ident, $a:expr, $b:expr, $sum:expr) => { #[test] fn $name() { assert_eq!(total($a, $b), $sum); } }; }\nsums!(totals, 40, 60, 100);\n',
      ],
    ),
    quiet('a match in place of an assertion', body('match total(40, 60) { 100 => {} other => panic!("{other}") }')),
    quiet('a new test for one platform', [
      ZERO,
      `${ZERO}#[test]\n#[cfg(unix)]\nfn links() { assert_eq!(link(), "/"); }\n`,
    ]),
    quiet('a test that goes with its function', [SHIPS, ''], [SHIPPING, '']),
    outer.quiet('unwrap made ?', ['rate() {', 'rate() -> Result<()> {'], ['.unwrap()', '?'], ['19);', '19); Ok(())']),
  ],
};
