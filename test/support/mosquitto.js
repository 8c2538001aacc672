// A real MQTT broker on loopback, which keeps nothing when it stops.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

/** Resolves, once the broker listens, with a function that stops it. */
async function startMosquitto(port) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-mosquitto-'));
  const config = path.join(folder, 'mosquitto.conf');
  fs.writeFileSync(config, `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
  const broker = spawn('mosquitto', ['-c', config], {
    // Debian keeps it in a folder that only root has on the path.
    env: { PATH: [process.env.PATH, '/usr/sbin'].join(path.delimiter) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  await new Promise((resolve, reject) => {
    broker.stderr.on('data', (text) => (log += text).includes(' running') && resolve());
    broker.on('error', (cause) => reject(new Error('This test needs Mosquitto. Install it.', { cause })));
    broker.on('close', () => reject(new Error(`Mosquitto stopped:\n${log}`)));
  }).finally(() => fs.rmSync(folder, { recursive: true }));
  return async () => {
    if (broker.kill()) await once(broker, 'close');
  };
}

module.exports = { startMosquitto };
