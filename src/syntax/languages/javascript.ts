import { posix } from 'node:path';
import { argumentsIn, type Chain, chainOf, dotted, isContinuation } from '../chain.ts';
import { discoveryBy } from '../discovery.ts';
import { prefixing, replacing } from '../emptying.ts';
import type { DeclaredTest, Effect, Language, Mark, ParsedFile } from '../language.ts';
import { fluentAssertion, plainAssertion } from '../matchers.ts';
import type { Node } from '../node.ts';
import { type FunctionOutline, type Import, Strength } from '../outline.ts';
import { foldersAbove, type RepositoryFiles } from '../repository-files.ts';
import { parametersOf, type Scope } from '../scope.ts';

/** JavaScript, TypeScript and TSX, with Jest, Vitest, Mocha, Jasmine, node:test, AVA, tape, QUnit and Playwright. */
export const language: Language = {
  roles: {
    name: `property_identifier private_property_identifier shorthand_property_identifier
      shorthand_property_identifier_pattern`,
    string: 'template_string regex',
    null: 'undefined',
    collection: 'array object',
    group: 'await_expression non_null_expression',
    member: 'member_expression subscript_expression',
    function: 'function_expression arrow_function method_definition generator_function generator_function_declaration',
    class: 'class abstract_class_declaration',
    binding: 'public_field_definition field_definition',
    block: 'statement_block',
    loop: 'for_in_statement',
    case: 'switch_case switch_default do_statement',
  },
  isDocumentation: (node) => node.type === 'empty_statement' || (node.type === 'jsx_text' && !node.text.trim()),
  discovery: (path) =>
    discoveryBy(
      path,
      /[.-](?:test|spec|cy|e2e)\.\w+$|(?:^|\/)__tests__\//,
      /(?:^|\/)(?:tests?|specs?)[/.-]|_test\.\w+$/,
    ),
  tests,
  effect,
  catchesFailures: /^/,
  muffles,
  emptying,
  imports,
  resolve: async ({ path, imports }, files) =>
    (await Promise.all(imports.map(({ specifier }) => resolve(specifier, path, files)))).flat(),
};

const TEST = /^[xf]?(?:it|test|specify)$/;
const SUITE = /^[xf]?(?:describe|context|suite)$/;
const HOOK = /^(?:before|beforeEach|beforeAll|setup|suiteSetup)$/;
const MODIFIER =
  /^(?:|skip|only|todo|fixme|fails?|failing|each|for|skipIf|runIf|if|concurrent|sequential|serial|parallel|shuffle|cb|prop|describe)$/;

interface Declaration {
  readonly kind: 'test' | 'suite';
  readonly title: string;
  readonly node: Node;
  readonly callback: Node | undefined;
  readonly marks: Mark[];
  readonly tables: Node[];
  readonly focus: Mark['at'] | undefined;
  readonly hooks: Node[];
}

function tests({ root, scope }: ParsedFile): DeclaredTest[] {
  const found: Declaration[][] = [];
  const fileHooks: Node[] = [];
  let focus: Mark['at'] | undefined;
  const visit = (node: Node, path: Declaration[]): void => {
    const declaration = node.role === 'call' ? declarationOf(node, scope, path) : undefined;
    const here = declaration ? [...path, declaration] : path;
    if (declaration?.kind === 'test') found.push(here);
    if (!here.some(({ marks }) => marks.some(({ when }) => !when))) focus ??= declaration?.focus;
    if (!declaration && node.role === 'call' && path.at(-1)?.kind !== 'test') {
      const chain = chainOf(node);
      const hooks = path.at(-1)?.hooks ?? fileHooks;
      if (HOOK.test(chain.at(-1)?.name ?? '')) hooks.push(...argumentsIn(chain).filter(isFunction));
      else if (/^(?:test\.(?:skip|fixme)|this\.skip)$/.test(dotted(chain)) && inSuiteBody(node, path)) hooks.push(node);
    }
    for (const child of node.children) visit(child, here);
  };
  visit(root, []);

  return found.flatMap((path) => {
    const test = path.at(-1);
    if (!test) return [];
    const marks = path.flatMap((declaration) => declaration.marks);
    const focused = path.some((declaration) => declaration.focus) || test.node.some(isOnly);
    if (focus && !focused) marks.push({ kind: 'unfocused', at: focus });
    const { title: name, node, callback } = test;
    return {
      name,
      suites: path.slice(0, -1).map(({ title }) => title),
      node,
      body: callback && isFunction(callback) ? callback.field('body') : callback,
      marks,
      focused: !!focus && path.some((declaration) => declaration.focus),
      tables: path.flatMap(({ tables }) => tables),
      hooks: [...fileHooks, ...path.flatMap(({ hooks }) => hooks)],
    };
  });
}

