// An ESLint rule against import circles. It counts imports of types too, which the published rules skip.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const ENDINGS = ['.ts', '.tsx', '/index.ts'];
const importsByFile = new Map();

function fileOf(importer, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  return ENDINGS.map((ending) => resolve(dirname(importer), specifier + ending)).find(existsSync);
}

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const specifiers = readFileSync(file, 'utf8').matchAll(/\b(?:from|import) '([^']+)'/g);
    importsByFile.set(
      file,
      [...specifiers].flatMap(([, specifier]) => fileOf(file, specifier) ?? []),
    );
  }
  return importsByFile.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, files] of chains) {
    if (file === to) return files;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...files, next]);
  }
  return undefined;
}

export default {
  meta: { type: 'problem', messages: { circle: 'This import closes a circle: {{files}}.' } },
  create(context) {
    function check({ source }) {
      const imported = source && fileOf(context.filename, source.value);
      const circle = imported && chain(imported, context.filename);
      if (!circle) return;
      const files = circle.map((file) => relative(context.cwd, file)).join(' → ');
      context.report({ node: source, messageId: 'circle', data: { files } });
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
