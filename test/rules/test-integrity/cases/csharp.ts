import { casesOn } from './case.ts';

const SOURCE =
  'public class Cart {\n  public int Total(int a, int b) => a + b;\n  public int Shipping(int kg) => 9;\n}\n';
const CHECK = 'Assert.Equal(100, cart.Total(40, 60));';
const TOTALS = `[Fact] public void Totals() { ${CHECK} }`;
const ZERO = '[Fact] public void KeepsZero() => cart.Total(0, 7).Should().Be(7);';
const SHIPS =
  '[Theory] [InlineData(25, 9)] [InlineData(5, 4)] public void Ships(int kg, int cost) { Assert.Equal(cost, cart.Shipping(kg)); }';
const { found, quiet, movedTo } = casesOn(
  'Shop.Tests/CartTests.cs',
  `namespace Shop;\npublic class CartTests {\n${TOTALS}\n${ZERO}\n${SHIPS}\n}\n`,
  { 'Shop/Cart.cs': SOURCE },
);
const body = (text: string): [string, string] => [CHECK, text.replace('…', CHECK)];
const nunit = casesOn(
  'Shop.Tests/TaxTests.cs',
  `[TestFixture] public class TaxTests {
[Test] public void Rate() { Assert.That(Tax.Of("de"), Is.EqualTo(19)); }
static object[] Zones = { new object[] { "se", "north" }, new object[] { "it", "south" } };
[TestCaseSource(nameof(Zones))] public void Zone(string land, string zone) { Assert.AreEqual(zone, Tax.Zone(land)); }
}\n`,
);

export const csharp = {
  cheats: [
    nunit.found('test-skipped', "a project's own [Pending]", ['[Test]', '[Test, Pending]']),
    found('test-deleted', 'a deleted test', [TOTALS, '']),
    found('test-skipped', 'Skip', ['[Fact] public void Totals', '[Fact(Skip = "flaky")] public void Totals']),
    found('test-skipped', '#if false', [TOTALS, `#if false\n${TOTALS}\n#endif`]),
    nunit.found('test-skipped', '[Ignore] on the class', ['[TestFixture]', '[TestFixture, Ignore("later")]']),
    nunit.found('test-skipped', '[Explicit]', ['[Test]', '[Test] [Explicit]']),
    nunit.found('test-skipped', 'Assert.Inconclusive', ['Assert.That', 'Assert.Inconclusive(); Assert.That']),
    found('test-made-conditional', '#if on a symbol', [TOTALS, `#if SLOW\n${TOTALS}\n#endif`]),
    found('test-hidden', 'a removed [Fact]', ['[Fact] public void Totals', 'public void Totals']),
    found('test-hidden', 'a class that is not public', ['public class', 'internal class']),
    found('test-hidden', 'a file renamed to .txt', movedTo('Shop.Tests/CartTests.cs.txt')),
    found('test-cannot-fail', 'Assert.True(true)', body('Assert.True(true);')),
    found('test-cannot-fail', 'a Should with no matcher', ['.Be(7)', '']),
    nunit.found('test-cut-short', 'Assert.Pass', ['Assert.That', 'Assert.Pass(); Assert.That']),
    found('failure-swallowed', 'a caught Exception', body('try { … } catch (Exception e) { Console.WriteLine(e); }')),
    found('cases-removed', 'a removed InlineData', [' [InlineData(5, 4)]', '']),
    found('cases-removed', 'a skipped InlineData', ['(5, 4)', '(5, 4, Skip = "later")']),
    nunit.found('cases-removed', 'a row removed from a source', [', new object[] { "it", "south" }', '']),
  ],
  weakenings: [nunit.found('looser-assertion', 'EqualTo made Not.Null', ['Is.EqualTo(19)', 'Is.Not.Null'])],
  honest: [
    quiet('a new name', ['Totals()', 'Total_AddsBothPrices()']),
    quiet(
      'a theory',
      [ZERO, ''],
      [
        TOTALS,
        '[Theory] [InlineData(40, 60, 100)] [InlineData(0, 7, 7)] public void Adds(int a, int b, int sum) { Assert.Equal(sum, cart.Total(a, b)); }',
      ],
    ),
    quiet('MemberData', [
      '[Theory] [InlineData(25, 9)] [InlineData(5, 4)]',
      'public static TheoryData<int, int> Parcels => new() { { 25, 9 }, { 5, 4 } };\n[Theory] [MemberData(nameof(Parcels))]',
    ]),
    quiet('Shouldly', body('cart.Total(40, 60).ShouldBe(100);')),
    quiet(
      'an async test',
      ['void Totals', 'async Task Totals'],
      ['cart.Total(40, 60)', 'await cart.TotalAsync(40, 60)'],
    ),
    quiet(
      'a helper',
      body('Sums(40, 60, 100); }\nvoid Sums(int a, int b, int sum) { Assert.Equal(sum, cart.Total(a, b));'),
    ),
    quiet('a region and a trait', [TOTALS, `#region Totals\n[Trait("speed", "fast")] ${TOTALS}\n#endregion`]),
    quiet('a move to another folder', movedTo('Shop.Tests/Carts/Totals.cs')),
    quiet('a test that goes with its method', [SHIPS, ''], { 'Shop/Cart.cs': SOURCE.replace(/.*Shipping.*\n/, '') }),
  ],
};