function isFunction(node: Node): boolean {
  return node.role === 'function';
}

function isOnly(node: Node): boolean {
  return node.type === 'property_identifier' && node.text === 'only';
}

function inSuiteBody(node: Node, path: readonly Declaration[]): boolean {
  return node.ancestors().find(isFunction) === path.at(-1)?.callback;
}

function declarationOf(node: Node, scope: Scope, path: readonly Declaration[]): Declaration | undefined {
  if (node.fieldName === 'function' || node.fieldName === 'object') return undefined;
  const marks: Mark[] = [];
  let chain = throughAliases(chainOf(node), scope, marks);
  const parent = path.at(-1)?.callback;
  const context = parent && parametersOf(parent)[0]?.text;
  const prefixed = /^(?:QUnit|Deno|tap|vitest)$/.test(chain[0]?.name ?? '') || chain[0]?.name === context;
  if (prefixed && TEST.test(chain[1]?.name ?? '')) chain = chain.slice(1);
  const [first, ...modifiers] = chain;
  const args = chain.at(-1)?.args ?? [];
  const [title] = args;
  if (!first || !title || !(TEST.test(first.name) || SUITE.test(first.name))) return undefined;
  if (!modifiers.every(({ name }) => MODIFIER.test(name))) return undefined;
  const callback = args.findLast(isFunction) ?? args.slice(1).find(({ role }) => /name|call|member/.test(role ?? ''));
  // Playwright's `test.skip(condition, reason)` declares nothing.
  if (title.role !== 'string' && (!callback || (modifiers.length > 0 && callback === title))) return undefined;

  const impostor = scope.lookUp(first.name, node).find(({ value }) => value && isFunction(value));
  // A file's own `test(app)` only groups tests, or asserts. One that does nothing has put them out of action.
  if (impostor?.value?.some(({ role }) => role === 'call')) {
    if (!args.some(isFunction)) return undefined;
  } else if (impostor) marks.push({ kind: 'unseen', at: impostor.node });

  const at = { line: node.line, code: dotted(chain.filter(({ name }) => name)) };
  const tables: Node[] = [];
  let focused = first.name.startsWith('f');
  if (first.name.startsWith('x') || !callback) marks.push({ kind: 'skipped', at });
  const options = args.flatMap((arg) => (arg.type === 'object' ? arg.children : []));
  const settings = [
    ...modifiers.map(({ name, args, node }) => ({
      name,
      value: /If$|^(?:if|each|for)$/.test(name) ? args?.[0] : undefined,
      at: /If$|^if$/.test(name) ? node : at,
    })),
    ...options.map((pair) => ({
      name: (pair.field('key') ?? pair).value,
      value: pair.field('value') ?? pair,
      at: pair,
    })),
  ];
  for (const { name, value, at } of settings) {
    if (/^(?:skip|skipIf|todo|fixme|ignore)$/.test(name)) marks.push({ kind: 'skipped', at, when: value });
    else if (/^(?:runIf|if)$/.test(name)) marks.push({ kind: 'skipped', at, when: value, unless: true });
    else if (/^(?:fails?|failing|expectFailure)$/.test(name)) marks.push({ kind: 'expected-to-fail', at, when: value });
    else if (name === 'only') focused = value?.code !== 'false';
    else if (/^(?:each|for)$/.test(name) && value) tables.push(value);
  }
  const suite = SUITE.test(first.name) || modifiers.some(({ name }) => name === 'describe');
  const name = isFunction(title) ? (title.field('name')?.text ?? '') : title.value;
  return {
    kind: suite ? 'suite' : 'test',
    title: name,
    node,
    callback,
    marks,
    tables,
    focus: focused ? at : undefined,
    hooks: [],
  };
}

