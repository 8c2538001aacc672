// The program behind `npm start`, in a child process with a user directory of its own.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');

const ROOT = path.resolve(__dirname, '../..');
const LOOPBACK_ONLY = path.join(__dirname, 'loopback-only.js');

/**
 * `ready` gives the addresses `{ stage, board, editor }`, and `exited` the exit code. The package must have been built.
 *
 * @param {string} userDir
 * @param {string} [port] Any free one by default.
 */
function runDemo(userDir, port = '0') {
  const child = spawn(process.execPath, ['--require', LOOPBACK_ONLY, '--import', 'tsx', 'scripts/demo.ts'], {
    cwd: ROOT,
    env: { ...process.env, PORT: port, DEMO_DIR: userDir },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'close').then(([code]) => code);
  const demo = {
    output: '',
    exited,
    ready: () => Promise.race([welcomed, exited.then(() => Promise.reject(new Error(demo.output)))]),
    /** As Ctrl-C does. */
    stop() {
      child.kill('SIGINT');
      return exited;
    },
  };
  const welcomed = new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        demo.output += text;
        const [, stage, board, editor] =
          /Open +(\S+)\s+Board +(\S+)[^]*Editor +(\S+)[^]*Ctrl-C/.exec(demo.output) ?? [];
        if (stage) resolve({ stage, board, editor });
      });
    }
  });
  return demo;
}

module.exports = { runDemo };
