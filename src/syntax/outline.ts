/** What one file holds, in terms that are the same for every language. Lines count from 1. */
export interface Outline {
  readonly tests: readonly TestCase[];
  readonly functions: readonly FunctionOutline[];
  readonly imports: readonly Import[];
  readonly comments: readonly { readonly line: number; readonly text: string }[];
  /** Equal for two texts that differ only in comments, documentation strings and layout. */
  readonly fingerprint: string;
  /** The same, leaving out tests that live inside a source file, as Rust's do. */
  readonly sourceFingerprint: string;
}

export interface TestCase {
  readonly name: string;
  /** The enclosing suites, classes or modules, outermost first. */
  readonly suites: readonly string[];
  readonly line: number;
  readonly endLine: number;
  /** Whether the runner would run it, on at least one platform. */
  readonly live: boolean;
  /** Whether it holds an assertion, its own or a helper's, that is reached, not constant and not swallowed. */
  readonly canFail: boolean;
  readonly assertions: readonly Assertion[];
  /** Covers its body and its table of cases, but not its title, comments or layout. */
  readonly fingerprint: string;
}

export interface Assertion {
  readonly line: number;
  /** The whole assertion, without comments or layout. */
  readonly text: string;
}

export interface FunctionOutline {
  /** With its class or receiver: `Cart.total`. */
  readonly name: string;
  readonly line: number;
  readonly endLine: number;
  /** Covers its signature and body, but not comments or layout. */
  readonly fingerprint: string;
  /** The edit, by offsets into the text, that makes it do nothing and still compile. Undefined when there is none. */
  readonly emptying: { readonly start: number; readonly end: number; readonly text: string } | undefined;
}

export interface Import {
  /** As written: `./cart.js`, `shop.cart`, `example.com/shop/cart`. */
  readonly specifier: string;
  /** The names that it takes from there, where it lists any. */
  readonly names: readonly string[];
  readonly line: number;
}

/** Why a file has no outline: its language has no grammar here, or it is missing, too large or not well formed. */
export type Unread = 'unsupported' | 'missing' | 'too-large' | 'unparsable';
