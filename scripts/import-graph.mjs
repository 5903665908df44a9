// Which source file imports which, types included.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

export const ROOT = path.resolve(import.meta.dirname, '..');

export const fromRoot = (file) => path.relative(ROOT, file).split(path.sep).join('/');

/** The path that a specifier names, from the root and without an ending. Null for a package. */
export function targetOf(file, specifier) {
  if (specifier.startsWith('.')) return path.posix.join(file, '..', specifier).replace(/\.js$/, '');
  if (specifier.startsWith('#apps/')) return `${specifier.slice(1)}/src`;
  return specifier.startsWith('#') ? `libs/${specifier.slice(1)}` : null;
}

export function sourceFileOf(target) {
  return ['.ts', '.tsx', '/index.ts']
    .map((ending) => target + ending)
    .find((file) => existsSync(path.join(ROOT, file)));
}

const known = new Map();
/** An editor keeps the linter running while files change. */
const KEPT_MS = 10_000;

function importsOf(file) {
  if (known.get(file)?.until > Date.now()) return known.get(file).files;
  const files = ts
    .preProcessFile(readFileSync(path.join(ROOT, file), 'utf8'))
    .importedFiles.map(({ fileName }) => targetOf(file, fileName))
    .flatMap((target) => (target && sourceFileOf(target)) ?? []);
  known.set(file, { files, until: Date.now() + KEPT_MS });
  return files;
}

/** The shortest chain of imports from one file to another, or null. */
export function chainOfImports(from, to) {
  const reachedFrom = new Map([[from, null]]);
  for (const file of reachedFrom.keys()) {
    if (file === to) {
      const chain = [];
      for (let link = to; link; link = reachedFrom.get(link)) chain.unshift(link);
      return chain;
    }
    for (const next of importsOf(file)) if (!reachedFrom.has(next)) reachedFrom.set(next, file);
  }
  return null;
}