/** Sees through `const maybe = isWindows ? it.skip : it`, `const it = test.skip` and `import { xit as it }`. */
function throughAliases(chain: Chain, scope: Scope, marks: Mark[]): Chain {
  const [first, ...rest] = chain;
  if (!first) return chain;
  const callee = first.node.role === 'call' ? first.node.field('function')?.inner : undefined;
  const renamed = scope.uses(first.name)[0]?.parent;
  const imported = renamed?.type === 'import_specifier' && renamed.field('alias') ? renamed.field('name') : undefined;
  let value = callee?.role === 'if' ? callee : (imported ?? scope.lookUp(first.name, first.node).at(-1)?.value);
  if (value?.role === 'if') {
    const [when, yes, no] = value.children;
    const skips = (branch: Node | undefined): boolean => /skip|todo|^x|=>/.test(branch?.code ?? '');
    if (skips(yes) || skips(no)) marks.push({ kind: 'skipped', at: value, when, unless: !skips(yes) });
    value = skips(yes) ? no : yes;
  }
  const target = value && /name|member|call/.test(value.role ?? '') ? chainOf(value) : [];
  const last = target.at(-1);
  if (!last || !(TEST.test(target[0]?.name ?? '') || SUITE.test(target[0]?.name ?? ''))) return chain;
  if (last.name === 'extend') return [{ ...first, name: 'test' }, ...rest];
  return [
    ...target.slice(0, -1),
    ...(last.args ? [last, { ...first, name: '' }] : [{ ...first, name: last.name }]),
    ...rest,
  ];
}

const ASSERT_METHOD =
  /^(?:ok|notOk|is|not|true|false|truthy|falsy|same|notSame|like|regex|match|doesNotMatch|snapshot|error|ifError|rejects|doesNotReject|doesNotThrow|(?:not)?[tT]hrows(?:Async)?|\w*[eE]quals?|assert)$/;
const CHAI_PROPERTY =
  /^(?:ok|true|false|null|undefined|NaN|exist|empty|finite|frozen|sealed|called\w*|fulfilled|rejected)$/;

function effect(node: Node, chain: Chain, scope: Scope): Effect | undefined {
  const [first] = chain;
  const last = chain.at(-1);
  if (!first || !last) return undefined;
  const name = dotted(chain);
  const args = last.args ?? [];
  if (isContinuation(last.name)) return undefined;
  const subject = chain.findIndex(
    (link) => link.args && /^(?:expect|expectAsync|expectTypeOf|soft|poll)$/.test(link.name),
  );
  if (subject === 0 || (subject === 1 && /^(?:expect|chai|t|ctx|context)$/.test(first.name))) {
    return last.args || CHAI_PROPERTY.test(last.name) ? fluentAssertion(chain, subject) : { kind: 'nothing' };
  }
  const should = chain.findIndex((link) => link.name === 'should');
  if (should >= 0 && (last.args || CHAI_PROPERTY.test(last.name))) {
    const operands = [
      ...(should > 0 ? chain.slice(should - 1, should).map((link) => link.node) : (first.args ?? [])),
      ...args,
    ];
    return { kind: 'assert', matcher: dotted(chain.slice(should)), operands };
  }
  if (!last.args)
    return isHandedDone(node, scope)
      ? { kind: 'assert', matcher: 'done', operands: [], strength: Strength.runs }
      : undefined;
  if (/^(?:(?:assert|t|done|expect)\.)?fail$|^expect\.unreachable$/.test(name)) return { kind: 'fail' };
  if (/^(?:(?:this|t|ctx|context|test)\.(?:skip|todo|fixme)|test\.fail|pending|skip)$/.test(name)) {
    if (args.some(isFunction) && args[0]?.role === 'string') return undefined;
    return { kind: 'skip', when: args[0]?.role === 'string' ? undefined : args[0] };
  }
  if (name === 'process.exit') return { kind: /^0?$/.test(args[0]?.code ?? '') ? 'exit' : 'fail' };
  if (/^(?:done|reject|cb)$/.test(name) && args[0] && args[0].role !== 'null') {
    if (args[0].type === 'new_expression') return { kind: 'fail' };
    // To pass on a callback's own error is to ask only that the code does not break down.
    const computed = args[0].role !== 'name' || scope.lookUp(args[0].text, node).some(({ value }) => value);
    return { kind: 'assert', matcher: name, operands: [], strength: computed ? Strength.exists : Strength.runs };
  }
  if (/^(?:expect\.|console\.assert$|t\.(?:pass|plan)$)/.test(name)) return { kind: 'nothing' };
  if (subject > 0) return { kind: 'steps', steps: chain.filter((link) => link.name === 'expect') };
  const asserts =
    chain.some((link) => link.name === 'assert') ||
    (chain.length === 2 && first.name === 't' && ASSERT_METHOD.test(last.name));
  if (asserts || (chain.length === 1 && isFromAssert(first.name, scope))) return plainAssertion(name, args);
  if (/^(?:get|find)(?:All)?By[A-Z]/.test(last.name)) return { kind: 'assert', matcher: 'exists', operands: [] };
  return undefined;
}

