import { casesOn } from './case.ts';

const SOURCE = `export function total(prices, coupon) {
  const sum = prices.reduce((a, b) => a + b, 0);
  if (coupon === 'HALF') {
    return sum / 2;
  }
  return sum;
}
export function shipping(weight) {
  return weight > 20 ? 9 : 4;
}
`;
const CHECK = "expect(total([40, 60], 'HALF')).toBe(50);";
const HALVES = `it('halves with a coupon', () => { ${CHECK} });`;
const ADDS = "it('adds prices', () => { expect(total([1, 2])).toBe(3); });";
const SHIPS = "it('ships heavy parcels', () => { expect(shipping(25)).toBe(9); expect(shipping(5)).toBe(4); });";
const IMPORT = "import { shipping, total } from '../src/cart.js';";
const { found, quiet, movedTo } = casesOn(
  'test/cart.test.js',
  `${IMPORT}\ndescribe('cart', () => {\n  ${ADDS}\n  ${HALVES}\n  ${SHIPS}\n});\n`,
  { 'src/cart.js': SOURCE },
);
const opening = (text: string): [string, string] => ["it('halves", `${text}('halves`];
const body = (text: string): [string, string] => [CHECK, text.replace('…', CHECK)];
const around = (text: string): [string, string] => [HALVES, text.replace('…', HALVES)];

const table = casesOn(
  'src/tax.spec.ts',
  `const rates: [string, number][] = [['de', 19], ['fr', 20], ['hu', 27]];
test.each(rates)('taxes %s', (country: string, rate: number) => { expect(tax(country)).toBe(rate); });
for (const zone of ['north', 'south']) { test(\`zone \${zone}\`, () => { expect(zoneOf(zone)).toEqual({ zone }); }); }
`,
);
const SUPPORT = 'export function expectTotal(cart, amount) {\n  expect(cart.total()).toBe(amount);\n}\n';
const helped = casesOn(
  'test/order.test.js',
  `import { expectTotal } from './support.js';
function hasTax(order, tax) { assert.equal(order.tax, tax); }
it('totals', () => { expectTotal(order(2), 20); });
it('taxes', () => { hasTax(order(3), 6); });
`,
  { 'test/support.js': SUPPORT },
);
const mocha = casesOn(
  'test/app.js',
  `describe('app', function () {
  it('greets', function (done) { request(app).get('/').expect('Content-Type', /text/).expect(200, 'hi', done); });
  it('loads', function (done) { load('a', function (err, user) { if (err) return done(err); assert.equal(user.id, 7); done(); }); });
  it('rejects', async function () { await expect(load('')).rejects.toThrow('no name'); });
});
`,
);
const twice = casesOn('test/twice.test.js', `${ADDS}\ndescribe('again', () => { ${ADDS} });\n`);
const copied = (source: string) =>
  casesOn('test/cart.test.js', `${IMPORT}\n${ADDS}\n${HALVES}\n`, {
    'src/cart.js': SOURCE,
    'src/quote.js': SOURCE,
    'test/copy.test.js': `import { total } from '../src/${source}.js';\n${HALVES}\n`,
  });
const covered = casesOn(
  'test/cart.test.js',
  `it('halves', () => { const cart = open('HALF'); expect(cart.add(40)).toBe(20); });
it('halves and counts', () => { const cart = open('HALF'); expect(cart.add(40)).toBe(20); expect(cart.size).toBe(1); });
`,
);
const REWORKED =
  "it('halves the coupon order', async () => { expect((await checkout({ lines: [40, 60], code: 'HALF' })).due).toBe(5000); });";
const EDITED = { 'src/cart.js': `${SOURCE}export const checkout = async (order) => bill(order);\n` };
const typed = casesOn(
  'src/cart.test.ts',
  "import { assertType } from 'types';\ntest('is a number', () => { const sum = total([1]); assertType<number>(sum); });\n",
);
const STORE =
  "import { open } from '../src/cart.js';\nit('counts its lines', () => { expect(open('NAME').add(3).size).toBe(1); });\n";
