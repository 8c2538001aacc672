// A real MQTT broker on loopback, which keeps nothing when it stops, and ways to watch it and to cut it off.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { inspect } = require('node:util');
const mqtt = require('mqtt');
const { eventually } = require('./examples');

const aclText = (rules) => rules.map((rule) => `topic ${rule}\n`).join('');

function configIn(folder, port, { login, tls, acl, config = [] }) {
  const file = (name, text) => {
    fs.writeFileSync(path.join(folder, name), text, { mode: 0o600 });
    return path.join(folder, name);
  };
  // Started as root, it would otherwise become a user who cannot read these files.
  const lines = [`user ${os.userInfo().username}`, `allow_anonymous ${!login}`, ...config];
  if (login) {
    const passwords = file('passwords', `${login.username}:${login.password}\n`);
    execFileSync('mosquitto_passwd', ['-U', passwords]);
    lines.push(`password_file ${passwords}`);
  }
  if (acl) lines.push(`acl_file ${file('acl', aclText(acl))}`);
  const secure = tls ? [`certfile ${file('cert.pem', tls.cert)}`, `keyfile ${file('key.pem', tls.key)}`] : [];
  lines.push(`listener ${port} 127.0.0.1`, ...secure);
  return file('mosquitto.conf', `${lines.join('\n')}\n`);
}

/**
 * Resolves, once the broker listens, with a function that stops it. That also has `log()`, `signal(name)`
 * and `setAcl(rules)`.
 *
 * @param {number} port
 * @param {object} [options]
 * @param {{username: string, password: string}} [options.login]
 * @param {{cert: string, key: string}} [options.tls]
 * @param {string[]} [options.acl] What anonymous clients may do, such as `read av/#`.
 * @param {string[]} [options.config] More lines of mosquitto.conf.
 */
async function startMosquitto(port, options = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-mosquitto-'));
  const broker = spawn('mosquitto', ['-c', configIn(folder, port, options)], {
    // Debian keeps it in a folder that only root has on the path.
    env: { PATH: [process.env.PATH, '/usr/sbin'].join(path.delimiter) },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  broker.on('close', () => fs.rmSync(folder, { recursive: true }));
  let log = '';
  await new Promise((resolve, reject) => {
    broker.stderr.on('data', (text) => (log += text).includes(' running') && resolve());
    broker.on('error', (cause) => reject(new Error('This test needs Mosquitto. Install it.', { cause })));
    broker.on('close', () => reject(new Error(`Mosquitto stopped:\n${log}`)));
  });
  const stop = async () => {
    if (broker.kill('SIGKILL')) await once(broker, 'close');
  };
  const setAcl = (rules) => {
    fs.writeFileSync(path.join(folder, 'acl'), aclText(rules));
    broker.kill('SIGHUP');
  };
  return Object.assign(stop, { log: () => log, signal: (name) => broker.kill(name), setAcl });
}

/** A self-signed certificate for this name, with its key. */
function makeCertificate(name = 'IP:127.0.0.1') {
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout - -subj /CN=test';
  const args = [...request.split(' '), '-addext', `subjectAltName=${name}`];
  const [key, cert] = execFileSync('openssl', args, { encoding: 'utf8', stdio: 'pipe' }).split(
    /(?=-----BEGIN)/,
  );
  return { key, cert };
}

/** A client that hears everything. */
class Observer {
  /** The last message of each topic that has not been cleared. */
  latest = new Map();
  /** The topic of each message, in order. */
  heard = [];

  static async connect(port, options = {}) {
    const observer = new Observer();
    observer.client = await mqtt.connectAsync({ host: '127.0.0.1', port, reconnectPeriod: 0, ...options });
    observer.client.on('message', (topic, payload, { retain }) => {
      const text = payload.toString();
      observer.heard.push(topic);
      if (text === '') observer.latest.delete(topic);
      else observer.latest.set(topic, { value: /^[[{]/.test(text) ? JSON.parse(text) : text, retain });
    });
    await observer.client.subscribeAsync('#');
    return observer;
  }

  topics(pattern) {
    return [...this.latest.keys()].filter((topic) => pattern.test(topic)).sort();
  }

  /** Waits until the topic's last payload is this text, or has these fields, and gives it. */
  async sees(topic, expected = {}) {
    const fits = (value) =>
      typeof expected === 'string'
        ? value === expected
        : Object.entries(expected).every(([key, field]) => value[key] === field);
    await eventually(
      () => this.latest.has(topic) && fits(this.latest.get(topic).value),
      () => `${inspect(expected)} at ${topic}, not ${inspect(this.latest.get(topic), { depth: 4 })}`,
    );
    return this.latest.get(topic).value;
  }

  publish(topic, payload, retain = false) {
    return this.client.publishAsync(topic, payload, { qos: 1, retain });
  }

  close() {
    return this.client.endAsync(true);
  }
}

/** The network between one client and the broker. */
class Cable {
  #pairs = new Set();
  #plugged = true;

  static async to(brokerPort) {
    const cable = new Cable();
    cable.server = net.createServer((near) => cable.#carry(near, brokerPort)).listen(0, '127.0.0.1');
    await once(cable.server, 'listening');
    cable.port = cable.server.address().port;
    return cable;
  }

  /** Both ends notice. */
  unplug() {
    this.#plugged = false;
    for (const pair of this.#pairs) pair.forEach((socket) => socket.destroy());
    this.#pairs.clear();
  }

  plug() {
    this.#plugged = true;
    for (const pair of this.#pairs) pair.forEach((socket) => socket.resume());
  }

  /** Nothing passes on the present connections until `plug`, and neither end is told, even of the other's death. */
  stall() {
    for (const pair of this.#pairs) pair.forEach((socket) => socket.pause());
  }

  close() {
    this.unplug();
    this.server.close();
  }

  #carry(near, brokerPort) {
    if (!this.#plugged) return near.destroy();
    const pair = [near, net.connect(brokerPort, '127.0.0.1')];
    this.#pairs.add(pair);
    for (const [from, to] of [pair, pair.toReversed()]) {
      const passOnEnd = () => from.isPaused() || to.destroy();
      from
        .on('data', (data) => to.write(data))
        .on('close', passOnEnd)
        .on('error', passOnEnd);
    }
  }
}

module.exports = { Cable, Observer, makeCertificate, startMosquitto };