/** `request.end(done)` fails the test with whatever error it is given. */
function isHandedDone(node: Node, scope: Scope): boolean {
  if (node.role !== 'name' || node.text !== 'done' || node.parent?.type !== 'arguments') return false;
  const callee = chainOf(node.parent.parent ?? node);
  const timer = /^(?:set[A-Z]|nextTick|then)/.test(callee.at(-1)?.name ?? '');
  return !timer && !callee.some(({ name }) => name === 'expect') && scope.lookUp('done', node).length > 0;
}

function isFromAssert(name: string, scope: Scope): boolean {
  if (!ASSERT_METHOD.test(name)) return false;
  const statement = scope.uses(name)[0]?.ancestors().at(-2);
  return /["/:]assert(?:\/strict)?"/.test(statement?.code ?? '');
}

function muffles(node: Node, child: Node): 'swallowed' | 'unreached' | undefined {
  if (node.type === 'member_expression' && child.fieldName === 'object' && node.field('property')?.text === 'catch') {
    const handler = node.parent?.field('arguments')?.children[0];
    const handles = (inner: Node): boolean =>
      inner.role === 'throw' ||
      inner.role === 'binding' ||
      (inner.role === 'call' && !/^console\.|^done\(\)/.test(inner.code));
    const ignored =
      handler && (isFunction(handler) ? !handler.some(handles) : /^(?:console\.|noop)/.test(handler.code));
    return ignored && !/binding|arguments/.test(outerUse(node)) ? 'swallowed' : undefined;
  }
  if (node.type !== 'arguments' || !node.parent) return undefined;
  const callee = node.parent.field('function')?.text ?? '';
  if (callee === 'Promise.allSettled') return outerUse(node) === 'expression_statement' ? 'swallowed' : undefined;
  if (!isFunction(child)) return undefined;
  if (/^assert\.(?:throws|rejects)$/.test(callee) && node.children[0] === child) return 'swallowed';
  if (callee === 'expect' && /^\.toThrow/.test(node.source.text.slice(node.end, node.end + 20))) return 'swallowed';
  if (!/^set(?:Timeout|Immediate)$/.test(callee)) return undefined;
  const around = node.ancestors().filter(isFunction);
  const waits = around.some((fn) => parametersOf(fn).length > 0) || /Timers|tick|await/.test(around[0]?.text ?? '');
  return waits ? undefined : 'unreached';
}

/** What becomes of the value of the call that a node is part of. */
function outerUse(node: Node): string {
  const user = node.ancestors().find(({ role }) => role !== 'call' && role !== 'member' && role !== 'group');
  return user?.role ?? user?.type ?? '';
}

function emptying(fn: Node, body: Node, path: string): FunctionOutline['emptying'] {
  if (body.role === 'block' && body.children.length === 0) return undefined;
  const constructs = fn.field('name')?.text === 'constructor';
  const superCall = constructs ? body.children.find((statement) => /^super\(/.test(statement.code)) : undefined;
  if (superCall && superCall === body.children.at(-1)) return undefined;

  if (!/\.[cm]?tsx?$/.test(path)) {
    return superCall ? { start: superCall.end, end: body.end, text: ' }' } : replacing(body, '{}');
  }
  // The old body stays, behind a condition that the compiler cannot see through, so that inferred types stay too.
  const value = constructs || fn.signs.includes('set') ? '' : ' undefined as never';
  const exit = `if (Date.now()) return${value};`;
  if (superCall) return { start: superCall.end, end: superCall.end, text: `; ${exit}` };
  return body.role === 'block' ? prefixing(body, exit) : replacing(body, `{ ${exit} return (${body.text}); }`);
}

function imports({ root }: ParsedFile): Import[] {
  return root
    .all(({ type, role }) => type === 'import_statement' || type === 'export_statement' || role === 'call')
    .flatMap((node) => {
      const loads = node.role === 'call' && /^(?:require|import)$/.test(node.children[0]?.text ?? '');
      const source = loads
        ? node.field('arguments')?.children[0]
        : (node.child('import_require_clause') ?? node).field('source');
      if (source?.role !== 'string') return [];
      const holder = loads
        ? node
            .ancestors()
            .find(({ role }) => role !== 'group')
            ?.child('object_pattern')
        : node;
      const names = (
        holder?.all(({ type }) => /^(?:im|ex)port_specifier$|^pair_pattern$|identifier_pattern$/.test(type)) ?? []
      ).map((name) => (name.field('name', 'key') ?? name).text);
      return [{ specifier: source.value, names, line: node.line }];
    });
}

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs'];

function filesFor(target: string): string[] {
  const compiledFrom = /\.[cm]?jsx?$/.test(target)
    ? [target.replace(/js(x?)$/, 'ts$1'), target.replace(/js$/, 'tsx')]
    : [];
  return [target, ...compiledFrom, ...['', '/index'].flatMap((index) => EXTENSIONS.map((end) => target + index + end))];
}

async function resolve(specifier: string, importer: string, files: RepositoryFiles): Promise<string[]> {
  if (/^\.\.?(?:\/|$)/.test(specifier)) {
    const target = posix.join(posix.dirname(importer), specifier).replace(/\/$/, '');
    const [manifest] = files.first([`${target}/package.json`]);
    const main = manifest && (await manifestAt(manifest, files)).main;
    return files.first([...(main ? filesFor(`${target}/${main}`) : []), ...filesFor(target)]);
  }
  const aliased = /^[@~#]\/(.+)|^((?:src|lib|app)\/.+)/.exec(specifier);
  const rest = aliased?.[1] ?? aliased?.[2];
  if (rest)
    return files.first(
      foldersAbove(importer).flatMap((folder) => [
        ...filesFor(`${folder}/src/${rest}`),
        ...filesFor(`${folder}/${rest}`),
      ]),
    );
  const packages = await files.once('npm packages', async () => {
    const paths = files.endingIn('package.json').filter((path) => !path.includes('node_modules/'));
    const manifests = await Promise.all(paths.map((path) => manifestAt(path, files)));
    return new Map(manifests.map((manifest) => [manifest.name, manifest]));
  });
  const [, name, inner] = /^((?:@[^/]+\/)?[^/]+)(?:\/(.+))?/.exec(specifier) ?? [];
  const found = name ? packages.get(name) : undefined;
  if (!found) return [];
  const entries = inner ? [inner, `src/${inner}`] : [found.main ?? 'index', 'src/index', 'index'];
  return files.first(entries.flatMap((entry) => filesFor(`${found.folder}/${entry}`)));
}

interface Manifest {
  readonly folder: string;
  readonly name: string | undefined;
  readonly main: string | undefined;
}

function manifestAt(path: string, files: RepositoryFiles): Promise<Manifest> {
  return files.once(path, async () => {
    const text = (await files.tree.read(path)) ?? '';
    const value = (key: string): string | undefined => new RegExp(`"${key}"\\s*:\\s*"([^"]+)"`).exec(text)?.[1];
    return { folder: posix.dirname(path), name: value('name'), main: value('main') };
  });
}
