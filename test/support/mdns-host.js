// The program of a host in a test's network namespace. It does what the test asks over the IPC channel.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const dgram = require('node:dgram');
const dns = require('node:dns/promises');
const { once } = require('node:events');
const fs = require('node:fs');
const { setImmediate: turn } = require('node:timers/promises');
const makeMdns = require('multicast-dns');
const { pool, resolver } = require('../../lib/client');
const { Discovery, search } = require('../../lib/discovery');
const { parseEndpoint } = require('../../lib/protocol/endpoint');
const { Simulator } = require('../../lib/simulator');
const { startResponder } = require('./identity-responder');

assert.notEqual(
  fs.readlinkSync('/proc/self/ns/net'),
  fs.readlinkSync(`/proc/${process.ppid}/ns/net`),
  'mDNS must not run on a real network.',
);

const SERVICE = '_ssc._udp.local';
const MDNS_PORT = 5353;
const state = { found: [], problems: [], queries: [] };
const announcers = new Map();
let discovery, receiver;

function recordsOf({ name, host, port }) {
  const [instance, target] = [`${name}.${SERVICE}`, `${name}.local`];
  return [
    { type: 'PTR', name: SERVICE, ttl: 120, data: instance },
    { type: 'SRV', name: instance, ttl: 120, data: { target, port } },
    { type: host.includes(':') ? 'AAAA' : 'A', name: target, ttl: 120, data: host.split('%')[0] },
  ];
}

async function openMdns(host) {
  const options = host.includes(':')
    ? { type: 'udp6', ip: 'ff02::fb', interface: `::%${host.split('%')[1]}`, bind: '::' }
    : { interface: host, bind: '0.0.0.0' };
  const mdns = makeMdns(options);
  await once(mdns, 'ready');
  return mdns;
}

const commands = {
  state: () => ({ ...state, awake: receiver?.get('/device/standby') === false }),
  search,

  discover() {
    discovery = new Discovery(
      { mdns: true, hosts: [], family: 'all' },
      {
        onFound: (device) => state.found.push(device),
        onChange() {},
        onProblem: (text) => state.problems.push(text),
      },
    );
  },

  /** A deploy can stop a node while its sockets are still opening. */
  discoverBriefly() {
    commands.discover();
    return commands.closeDiscovery();
  },

  /** Closes the discovery, and lists what it left open. */
  async closeDiscovery() {
    await discovery.close();
    await turn();
    await turn();
    return process.getActiveResourcesInfo().filter((kind) => /UDP|Timeout/.test(kind));
  },

  /**
   * Starts a simulator, or a foreign `product`, with a responder. A `terse` one gives only the record asked
   * for. A `deaf` one answers no query.
   */
  async device({ name, host, port, model, serial, product, terse, deaf, alsoAnnounces }) {
    if (product) await startResponder({ host, port, product });
    else await new Simulator({ model, bind: host.includes(':') ? '::' : host, port, serial, name }).start();
    const records = recordsOf({ name, host, port });
    if (alsoAnnounces) records.push(recordsOf({ name, host: alsoAnnounces, port }).at(-1));
    const mdns = await openMdns(host);
    announcers.set(name, () => mdns.respond(records));
    mdns.on('query', ({ id, questions, answers: known }, from) => {
      state.queries.push({
        name,
        at: performance.now(),
        port: from.port,
        known: known.map(({ data }) => data),
      });
      const answers = records.filter((record) =>
        questions.some((question) => question.name === record.name && question.type === record.type),
      );
      if (deaf || answers.length === 0) return;
      const additionals = terse ? [] : records.filter((record) => !answers.includes(record));
      // RFC 6762, 6.7: a query from any other port is answered by unicast.
      if (from.port === MDNS_PORT) mdns.respond({ answers, additionals });
      else mdns.respond({ id, questions, answers, additionals }, from);
    });
  },

  /** Starts a receiver without mDNS, which listens for Wake-on-LAN as hardware does. */
  async receiver({ bind }) {
    receiver = new Simulator({
      model: 'mcr2',
      bind,
      port: 45,
      wakePort: 9,
      wakeBind: '0.0.0.0',
      wakeMs: 500,
    });
    await receiver.start();
  },

  /** Writes through a lease of its own, and gives the values or the text of the failure. */
  async write({ host, address, value, timeout = 10_000 }) {
    const lease = pool.acquire(parseEndpoint(host), { timeout });
    const result = await new Promise((resolve) => lease.write([[address, value]], true, resolve));
    await lease.release();
    return (result.error ?? result.value.failures[0])?.message ?? [...result.value.values.values()];
  },

  /**
   * Gives this host a name server that never answers, and asks for names that only it could know. Then writes
   * to `localhost` and looks that up as another node would, and tells how many of the bad names had failed by then.
   */
  async behindDeadNameServer({ resolvConf, address, value }) {
    assert.notEqual(fs.readlinkSync('/proc/self/ns/mnt'), fs.readlinkSync(`/proc/${process.ppid}/ns/mnt`));
    execFileSync('mount', ['--bind', resolvConf, '/etc/resolv.conf']);
    await once(dgram.createSocket('udp4').bind(53, '127.0.0.1'), 'listening');
    let failed = 0;
    for (let n = 0; n < 8; n++) resolver.resolve(`bad${n}.test`, () => failed++);
    const written = await commands.write({ host: 'localhost', address, value });
    await dns.lookup('localhost');
    return { written, failed };
  },

  announce: (name) => announcers.get(name)(),

  /** Holds the port as a program does that will not share it. */
  async takeMdnsPort() {
    await once(dgram.createSocket('udp4').bind(MDNS_PORT), 'listening');
  },

  /** Sends broken packets, and announcements of devices at closed ports. */
  async flood({ host, count }) {
    const mdns = await openMdns(host);
    const raw = dgram.createSocket({ type: 'udp4', reuseAddr: true });
    await once(raw.bind(MDNS_PORT), 'listening');
    raw.setMulticastInterface(host);
    const header = '000084000000000100000000';
    const broken = ['', '00', header, `${header}c00c`, `00008400${'ff'.repeat(1200)}`];
    for (let n = 0; n < count; n++) {
      const ghost = recordsOf({ name: `ghost${n}`, host, port: 1000 + n });
      await new Promise((resolve) => mdns.respond(ghost, resolve));
      const packet = Buffer.from(broken[n % broken.length], 'hex');
      await new Promise((resolve) => raw.send(packet, MDNS_PORT, '224.0.0.251', resolve));
      if (n % 50 === 0) await turn();
    }
    raw.close();
    mdns.destroy();
  },
};

process.on('message', async ({ command, argument }) => {
  process.send({ result: await commands[command](argument) });
});
process.on('disconnect', () => process.exit());
process.send({});
