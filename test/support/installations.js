// The package as users install it, in each supported Node-RED. Installing is slow, so all tests of a run share it.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');

const ROOT = path.resolve(__dirname, '../..');

function shared(make) {
  let made;
  return () => (made ??= make());
}

const scratch = shared(() => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-install-'));
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
});

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, maxBuffer: Infinity });
  return stdout;
}

async function installInto(name, ...args) {
  const folder = fs.mkdtempSync(path.join(scratch(), `${name}-`));
  fs.writeFileSync(path.join(folder, 'package.json'), '{"private":true}');
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);
  return folder;
}

async function nodeOf(major) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  return path.join(await installInto('node', `node@${major}`), 'node_modules/node/bin/node');
}

async function nodeRedOf(version) {
  const own = require.resolve('node-red/package.json');
  if (require(own).version.startsWith(`${version}.`)) return path.dirname(own);
  return path.join(await installInto('node-red', `node-red@${version}`), 'node_modules/node-red');
}

/** Packing builds anew, so it happens in a copy, away from the dist/ that other tests use. */
async function pack() {
  const source = path.join(scratch(), 'copy');
  const files = await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0').filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
    fs.cpSync(path.join(ROOT, file), path.join(source, file));
  }
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(source, 'node_modules'), 'junction');
  await run(source, 'npm', 'pack');
  const file = fs.readdirSync(source).find((name) => name.endsWith('.tgz'));
  return { source, spec: path.join(source, file) };
}

const tarball = shared(pack);

async function gitUrl() {
  const source = path.join(scratch(), 'clone');
  await run(scratch(), 'git', 'clone', '--quiet', ROOT, source);
  await run(source, 'git', 'checkout', '--quiet', '-B', 'main');
  return { source, spec: `git+${pathToFileURL(source)}` };
}

/**
 * `install` resolves with `source`, the folder that was packed, and with `userDir`, `node` and `nodeRed` for
 * `startNodeRed`.
 */
const INSTALLATIONS = [
  ['from the tarball', tarball, '4.0', 20],
  ['from a git URL', gitUrl, '4.1', 20],
  ['from the tarball', tarball, '5', 22],
].map(([origin, prepare, nodeRedVersion, nodeMajor]) => ({
  title: `${origin}, on Node-RED ${nodeRedVersion} with Node.js ${nodeMajor}`,
  nodeRedVersion,
  nodeMajor,
  install: shared(async () => {
    const { source, spec } = await prepare();
    // The flags are those of Node-RED's own installer.
    const userDir = await installInto('user', '--omit=dev', '--engine-strict', spec);
    return { source, userDir, node: await nodeOf(nodeMajor), nodeRed: await nodeRedOf(nodeRedVersion) };
  }),
}));

module.exports = { INSTALLATIONS };
