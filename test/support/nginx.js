// A real nginx on loopback, with its files in a folder of its own.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function configFor(servers, ports) {
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((use) => `${use}_temp_path .;`);
  const blocks = servers.map((body, index) => `server { listen 127.0.0.1:${ports[index]}; ${body} }`);
  return `daemon off; pid nginx.pid; error_log stderr notice; events {}
    http { access_log off; gzip on; gzip_types *; ${[...folders, ...blocks].join('\n')} }`;
}

/** @param {string[]} servers The inside of each `server` block. Each gets a free port. */
async function startNginx(servers) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-nginx-'));
  const ports = await Promise.all(servers.map(freePort));
  fs.writeFileSync(path.join(folder, 'nginx.conf'), configFor(servers, ports));
  const nginx = spawn('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    // Debian keeps it in a folder that only root has on the path.
    env: { PATH: [process.env.PATH, '/usr/sbin'].join(path.delimiter) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  nginx.on('close', () => fs.rmSync(folder, { recursive: true }));
  let log = '';
  await new Promise((resolve, reject) => {
    nginx.stderr.on('data', (text) => (log += text).includes('start worker process') && resolve());
    nginx.on('error', (cause) => reject(new Error('This test needs nginx. Install it.', { cause })));
    nginx.on('close', () => reject(new Error(`nginx stopped:\n${log}`)));
  });
  return { ports, stop: async () => nginx.kill() && once(nginx, 'close') };
}

module.exports = { startNginx };
