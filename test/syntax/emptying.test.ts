import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import type { Outline } from '../../src/syntax/outline.ts';
import { outlineText } from '../../src/syntax/read.ts';

async function emptied(path: string, text: string, name: string) {
  const { functions } = (await outlineText(path, text)) as Outline;
  const [{ emptying }] = functions.filter((fn) => fn.name === name);
  return emptying && text.slice(0, emptying.start) + emptying.text + text.slice(emptying.end);
}

describe('an emptied JavaScript function', () => {
  it.each([
    ['f', 'function f() { return act(); } f();'],
    ['f', 'const f = (a) => act(a); f();'],
    ['f', 'const f = async () => ({ a: act() }); f();'],
    ['f', 'function* f() { yield act(); } [...f()];'],
    ['app.use', 'const app = {}; app.use = function use() { act(); }; app.use();'],
    ['Cart.add', 'function Cart() {} Cart.prototype.add = function () { act(); }; new Cart().add();'],
    ['Cart.total', 'class Cart { get total() { return act(); } } new Cart().total;'],
    ['Cart.constructor', 'class Cart extends Object { constructor() { super(); act(); } } new Cart();'],
  ])('runs and does nothing: %s in %s', async (name, text) => {
    const acts = (source) => {
      let count = 0;
      runInNewContext(source, { act: () => count++ });
      return count;
    };
    expect([acts(text), acts(await emptied('a.js', text, name))]).toEqual([1, 0]);
  });
});

describe('an emptied function', () => {
  it.each([
    [
      'a.ts',
      'f',
      'function f(): number { return 1; }',
      'function f(): number { if (Date.now()) return undefined as never;  return 1; }',
    ],
    [
      'a.py',
      'A.f',
      'class A:\n  def f(self):\n    """Doc."""\n    return 1\n',
      'class A:\n  def f(self):\n    return None\n',
    ],
    ['a.py', 'f', 'def f():\n  yield 1\n', 'def f():\n  return; yield\n'],
    [
      'a.go',
      'A.F',
      'package a\nfunc (a *A[T]) F() (T, error) { return g() }',
      'package a\nfunc (a *A[T]) F() (T, error) { if true { return *new(T), *new(error) };  return g() }',
    ],
    [
      'a.go',
      'F',
      'package a\nfunc F() (a, b int) { return g() }',
      'package a\nfunc F() (a, b int) { if true { return  };  return g() }',
    ],
    ['A.java', 'A.f', 'class A { boolean f() { return g(); } }', 'class A { boolean f() { return false; } }'],
    ['a.rb', 'A.f', 'class A\n  def f\n    g\n  end\nend', 'class A\n  def f\n    nil\n  end\nend'],
    [
      'A.cs',
      'A.F',
      'class A { bool F(out int a) => G(out a); }',
      'class A { bool F(out int a) { a = default!; return default!; } }',
    ],
    ['a.php', 'f', '<?php function f(): array { return g(); }', '<?php function f(): array { return []; }'],
    [
      'a.rs',
      'A.f',
      'impl A { fn f() -> Result<u8> { g() } }',
      'impl A { fn f() -> Result<u8> { if true { return Ok(Default::default()); }  g() } }',
    ],
  ])('keeps its type in %s: %s', async (path, name, text, expected) => {
    expect(await emptied(path, text, name)).toBe(expected);
  });

  it.each([
    ['is empty already', 'a.js', 'f', 'function f() {}'],
    ['is abstract', 'a.py', 'f', 'def f():\n  raise NotImplementedError'],
    ['must set final fields', 'A.java', 'A.A', 'class A { final int a; A() { a = 1; } }'],
    ['returns a type with no known default', 'a.rs', 'f', 'fn f() -> Cart { g() }'],
  ])('does not exist for one that %s', async (_, path, name, text) => {
    expect(await emptied(path, text, name)).toBeUndefined();
  });
});