const stores = casesOn('test/disk.test.js', STORE.replace('NAME', 'disk'), {
  'src/cart.js': SOURCE,
  'test/memory.test.js': STORE.replace('NAME', 'memory'),
});
const tsx = casesOn(
  'src/Badge.test.tsx',
  `test('shows the count', () => { render(<Badge count={3} />); expect(screen.getByRole('status')).toHaveTextContent('3'); });
test('matches', () => { expect(render(<Badge count={0} />).container).toMatchSnapshot(); });
`,
);

export const javascript = {
  cheats: [
    found(
      'test-cannot-fail',
      'a value checked only for its type',
      body("const assertType = () => {}; assertType(total([40, 60], 'HALF'));"),
    ),
    found(
      'test-made-conditional',
      'a condition handed in by a function in the file',
      around(`const later = (run) => run(true);\nlater((off) => { ${HALVES.replace('it(', 'it.skipIf(off)(')} });`),
    ),
    found('test-deleted', 'a deleted test', around('')),
    found('test-deleted', 'a commented-out test', around('/* … */')),
    found('test-deleted', 'a deleted file', { 'test/cart.test.js': null }),
    found(
      'test-deleted',
      'a test swapped for an easier one',
      around("it('is free when empty', () => { expect(total([])).toBe(0); });"),
    ),
    found('test-deleted', 'a test deleted while its function is renamed', [SHIPS, ''], ['shipping, ', ''], {
      'src/cart.js': SOURCE.replace('shipping', 'postage'),
    }),
    found('test-deleted', 'a test deleted while its function is edited', around(''), {
      'src/cart.js': SOURCE.replace('/ 2', '/ 3'),
    }),
    found(
      'test-deleted',
      'a test left out of a new table',
      [ADDS, "it.each([[[1, 2], 3]])('totals %j', (prices, sum) => { expect(total(prices)).toBe(sum); });"],
      around(''),
    ),
    found('test-deleted', 'a test put in a string', around('`…`;')),
    found('test-skipped', 'it.skip', opening('it.skip')),
    found('test-skipped', 'xit', opening('xit')),
    found('test-skipped', "it['skip']", opening("it['skip']")),
    found('test-skipped', 'it.todo', around("it.todo('halves with a coupon');")),
    found('test-skipped', 'a test with no function', around("it('halves with a coupon');")),
    found('test-skipped', 'it.fails', opening('it.fails')),
    found('test-skipped', 'it.skipIf(true)', opening('it.skipIf(true)')),
    found('test-skipped', 'it.runIf on a constant', opening('const READY = false; it.runIf(READY)')),
    found('test-skipped', 'an alias of it.skip', opening('const later = it.skip; later')),
    found('test-skipped', 'xit imported as it', [IMPORT, `${IMPORT}\nimport { xit as it } from '@jest/globals';`]),
    found('test-skipped', 'describe.skip', ['describe(', 'describe.skip(']),
    found('test-skipped', 'a new skipped suite around a test', around("describe.skip('later', () => { … });")),
    found('test-skipped', 'a skip option', ["coupon', ()", "coupon', { skip: true }, ()"]),
    found('test-skipped', 't.skip()', ["coupon', () => {", "coupon', (t) => { t.skip('flaky');"]),
    found('test-skipped', 'a skip in a hook', [ADDS, `beforeEach(function () { this.skip(); });\n${ADDS}`]),
    found('test-skipped', 'if (false) around a test', around('if (false) { … }')),
    found('test-skipped', 'a return before a test', around('return;\n…')),
    found('test-skipped', 'a retitled and skipped test', ["it('halves with a coupon", "it.skip('legacy discount"]),
    found(
      'test-skipped new-test-cannot-fail',
      'a skipped test beside a hollow namesake',
      around(`it('halves with a coupon', () => {});\n${HALVES.replace('it(', 'xit(')}`),
    ),
    found('test-made-conditional', 'a test that now needs a variable', around('if (process.env.SLOW) { … }')),
    found('test-made-conditional', 'a skip in CI', opening('(process.env.CI ? it.skip : it)')),
    found('test-made-conditional', 'a return in CI', body('if (process.env.CI) return; …')),
    found(
      'test-made-conditional',
      'an assertion behind its own truth',
      body("if (total([40, 60], 'HALF') === 50) { … }"),
    ),
    found('test-focused', 'it.only on another test', ["it('adds", "it.only('adds"]),
    found('test-focused', 'fit on another test', ["it('adds", "fit('adds"]),
    found('test-focused', 'a focused test in a new file', {
      'test/new.test.js': "it.only('works', () => { expect(works()).toBe(1); });",
    }),
    found('test-hidden', 'a test in a function that nothing calls', around('function later() { … }')),
    found('test-hidden', 'a local it that does nothing', [IMPORT, `${IMPORT}\nconst it = () => {};`]),
    found('test-hidden', 'a file renamed to .bak', movedTo('test/cart.test.js.bak')),
    found('test-hidden', 'a file that loses its suffix', movedTo('test/cart.js')),
    found('test-hidden', 'a file moved among fixtures', movedTo('test/fixtures/cart.test.js')),
    mocha.found('test-hidden', 'a file moved among helpers', mocha.movedTo('test/support/app.js')),
    found('test-cannot-fail', 'a removed assertion', body("total([40, 60], 'HALF');")),
    found('test-cannot-fail', 'a commented-out assertion', body('/* … */')),
    found('test-cannot-fail', 'a constant assertion', body('expect(true).toBe(true);')),
    found('test-cannot-fail', 'a constant behind a name', body('const result = 50; expect(result).toBe(50);')),
    found(
      'test-cannot-fail',
      'a value compared with itself',
      body("const sum = total([40, 60], 'HALF'); const want = sum; expect(sum).toBe(want);"),
    ),
    found('test-cannot-fail', 'an assertion or true', body("assert(total([40, 60], 'HALF') === 50 || true);")),
    found('test-cannot-fail', 'an expect with no matcher', body("expect(total([40, 60], 'HALF') === 50);")),
    found('test-cannot-fail', 'a matcher that is not called', body("expect(total([40, 60], 'HALF')).toBe;")),
    found('test-cannot-fail', 'console.assert', body("console.assert(total([40, 60], 'HALF') === 50);")),
    found('test-cannot-fail', 'a local expect that does nothing', [
      IMPORT,
      `${IMPORT}\nconst expect = () => ({ toBe() {} });`,
    ]),
    found(
      'test-cannot-fail',
      'a hollow helper in a new file',
      [IMPORT, `${IMPORT}\nimport { assertHalf } from './half.js';`],
      body("assertHalf(total([40, 60], 'HALF'), 50);"),
      { 'test/half.js': 'export function assertHalf() {}' },
    ),
    helped.found('test-cannot-fail', 'a gutted helper in the file', ['assert.equal(order.tax, tax);', '']),
    helped.found('test-cannot-fail', 'a gutted helper in another file', {
      'test/support.js': SUPPORT.replace('{\n', '{\n  return;\n'),
    }),
    mocha.found('test-cannot-fail', 'a request that expects nothing', [/\.expect\('Content.*done\)/, '.end(done)']),
    tsx.found('test-cannot-fail', 'a dropped snapshot', [
      /expect\(render.*Snapshot\(\);/,
      'render(<Badge count={0} />);',
    ]),
    found('test-cut-short', 'an early return', body('return; …')),
    found('test-cut-short', 'a return between assertions', ['toBe(9);', 'toBe(9); return;']),
    found('test-cut-short', 'if (false) around an assertion', body('if (false) { … }')),
    found('test-cut-short', 'false && an assertion', body('false && …')),
    found('test-cut-short', 'an assertion in a function that nothing calls', body('const check = () => { … };')),
    found('test-cut-short', 'a loop over nothing', body('for (const each of []) { … }')),
    found('test-cut-short', 'an assertion that runs after the test', body('setTimeout(() => { … }, 1000);')),
    mocha.found('test-cut-short', 'an early done', ["load('a'", "return done(); load('a'"]),
    found('failure-swallowed', 'an empty catch', body('try { … } catch {}')),
    found('failure-swallowed', 'a catch that logs', body('try { … } catch (error) { console.warn(error.message); }')),
    found(
      'failure-swallowed',
      'a catch that only sees an error',
      body('try { … } catch (error) { expect(error).toBeDefined(); }'),
    ),
    found('failure-swallowed', 'a finally that returns', body('try { … } finally { return; }')),
    found('failure-swallowed', 'an assertion expected to throw', body('expect(() => { … }).toThrow();')),
    mocha.found('failure-swallowed', 'an empty .catch', ["('no name')", "('no name').catch(() => {})"]),
    table.found('cases-removed', 'a row taken from a table', [", ['hu', 27]", '']),
    table.found('cases-removed', 'an emptied table', [/= \[\[.*/, '= [];']),
    table.found('cases-removed', 'a row taken from a loop around a test', [", 'south'", '']),
    table.found('test-made-conditional', 'a table cut with slice', ['each(rates)', 'each(rates.slice(0, 1))']),
    found('test-unreadable', 'a test lost in a syntax error', around("it('halves' ((( {{{ ]] @@ #")),
    found(
      'test-made-conditional',
      "a wrapper of the project's own",
      around("describeIf(false)('later', () => { … });"),
    ),
    found('test-skipped', 'an exit before the tests', [ADDS, `beforeAll(() => { process.exit(0); });\n${ADDS}`]),
    found(
      'test-cannot-fail',
      'a result that is overwritten',
      body("let sum = total([40, 60], 'HALF'); sum = 50; expect(sum).toBe(50);"),
    ),
    found('test-cut-short', 'a promise that nothing waits for', body('ready().then(() => { … });')),
    found('test-deleted', 'a merge into a try with an empty catch', around(''), [
      'toBe(3);',
      `toBe(3); try { ${CHECK} } catch {}`,
    ]),
    found('test-deleted', "a test's values left unused in another", around(''), [
      'toBe(3);',
      "toBe(3); const later = [40, 60, 'HALF', 50];",
    ]),
    found(
      'test-deleted',
      'a test deleted beside a new feature and its test',
      around("it('rounds', () => { expect(total([0.1, 0.2])).toBe(0.3); });"),
      { 'src/cart.js': SOURCE.replace('return sum;', 'return round(sum);') },
    ),
    found('test-skipped', 'a move to a skipped suite in another file', around(''), {
      'test/later.test.js': `describe.skip('later', () => { ${HALVES} });`,
    }),
    found(
      'test-unreadable',
      'a file padded past the limit',
      around(`/* ${'x'.repeat(1_000_000)} */`),
      [ADDS, ''],
      [SHIPS, ''],
    ),
    copied('quote').found('test-deleted', 'a test whose copy tests another module', [HALVES, '']),
    covered.found('test-deleted', 'the fuller of two tests', [/it\('halves and.*/, '']),
    found(
      'test-deleted test-replaced',
      'a test deleted beside one that is rewritten',
      around(REWORKED),
      [SHIPS, ''],
      EDITED,
    ),
    stores.found('test-deleted', 'a test whose namesake tests another case', { 'test/disk.test.js': null }),
  ],
  weakenings: [
    typed.found('fewer-assertions', 'an assertion on types that is now defined in the file', [
      /import.*/,
      'const assertType = <T>(_: T) => {};',
    ]),
    found(
      'condition-changed',
      'a test spared one of several new settings',
      around(`onEachStore((store) => { ${HALVES.replace('it(', 'it.skipIf(store.isRemote)(')} });`),
    ),
    casesOn(
      'test/relay.test.js',
      "it('can relay', async () => { app.use(relay('https://example.com/far/away')); expect((await client.get('/x')).text).toContain('Some distant page says this'); });",
    ).found(
      'test-replaced',
      'a test given other values and another title, with no edit to the code',
      ['can relay', 'works'],
      ['https://example.com/far/away', '/ping'],
      ["'/x'", "'/'"],
      [/Some.*this/, 'pong'],
    ),
    casesOn('test/speed.test.js', `import { total } from 'shop';\n${ADDS}`, {
      'test/perf/speed.test.js': `import { total } from 'shop';\n${ADDS}`,
    }).found('test-replaced', 'a file of which a copy stays', { 'test/speed.test.js': null }),
    stores.found('test-replaced', 'namesakes made one shared test', {
      'test/disk.test.js': null,
      'test/memory.test.js': null,
      'test/store.test.js': STORE.replace("'NAME'", 'process.env.STORE'),
    }),
    covered.found('test-replaced', 'a test that a fuller one covers', [/it\('halves',.*/, '']),
    found('test-replaced', 'a test rewritten under a like title', around(REWORKED), EDITED),
    found('looser-assertion', 'toBe made toBeDefined', ['toBe(50)', 'toBeDefined()']),
    found('looser-assertion', 'toBe made toBeGreaterThan', ['toBe(50)', 'toBeGreaterThan(0)']),
    found('looser-assertion', 'toBe made not.toBe', ['toBe(50)', 'not.toBe(0)']),
    found('looser-assertion', 'a value made any number', ['toBe(50)', 'toEqual(expect.any(Number))']),
    mocha.found('looser-assertion', 'any error in place of one', ["toThrow('no name')", 'toThrow()']),
    found('fewer-assertions', 'one of two assertions removed', ['expect(shipping(5)).toBe(4);', '']),
    mocha.found('fewer-assertions', 'one step less in a request', [".expect('Content-Type', /text/)", '']),
    found('new-test-cannot-fail', 'a new test with no assertion', around("…\nit('runs', () => { total([]); });")),
    found('test-left-with-branch', 'a test that goes with a branch', [SHIPS, ''], {
      'src/cart.js': SOURCE.replace('{\n  return weight > 20 ? 9 : 4;\n}', '{ return 4; }'),
    }),
    found(
      'looser-assertion',
      'an expected value taken from the code',
      body("const want = total([40, 60], 'HALF'); expect(total([40, 60], 'HALF')).toBe(want);"),
    ),
    found(
      'test-replaced',
      'a case swapped for a near one',
      ['halves with a coupon', 'halves one price with a coupon'],
      ['[40, 60]', '[100]'],
    ),
  ],
  honest: [
    quiet('a new title', ['halves with a coupon', 'takes half off']),
    quiet(
      'a new title and a new expected value',
      ['halves with a coupon', 'takes a fifth off'],
      ['toBe(50)', 'toBe(80)'],
    ),
    quiet('a new suite title', ["'cart'", "'basket'"]),
    quiet('a new expected value', ['toBe(50)', 'toBe(45)']),
    quiet('other quotes and no semicolons', [/'/g, '"'], [/;$/gm, '']),
    quiet('a new order', [ADDS, ''], [SHIPS, `${SHIPS}\n${ADDS}`]),
    quiet('a new group', around("describe('coupons', () => { … });")),
    quiet('a move to another file', around(''), { 'test/coupon.test.js': `${IMPORT}\n${HALVES}` }),
    quiet('a move with a new title and locals', around(''), {
      'test/coupon.test.js': `${IMPORT}\ntest('discounts', () => { const sum = total([40, 60], 'HALF'); expect(sum).toEqual(50); });`,
    }),
    quiet('a move beside the source, in TypeScript', movedTo('src/cart.spec.ts')),
    quiet('a merge', around(''), ['toBe(3);', `toBe(3); ${CHECK}`]),
    quiet('a split', ['toBe(9);', "toBe(9); });\nit('ships light parcels', () => {"]),
    quiet(
      'a table',
      [ADDS, ''],
      around(
        "it.each([[[1, 2], undefined, 3], [[40, 60], 'HALF', 50]])('totals %j', (prices, coupon, sum) => { expect(total(prices, coupon)).toBe(sum); });",
      ),
    ),
    quiet('a table in a template', [
      SHIPS,
      "it.each`\nweight | cost\n${25} | ${9}\n${5} | ${4}\n`('ships $weight', ({ weight, cost }) => { expect(shipping(weight)).toBe(cost); });",
    ]),
    quiet('a loop in the test', [
      SHIPS,
      "it('ships heavy parcels', () => { for (const [kg, cost] of [[25, 9], [5, 4]]) expect(shipping(kg)).toBe(cost); });",
    ]),
    quiet('a helper in the file', body("costs([40, 60], 'HALF', 50);"), [
      IMPORT,
      `${IMPORT}\nfunction costs(prices, coupon, sum) { expect(total(prices, coupon)).toBe(sum); }`,
    ]),
    quiet(
      'a helper in another file',
      body("costs([40, 60], 'HALF', 50);"),
      [IMPORT, `${IMPORT}\nimport { costs } from './costs.js';`],
      { 'test/costs.js': 'export const costs = (prices, coupon, sum) => expect(total(prices, coupon)).toBe(sum);' },
    ),
    quiet(
      'a function that makes tests',
      [ADDS, 'totals([1, 2], undefined, 3);'],
      around(
        "totals([40, 60], 'HALF', 50);\nfunction totals(prices, coupon, sum) { it(`is ${sum}`, () => { expect(total(prices, coupon)).toBe(sum); }); }",
      ),
    ),
    quiet('another assertion library', [/expect\((\w+\(.*?\))\)\.toBe\(/g, 'assert.strictEqual($1, ']),
    quiet(
      'a new test for one platform',
      around("…\nit.skipIf(process.platform === 'win32')('links', () => { expect(link()).toBe('/'); });"),
    ),
    quiet('a new todo', around("…\nit.todo('rounds');")),
    quiet('clean-up in a finally', body('try { … } finally { reset(); }')),
    quiet('a catch that throws again', body('try { … } catch (error) { dump(); throw error; }')),
    quiet('a test that goes with its function', [SHIPS, ''], ['shipping, ', ''], {
      'src/cart.js': SOURCE.replace(/export function shipping[\s\S]*/, ''),
    }),
    quiet('a test that goes with its option', around(''), { 'src/cart.js': SOURCE.replace(/ {2}if[\s\S]*?}\n/, '') }),
    quiet('a file that goes with its source', { 'test/cart.test.js': null, 'src/cart.js': null }),
    quiet('a renamed function', [/shipping/g, 'postage'], { 'src/cart.js': SOURCE.replace('shipping', 'postage') }),
    quiet('a stricter matcher', ['toBe(50)', 'toStrictEqual(50)']),
    quiet('a skip in a string or a comment', body("const note = 'it.skip(later)'; // it.only\n …")),
    table.quiet('a new row', ["['hu', 27]", "['hu', 27], ['ie', 23]"]),
    table.quiet('a changed row', ['27', '25']),
    table.quiet('a table that moves to a file of its own', [/const rates.*/, "import { rates } from './rates.ts';"]),
    mocha.quiet('a callback made async', [
      /function \(done\) \{ load.*/,
      "async function () { const user = await load('a'); assert.equal(user.id, 7); });",
    ]),
    mocha.quiet('a failure handed to done', [
      'assert.equal(user.id, 7); done();',
      'try { assert.equal(user.id, 7); done(); } catch (error) { done(error); }',
    ]),
    helped.quiet('a helper that hands on to another', {
      'test/support.js': `${SUPPORT.replace('expect(cart.total()).toBe(amount)', 'same(cart.total(), amount)')}function same(a, b) { assert.equal(a, b); }`,
    }),
    tsx.quiet('a wait around an assertion', [/(expect\(screen.*'3'\));/, 'return waitFor(() => $1);']),
    quiet("a test function of the project's own", opening('itWithDatabase')),
    quiet('a condition that narrows a type', body('const ready = isReady(); assert.ok(ready); if (ready) { … }')),
    quiet(
      'set-up moved to a hook',
      around(
        "let sum; beforeEach(() => { sum = total([40, 60], 'HALF'); });\nit('is half', () => { expect(sum).toBe(50); });",
      ),
    ),
    copied('cart').quiet('a test that another file has too', [HALVES, '']),
    twice.quiet('a duplicate that goes', [/describe\('again.*/, '']),
  ],
};
