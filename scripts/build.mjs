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

/** The bundle's entry: it hands `main.ts` each node's `editor/index.ts`, and the style sheets beside it. */
function editorEntry() {
  const modules = types.map((type) => `'${type}': require('./${type}/editor/index.ts')`);
  const styles = types.flatMap((type) =>
    readdirSync(`nodes/${type}/editor`)
      .filter((name) => name.endsWith('.css'))
      .map((name) => `require('./${type}/editor/${name}')`),
  );
  return `import { install } from './shared/editor/main'; install({ ${modules.join()} }, [${styles.join()}]);`;
}

function bundleEditor() {
  buildSync({
    stdin: { contents: editorEntry(), resolveDir: 'nodes' },
    outfile: 'resources/editor.js',
    bundle: true,
    target: 'es2022',
    minify: true,
    tsconfig: 'nodes/tsconfig.json',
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

/** Node-RED looks for a node's form, icon and texts beside its built file, and under that file's name. */
function placeEditorFiles() {
  for (const type of types) {
    const form = assemble(`nodes/${type}/form.html`, 'nodes/shared/editor/partials');
    writeFileSync(`dist/nodes/${type}/node.html`, form);
    const icon = `nodes/${type}/icon.svg`;
    if (existsSync(icon)) cpSync(icon, `dist/nodes/${type}/icons/${type}.svg`);
  }
  for (const language of readdirSync('locales').filter((name) => !name.startsWith('.'))) {
    const source = `locales/${language}`;
    const texts = allTexts(source);
    for (const type of types) {
      const target = `dist/nodes/${type}/${source}`;
      mkdirSync(target, { recursive: true });
      writeFileSync(`${target}/node.json`, texts);
      writeFileSync(`${target}/node.html`, assemble(`${source}/${type}.html`, `${source}/partials`));
    }
  }
}

for (const folder of ['dist', 'resources']) rmSync(folder, { recursive: true, force: true });
compileRuntime();
bundleEditor();
bundleBoard();
placeEditorFiles();
writeFileSync('dist/.built', '');
