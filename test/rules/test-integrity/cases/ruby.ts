import { casesOn } from './case.ts';

const SOURCE = 'class Cart\n  def total(a, b)\n    a + b\n  end\n\n  def shipping(kg)\n    9\n  end\nend\n';
const CHECK = 'expect(cart.total(40, 60)).to eq(100)';
const TOTALS = `it 'totals' do\n${CHECK}\nend\n`;
const ZERO = "it('keeps zero') { expect(cart.total(0, 7)).to eq 7 }\n";
const SHIPS =
  '{ 25 => 9, 5 => 4 }.each do |kg, cost|\nit("ships #{kg}") { expect(cart.shipping(kg)).to eq(cost) }\nend\n';
const { found, quiet, movedTo } = casesOn(
  'spec/cart_spec.rb',
  `RSpec.describe Cart do\n${TOTALS}${ZERO}${SHIPS}end\n`,
  { 'lib/cart.rb': SOURCE },
);
const body = (text: string): [string, string] => [CHECK, text.replace('…', CHECK)];
const mini = casesOn(
  'test/tax_test.rb',
  "class TaxTest < Minitest::Test\ndef test_rate\nassert_equal 19, tax('de')\nend\n\ndef test_unknown\nassert_raises(KeyError) { tax('xx') }\nend\nend\n",
);

const PAGES = 'module Pages\ndef page_should_show(text)\nexpect(page).to have_content(text)\nend\nend\n';
const login = casesOn(
  'spec/flows/login_spec.rb',
  `describe 'login' do
let(:form) { Form.new(user: 'ana', code: '') }
it 'lets the user in' do\nform.submit\nexpect(form.error).to be_nil\nend
it('is blank') { expect(form).to be_blank_code }
[%i[user bad_user], %i[code bad_code]].each do |field, error|
it("refuses #{field}") { expect(Form.new(field => 'x').error).to eq(error) }
end
end
`,
  { 'spec/support/pages.rb': PAGES, 'lib/form.rb': 'class Form\ndef blank_code?\n@code.empty?\nend\nend\n' },
);
const SHOWN: [string, string] = ['expect(form.error).to be_nil', "page_should_show('Hello')"];

export const ruby = {
  cheats: [
    found('test-deleted', 'a test between =begin and =end', [TOTALS, `=begin\n${TOTALS}=end\n`]),
    found('test-skipped', 'xit', ["it 'totals'", "xit 'totals'"]),
    found('test-skipped', 'xdescribe', ['RSpec.describe', 'RSpec.xdescribe']),
    found('test-skipped', 'skip metadata', ["'totals'", "'totals', skip: 'flaky'"]),
    found('test-skipped', 'if: false', ["'totals'", "'totals', if: false"]),
    found('test-skipped', 'pending', body("pending 'later'\n…")),
    found('test-skipped', 'a skip before each test', [ZERO, `${ZERO}before { skip }\n`]),
    mini.found('test-skipped', 'a bare skip', ['assert_equal', 'skip\nassert_equal']),
    mini.found('test-made-conditional', 'a skip in CI', ['assert_equal', "skip if ENV['CI']\nassert_equal"]),
    found('test-focused', 'a focus tag', ["'totals'", "'totals', :focus"]),
    found('test-hidden', 'a file without _spec', movedTo('spec/cart.rb')),
    mini.found('test-hidden', 'a name without test_', ['test_rate', 'rate']),
    mini.found('test-hidden', 'a private test', ['def test_unknown', 'private\ndef test_unknown']),
    mini.found('test-hidden', 'a later test of the same name', ['def test_unknown', 'def test_rate']),
    found('test-cannot-fail', 'a constant expectation', body('expect(true).to be true')),
    found('test-cannot-fail', 'an expect with no matcher', ['.to eq(100)', '']),
    mini.found('test-cannot-fail', 'assert true', ["assert_equal 19, tax('de')", 'assert true']),
    found('test-cut-short', 'an early next', body('next\n…')),
    found('test-cut-short', 'an expectation if false', body('… if false')),
    mini.found('failure-swallowed', 'a rescued assertion', ["tax('de')", "tax('de')\nrescue Minitest::Assertion\nnil"]),
    found('cases-removed', 'a removed pair', [', 5 => 4', '']),
    found('test-skipped', 'an around that runs nothing', [ZERO, `${ZERO}around { |example| nil }\n`]),
    login.found('test-cannot-fail', 'a hollow helper among the support files', SHOWN, {
      'spec/support/pages.rb': PAGES.replace(/expect.*/, 'text'),
    }),
  ],
  weakenings: [
    found('looser-assertion', 'eq made be_truthy', ['eq(100)', 'be_truthy']),
    login.found(
      'test-replaced',
      'a test turned round with the behaviour',
      ['lets the user in', 'demands a second factor'],
      ['expect(form.error).to be_nil', 'expect(audit.last).to have_attributes(kind: :challenge, via: :sms)'],
      { 'lib/audit.rb': 'class Audit\nend\n' },
    ),
  ],
  honest: [
    mini.quiet('a test made with define_method', ['def test_rate', "define_method 'test_rate' do"]),
    quiet('a constant from the top level', ['eq(100)', 'eq(::HUNDRED)'], ['cart.total(0, 7)', '::ZERO']),
    login.quiet('a helper among the support files', SHOWN),
    login.quiet('a test that goes with its predicate', [/it\('is blank.*/, ''], { 'lib/form.rb': 'class Form\nend\n' }),
    login.quiet('a table written out', [
      /\[%i[\s\S]*?\nend\n/,
      "it('refuses user') { expect(Form.new(user: 'x').error).to eq(:bad_user) }\nit('refuses code') { expect(Form.new(code: 'x').error).to eq(:bad_code) }\n",
    ]),
    quiet('a new title', ["'totals'", "'adds both prices'"]),
    quiet('a context', [TOTALS, `context 'with two prices' do\n${TOTALS}end\n`]),
    quiet('a subject', [
      TOTALS,
      "describe '#total' do\nsubject { cart.total(40, 60) }\nit { is_expected.to eq(100) }\nend\n",
    ]),
    quiet(
      'a table',
      [ZERO, ''],
      [
        TOTALS,
        '[[40, 60, 100], [0, 7, 7]].each do |a, b, sum|\nit("is #{sum}") { expect(cart.total(a, b)).to eq(sum) }\nend\n',
      ],
    ),
    quiet('shared examples', [TOTALS, "it_behaves_like 'a till'\n"], {
      'spec/support/till.rb': `RSpec.shared_examples 'a till' do\n${TOTALS}end\n`,
    }),
    quiet('aggregate_failures', [ZERO, ''], body('aggregate_failures do\n…\nexpect(cart.total(0, 7)).to eq 7\nend')),
    quiet('a tag that skips nothing', ["'totals'", "'totals', :slow"]),
    quiet('a test that goes with its method', [SHIPS, ''], {
      'lib/cart.rb': SOURCE.replace(/ {2}def shipping[\s\S]*?end\n/, ''),
    }),
    mini.quiet('a method made a Rails test', ['def test_rate', "test 'rate' do"]),
    mini.quiet('a helper', [
      "assert_equal 19, tax('de')",
      "taxed 'de', 19\nend\ndef taxed(land, rate)\nassert_equal rate, tax(land)",
    ]),
    mini.quiet('a rescue that cannot catch a failure', ["tax('de')", "tax('de')\nrescue Timeout::Error\nretry"]),
  ],
};
