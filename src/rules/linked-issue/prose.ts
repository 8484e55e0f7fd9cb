// GitHub takes no longer description.
const MOST_CHARACTERS = 65_536;

// Whichever opens first hides the others' marks. A Markdown parser would be exact, but takes quadratic time.
const HIDDEN = new RegExp(
  [
    /^[ \t>*+-]{0,40}(?<fence>`{3,}(?!.*`)|~{3,})[\s\S]*?(?:\n[ \t>]{0,40}\k<fence>[`~]*[ \t]*$|(?![\s\S]))/,
    /(?<![`\\])(?<ticks>`{1,20})(?!`)(?:.|\n(?![ \t]*(?:\n|```))){1,2000}?(?<!`)\k<ticks>(?!`)/,
    /<!--[\s\S]*?(?:-->|(?![\s\S]))/,
    /<(?<tag>pre|code)\b[\s\S]*?(?:<\/\k<tag>>|(?![\s\S]))/,
    /^\[[^\]\n]{1,40}\]: *(?:#|<>).*/,
    /\]\(#[\w-]*\)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gim',
);

/** The text that a reader sees, with link targets, and without code, comments and the lines of any template. */
export function authorsProse(markdown: string, templates: readonly string[]): string {
  const prompts = new Set(templates.flatMap(proseLines));
  return proseLines(markdown)
    .filter((line) => !prompts.has(line))
    .join('\n');
}

function proseLines(markdown: string): string[] {
  const lines = markdown.slice(0, MOST_CHARACTERS).replace(/\r\n?/g, '\n').replace(HIDDEN, '.').split('\n');
  let isInList = false;
  let isInParagraph = false;
  return lines.flatMap((line) => {
    const text = line.trim();
    const isIndented = /^( {4}|\t)/.test(line);
    if (isIndented && !isInList && !isInParagraph) return [];
    if (text && !isIndented) isInList = /^([-*+]|\d+[.)])\s/.test(text) || (isInList && /^\s/.test(line));
    isInParagraph = text !== '' && !/^#+\s/.test(text);
    return text.replace(/^[-*+] \[[ xX]\] /, '');
  });
}
