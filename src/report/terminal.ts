export type Paint = Record<'bold' | 'dim' | 'red' | 'green' | 'yellow', (text: string) => string>;

export function paintFor(colour: boolean): Paint {
  const style =
    (on: number, off: number) =>
    (text: string): string =>
      colour ? `\u001b[${on}m${text}\u001b[${off}m` : text;
  return { bold: style(1, 22), dim: style(2, 22), red: style(31, 39), green: style(32, 39), yellow: style(33, 39) };
}

interface Margins {
  readonly width: number | undefined;
  /** Opens the first line. */
  readonly indent: string;
  /** Opens the others. */
  readonly hanging: string;
}

/** Wraps one line of text at its spaces, but never inside a code span, which a reader may copy. */
export function wrap(text: string, { width, indent, hanging }: Margins): string {
  if (width === undefined) return indent + text;
  const lines: string[] = [];
  let line = indent;
  for (const [index, word] of (text.match(/(?:`[^`]*`|[^ ])+/g) ?? []).entries()) {
    if (index > 0 && line.length + 1 + word.length > width) {
      lines.push(line);
      line = hanging + word;
    } else line += index > 0 ? ` ${word}` : word;
  }
  return [...lines, line].join('\n');
}
