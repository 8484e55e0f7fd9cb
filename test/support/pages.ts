import { readdirSync, readFileSync } from 'node:fs';

export const read = (path: string) => readFileSync(path, 'utf8');

export const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

export const pages = [...readdirSync('.').filter((name) => name.endsWith('.md')), ...filesIn('docs', '.md')];

export const yamlBlocks = pages.flatMap((page) =>
  [...read(page).matchAll(/^( *)```ya?ml\n([\s\S]*?)^\1```/gm)].map(([, indent, block], index) => ({
    name: `${page}, block ${index + 1}`,
    content: block.replace(new RegExp(`^${indent}`, 'gm'), ''),
  })),
);
