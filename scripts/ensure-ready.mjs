// Installs and builds whatever is missing or out of date. Plain JavaScript: it runs before any install.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function modified(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => modified(join(path, name))));
}

function run(command) {
  console.log(`> ${command}`);
  const { status } = spawnSync(command, { stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts');
}

const sources = ['lib', 'nodes', 'locales', 'scripts/build.mjs', 'tsconfig.json', 'package.json'];
if (modified('dist/.built') < Math.max(...sources.map(modified))) run('npm run build');
