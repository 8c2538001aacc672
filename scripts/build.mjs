// Builds dist/ and resources/. Plain JavaScript: npm runs it when the package is installed from git.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (path) => readFileSync(path, 'utf8');
const types = Object.keys(JSON.parse(read('package.json'))['node-red'].nodes);

/** Types are checked by `npm run typecheck`, which keeps an install quick. */
function compileRuntime() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck'], { stdio: 'inherit' });
}

/** The bundle's entry: it hands `main.ts` each `nodes/editor/nodes/<type>.ts` and `<type>.css`. */
function editorEntry() {
  const files = existsSync('nodes/editor/nodes') ? readdirSync('nodes/editor/nodes') : [];
  const typesWith = (ending) => types.filter((type) => files.includes(type + ending));
  const modules = typesWith('.ts').map((type) => `'${type}': require('./nodes/${type}.ts')`);
  const styles = typesWith('.css').map((type) => `require('./nodes/${type}.css')`);
  return `import { install } from './main'; install({ ${modules.join()} }, [${styles.join()}]);`;
}

function bundleEditor() {
  buildSync({
    stdin: { contents: editorEntry(), resolveDir: 'nodes/editor' },
    outfile: 'resources/editor.js',
    bundle: true,
    target: 'es2022',
    minify: true,
    tsconfig: 'nodes/editor/tsconfig.json',
    loader: { '.css': 'text' },
    logLevel: 'warning',
  });
}

/** The board is one file, so that it needs one request and works below any path. */
function bundleBoard() {
  const folder = 'lib/bridges/board';
  const bundle = (entry) =>
    buildSync({
      entryPoints: [`${folder}/page/${entry}`],
      bundle: true,
      target: ['chrome111', 'firefox115', 'safari16.4'],
      minify: true,
      write: false,
      logLevel: 'warning',
    }).outputFiles[0].text;
  const page = read(`${folder}/page/index.html`)
    .replace('<!-- style -->', () => `<style>${bundle('styles/all.css')}</style>`)
    .replace('<!-- script -->', () => `<script>${bundle('main.tsx')}</script>`);
  writeFileSync(`dist/${folder}/page.html`, page);
}

/** Reads a page, with each `<!-- include name -->` replaced by `<partials>/name.html`. */
function assemble(page, partials) {
  return read(page).replace(/<!-- include ([\w-]+) -->/g, (_, name) =>
    assemble(`${partials}/${name}.html`, partials),
  );
}

/** No node can see another's texts, so each gets them all. */
function allTexts(folder) {
  const files = readdirSync(folder).filter((name) => name.endsWith('.json'));
  const sections = {};
  for (const [section, texts] of files.flatMap((name) =>
    Object.entries(JSON.parse(read(`${folder}/${name}`))),
  )) {
    sections[section] = { ...sections[section], ...texts };
  }
  return JSON.stringify(sections);
}

/** Node-RED looks for forms, icons and locales beside each node's built file. */
function placeEditorFiles() {
  cpSync('icons', 'dist/nodes/icons', { recursive: true });
  for (const type of types) {
    writeFileSync(`dist/nodes/${type}.html`, assemble(`nodes/${type}.html`, 'nodes/editor/partials'));
  }
  for (const language of readdirSync('locales').filter((name) => !name.startsWith('.'))) {
    const source = `locales/${language}`;
    const target = `dist/nodes/${source}`;
    const texts = allTexts(source);
    mkdirSync(target, { recursive: true });
    for (const type of types) {
      writeFileSync(`${target}/${type}.json`, texts);
      writeFileSync(`${target}/${type}.html`, assemble(`${source}/${type}.html`, `${source}/partials`));
    }
  }
}

for (const folder of ['dist', 'resources']) rmSync(folder, { recursive: true, force: true });
compileRuntime();
bundleEditor();
bundleBoard();
placeEditorFiles();
writeFileSync('dist/.built', '');
