import { XMLParser, XMLValidator } from 'fast-xml-parser';

/** An element: its attributes under `@name`, its text under `#text`, and a list for each kind of child. */
export type XmlElement = Readonly<Record<string, unknown>>;

const DEEPEST = 100;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/**
 * Parses a document, leaving out the elements named in `unneeded`. It throws a `SyntaxError` whose message quotes
 * nothing from the text. No entity that a document declares is expanded, and nothing that it refers to is read.
 */
export function parseXml(text: string, unneeded: readonly string[] = []): XmlElement {
  if (text.includes('<!ENTITY')) throw new SyntaxError('it declares XML entities, which Guardrails does not expand');
  const document = text.trimStart();
  const validity = XMLValidator.validate(document);
  if (validity !== true) throw new SyntaxError(`its XML is cut short or malformed, near line ${validity.err.line}`);
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      alwaysCreateTextNode: true,
      parseTagValue: false,
      processEntities: false,
      removeNSPrefix: true,
      maxNestedTags: DEEPEST,
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
      updateTag: (name) => !unneeded.includes(name),
    }).parse(document);
  } catch {
    throw new SyntaxError(`its XML is malformed, or nested more than ${DEEPEST} deep`);
  }
}

/** The elements at the end of a path of names. */
export function childrenOf(element: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return names.reduce(
    (parents, name) => parents.flatMap((parent) => (parent[name] as XmlElement[] | undefined) ?? []),
    element ? [element] : [],
  );
}

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return unescaped(element[`@${name}`]);
}

export function textOf(element: XmlElement | undefined): string | undefined {
  return unescaped(element?.['#text']);
}

function unescaped(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  return value.replace(/&(?:([a-z]{2,4})|#(x[\da-f]{1,5}|\d{1,6}));/gi, (whole, name, number) =>
    number ? String.fromCodePoint(Number(`0${number}`)) : (ENTITIES[name] ?? whole),
  );
}
