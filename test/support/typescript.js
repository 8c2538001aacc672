// Lets tests require TypeScript. A source that has not changed since the build is taken from dist/, which spares
// compiling it in every worker and tests what users install. Anything else is compiled now.
const { readFileSync, statSync } = require('node:fs');
const { join, relative } = require('node:path');

const ROOT = join(__dirname, '../..');
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

require.extensions['.ts'] = (module, source) => {
  const built = join(ROOT, 'dist', relative(ROOT, source)).replace(/\.ts$/, '.js');
  if (modified(built) > modified(source)) return module._compile(readFileSync(built, 'utf8'), built);
  const options = { loader: 'ts', format: 'cjs', target: 'node20' };
  return module._compile(
    require('esbuild').transformSync(readFileSync(source, 'utf8'), options).code,
    source,
  );
};

// Mocha lifts the limit, and sinon takes a stack at every call of a spy.
exports.mochaHooks = { beforeAll: () => void (Error.stackTraceLimit = 12) };
