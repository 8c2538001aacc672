// Real Node-RED in a child process, on 127.0.0.1 and a free port, with the built package installed.
const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { promisify } = require('node:util');

const ROOT = path.resolve(__dirname, '../..');
const PACKAGE = require('../../package.json').name;
const DASHBOARD = '@flowfuse/node-red-dashboard';
const PATIENCE_MS = 90_000;

function link(userDir, name, target) {
  const place = path.join(userDir, 'node_modules', name);
  fs.mkdirSync(path.dirname(place), { recursive: true });
  if (!fs.existsSync(place)) fs.symlinkSync(target, place, 'junction');
}

function settingsFor({ settings = {}, packages = [] }) {
  return {
    uiHost: '127.0.0.1',
    uiPort: 0,
    lang: 'en-US',
    flowFile: 'flows.json',
    credentialSecret: false,
    telemetry: { enabled: false, updateNotification: false },
    // Node-RED also loads whatever is installed beside itself, and the dashboard is slow to load.
    nodesExcludes: packages.includes(DASHBOARD) ? [] : [path.basename(DASHBOARD)],
    ...settings,
    editorTheme: { tours: false, palette: { catalogues: [] }, ...settings.editorTheme },
  };
}

function prepareUserDir(options) {
  const userDir = options.userDir ?? fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-node-red-'));
  if (!options.userDir) link(userDir, PACKAGE, options.installed ?? ROOT);
  if (options.files) fs.cpSync(options.files, userDir, { recursive: true });
  for (const name of options.packages ?? []) link(userDir, name, path.join(ROOT, 'node_modules', name));
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(options.flows ?? []));
  fs.writeFileSync(
    path.join(userDir, 'settings.js'),
    `module.exports = ${JSON.stringify(settingsFor(options))};`,
  );
  return userDir;
}

/** Self-contained, so that it can also run as the script of a process in another network namespace. */
async function fetchText(url, init) {
  const response = await fetch(url, init);
  return { status: response.status, text: await response.text() };
}

class NodeRedProcess {
  /** Everything printed so far. */
  log = '';
  /** The editor's address, with `httpAdminRoot` and a final slash. */
  url = '';
  port = 0;
  #options;
  #child;
  #closed;
  #running = true;

  constructor(options) {
    const { prefix = [], node = process.execPath, nodeArgs = [], env } = options;
    const nodeRed = options.nodeRed ?? path.dirname(require.resolve('node-red/package.json'));
    this.#options = options;
    this.userDir = prepareUserDir(options);
    const [command, ...args] = [...prefix, node, ...nodeArgs, path.join(nodeRed, 'red.js')];
    this.#child = spawn(command, [...args, '--userDir', this.userDir], {
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.pid = this.#child.pid;
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.log += text));
    }
    this.#closed = once(this.#child, 'close')
      .catch((error) => (this.log += error.message))
      .finally(() => (this.#running = false));
  }

  /** Resolves with the match once the log, from the offset `from`, matches. */
  async waitForLog(pattern, { from = 0, timeoutMs = PATIENCE_MS } = {}) {
    const deadline = Date.now() + timeoutMs;
    for (;;) {
      const match = pattern.exec(this.log.slice(from));
      if (match) return match;
      if (!this.#running || Date.now() > deadline) {
        throw new Error(`Node-RED never logged ${pattern}. Its log:\n${this.log}`);
      }
      await sleep(20);
    }
  }

  /** Waits for the flows to start. Fails at once if they cannot, for want of a node type. */
  async waitForFlows(from = 0) {
    const [, missing] = await this.waitForLog(/Started (?:modified )?(?:flows|nodes)|(missing types)/, {
      from,
    });
    if (missing) throw new Error(`The flows use node types that did not load. The log:\n${this.log}`);
  }

  /** Calls the admin API at a relative path. Gives `{ status, text, body }`, where `body` is parsed JSON. */
  async request(route, { method = 'GET', body, headers } = {}) {
    const url = new URL(route, this.url).href;
    const init = {
      method,
      headers: { Accept: 'application/json', 'Content-Type': 'application/json', ...headers },
      body: body === undefined ? undefined : JSON.stringify(body),
    };
    const answer = await (this.#options.prefix ? this.#fetchBehindPrefix(url, init) : fetchText(url, init));
    return { ...answer, body: /^[[{]/.test(answer.text) ? JSON.parse(answer.text) : undefined };
  }

  async #fetchBehindPrefix(url, init) {
    const script = `(${fetchText})(...JSON.parse(fs.readFileSync(0))).then((r) => console.log(JSON.stringify(r)))`;
    const [command, ...args] = [...this.#options.prefix, process.execPath, '-e', script];
    const running = promisify(execFile)(command, args, { maxBuffer: Infinity });
    running.child.stdin.end(JSON.stringify([url, init]));
    return JSON.parse((await running).stdout);
  }

  /** Deploys as the editor does, with the type `full`, `flows` or `nodes`, and waits for the start. */
  async deploy(flows, type = 'full', moreHeaders = {}) {
    const from = this.log.length;
    const headers = { 'Node-RED-Deployment-Type': type, ...moreHeaders };
    const { status, text } = await this.request('flows', { method: 'POST', body: flows, headers });
    if (status >= 300) throw new Error(`The deploy failed with ${status}: ${text}`);
    await this.waitForFlows(from);
  }

  async stop() {
    this.#child.kill('SIGTERM');
    const force = setTimeout(() => this.#child.kill('SIGKILL'), 20_000);
    await this.#closed;
    clearTimeout(force);
    if (!this.#options.userDir) fs.rmSync(this.userDir, { recursive: true, force: true });
  }
}

/**
 * Starts Node-RED and resolves once its flows run. The package must have been built.
 *
 * @param {object} [options]
 * @param {object[]} [options.flows]
 * @param {object} [options.settings] Added to settings.js; JSON only.
 * @param {string[]} [options.packages] More node packages from our node_modules, such as the dashboard.
 * @param {string} [options.userDir] A directory with the package already installed. It is kept afterwards.
 * @param {string} [options.installed] The folder of an installed copy of the package, to use in place of ours.
 * @param {string} [options.files] A folder whose contents are copied into the user directory.
 * @param {string} [options.node] Another Node.js binary.
 * @param {string[]} [options.nodeArgs] Such as `['--require', preload]`.
 * @param {string} [options.nodeRed] The folder of another node-red package.
 * @param {string[]} [options.prefix] Such as `['ip', 'netns', 'exec', name]`. Admin requests use it too.
 * @param {object} [options.env] Added to the environment.
 */
async function startNodeRed(options = {}) {
  const nodeRed = new NodeRedProcess(options);
  try {
    const [, url] = await nodeRed.waitForLog(/Server now running at (\S+)\s/);
    nodeRed.url = url;
    nodeRed.port = Number(new URL(url).port);
    await nodeRed.waitForFlows();
    return nodeRed;
  } catch (error) {
    await nodeRed.stop();
    throw error;
  }
}

module.exports = { startNodeRed, DASHBOARD };
