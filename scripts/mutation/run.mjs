// Runs Stryker, which has an install of its own that is made on first use. Arguments are passed on.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const TOOLS = 'scripts/mutation';
const modified = (file) => statSync(`${TOOLS}/${file}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function exitOnFailure({ status }) {
  if (status !== 0) process.exit(status ?? 1);
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  const install = `npm ci --prefix ${TOOLS} --include=dev --ignore-scripts`;
  exitOnFailure(spawnSync(install, { stdio: 'inherit', shell: true }));
}

const stryker = `${TOOLS}/node_modules/@stryker-mutator/core/bin/stryker.js`;
const args = [stryker, 'run', `${TOOLS}/stryker.config.mjs`, ...process.argv.slice(2)];
exitOnFailure(spawnSync(process.execPath, args, { stdio: 'inherit' }));
