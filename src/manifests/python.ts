import { type Dependency, isOpenEnded } from './manifest.ts';

const ADDRESS = /^(?:(?:git|hg|svn|bzr)\+|https?:|ftp:)\S+/i;
const STRING_OR_BRACKET = /#.*|"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'|[[\](){}]/g;

/** One requirement, as PEP 508 and pip write it. */
export function requirementOf(written: string): Dependency[] {
  const text = written.trim();
  const bare = ADDRESS.exec(text)?.[0];
  if (bare) {
    const file =
      bare
        .replace(/[?#].*/, '')
        .split('/')
        .slice(3)
        .at(-1) ?? '';
    const name = /[#&]egg=([\w.-]+)/.exec(bare)?.[1] ?? /^[\w.-]+?(?=-\d|\.git\b|\.zip|\.tar|@|$)/.exec(file)?.[0];
    return [{ name: name ?? 'unnamed', url: bare }];
  }
  const [, name, rest = ''] = /^([a-z\d][\w.-]*)(?![\w./\\-]) *(?:\[[^\]]*\])? *([^;]*)/i.exec(text) ?? [];
  if (!name || /\.(whl|zip|gz)$/.test(name)) return [];
  if (rest.startsWith('@')) {
    const url = ADDRESS.exec(rest.slice(1).trim())?.[0];
    return url ? [{ name, url }] : [];
  }
  const version = rest.replace(/(^|\s)--.*|[()]/g, '').trim();
  return /^([<>=!~]|$)/.test(version) ? [{ name, version, unpinned: isOpenEnded(version) }] : [];
}

export function readRequirements(text: string): Dependency[] {
  const lines = text.replaceAll('\\\n', '').split('\n');
  return lines.flatMap((line, index) => {
    const written = line.replace(/(^|\s)#.*/, '').trim();
    const [, option, url] = /^(-i|-f|--(?:extra-)?index-url|--find-links)[ =]*(\w+:\S+)/.exec(written) ?? [];
    if (option) return { name: option, url, indirect: true };
    // pip-compile says under each pin what asked for it. What the project asked for itself is in another manifest.
    const indirect = /#\s*via\b/.test(line) || /^\s+#\s*via\b/.test(lines[index + 1] ?? '');
    return requirementOf(written.replace(/^(-e|--editable)[ =]*/, '')).map((found) => ({ ...found, indirect }));
  });
}

export function readSetupCfg(text: string): Dependency[] {
  let section = '';
  let isRequirement = false;
  return text.split('\n').flatMap((line) => {
    section = /^\[(.*)\]/.exec(line)?.[1] ?? section;
    const [, key, value = line] = /^([\w.-]+) *[=:](.*)/.exec(line) ?? [];
    if (key) isRequirement = section === 'options.extras_require' || (section === 'options' && /_requires?$/.test(key));
    return isRequirement && key !== 'python_requires' ? requirementOf(value.replace(/(^|\s)#.*/, '')) : [];
  });
}

/** The file is never run, so this finds only the requirements that are written out in the call. */
export function readSetupPy(text: string): Dependency[] {
  const found: Dependency[] = [];
  const openings = /\b(?:install_requires|setup_requires|tests_require|extras_require) *= *(?=[[({])/gi;
  const tokens = new RegExp(STRING_OR_BRACKET);
  while (openings.test(text)) {
    tokens.lastIndex = openings.lastIndex;
    let depth = 0;
    do {
      const token = tokens.exec(text);
      if (!token) throw new SyntaxError('a list of requirements is never closed');
      const literal = token[1] ?? token[2];
      const isKey = /^ *:/.test(text.slice(tokens.lastIndex, tokens.lastIndex + 10));
      if (literal !== undefined && !isKey) found.push(...requirementOf(literal));
      if (token[0].length === 1) depth += Number('[({'.includes(token[0])) - Number('])}'.includes(token[0]));
    } while (depth > 0);
    openings.lastIndex = tokens.lastIndex;
  }
  return found;
}
