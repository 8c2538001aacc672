// What holds for every file in examples/. Their behaviour is tested in test/system/examples.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { 'node-red': manifest, name: MODULE, version } = require('../package.json');
const { demoFlows, ROOMS } = require('../scripts/demo/flows');
const { listeningPortsOf, portsOf } = require('./support/example-ports');
const { exampleNames, readExample } = require('./support/examples');

const examples = exampleNames().map((name) => ({ name, flows: readExample(name) }));
const everyNode = examples.flatMap(({ flows }) => flows);
const repeated = (list) => list.filter((item, index) => list.indexOf(item) !== index);

const DOCS = path.join(__dirname, '../docs');
const pages = fs.readdirSync(DOCS, { recursive: true }).filter((file) => file.endsWith('.md'));
const docs = pages.map((file) => fs.readFileSync(path.join(DOCS, file), 'utf8'));

function referencesOf({ z, g, wires = [], links, scope, nodes, device, site, type, broker }) {
  const brokers = type.startsWith('mqtt ') ? [broker] : [];
  return [z, g, wires, links, scope, nodes, device, site, brokers].flat(2).filter(Boolean);
}

describe('the examples', () => {
  it('use every node of the package', () => {
    const unused = Object.keys(manifest.nodes).filter(
      (type) => !everyNode.some((node) => node.type === type),
    );
    assert.deepEqual(unused, []);
  });

  it('can be imported side by side and into the demo, with no id, port or path in common', () => {
    const demo = demoFlows().map((node) => {
      return { ...node, port: ROOMS.find(({ name }) => name === node.name)?.preferredPort };
    });
    const nodes = [...everyNode, ...demo];
    assert.deepEqual(repeated(nodes.map(({ id }) => id)), []);
    assert.deepEqual(repeated(nodes.flatMap(listeningPortsOf)), []);
    const boards = nodes.filter(({ type }) => type === 'ssc-board');
    assert.deepEqual(repeated(boards.map((board) => board.path)), []);
  });

  it('read codes from msg.errors, because Node-RED 4.0 sets no msg.error.code', () => {
    const readers = examples.filter(({ flows }) => /\berror\.code/.test(JSON.stringify(flows)));
    assert.deepEqual(
      readers.map(({ name }) => name),
      [],
    );
  });

  for (const { name, flows } of examples) {
    const ofType = (...types) => flows.filter(({ type }) => types.includes(type));

    describe(name, () => {
      it('is one tab with a comment, and refers to nothing outside itself', () => {
        assert.equal(ofType('tab').length, 1);
        assert.ok(ofType('comment').some(({ info }) => info));
        const ids = new Set(flows.map(({ id }) => id));
        assert.deepEqual(
          flows.flatMap(referencesOf).filter((id) => !ids.has(id)),
          [],
        );
      });

      it('speaks only to simulators on loopback, as imported', () => {
        const simulators = ofType('ssc-simulator');
        assert.ok(simulators.length > 0);
        for (const { bind } of simulators) assert.equal(bind, '127.0.0.1');
        // The simulator's port is part of the host, so that changing the host is enough for hardware.
        for (const { host, port } of ofType('ssc-device').filter((device) => device.host || !device.site))
          assert.match(`${host} ${port}`, /^127\.0\.0\.1:\d+ 45$/);
        for (const { url } of ofType('ssc-mqtt')) assert.match(url, /^mqtt:\/\/127\.0\.0\.1:\d+$/);
        for (const { broker } of ofType('mqtt-broker')) assert.equal(broker, '127.0.0.1');
        const searchers = ofType('ssc-discover', 'ssc-site').filter(({ site }) => !site);
        for (const { mdns, hosts = '', devices = '' } of searchers) {
          assert.equal(mdns, false);
          assert.match(hosts, /^(127\.0\.0\.1:[\d-]+[\s,]*)*$/);
          assert.match(devices, /^(Host, Building, Room\n)?(127\.0\.0\.1:\d+.*\n*)*$/);
        }
        const strangers = everyNode.filter((node) => node.type === 'ssc-simulator' && !flows.includes(node));
        const reached = portsOf(ofType('ssc-device', 'ssc-discover', 'ssc-site'));
        assert.deepEqual(
          portsOf(simulators).filter((port) => !reached.includes(port)),
          [],
        );
        assert.deepEqual(
          portsOf(strangers).filter((port) => reached.includes(port)),
          [],
        );
      });

      if (ofType('ssc-site').length > 0) {
        it('keeps its site on its tab, so that deleting the tab leaves nothing behind', () => {
          for (const { z } of ofType('ssc-site')) assert.equal(z, ofType('tab')[0].id);
        });
      }

      it('allows no disruptive write, but for the standby that it is about', () => {
        const allowed = flows.filter(({ allowDisruptive }) => allowDisruptive).map(({ address }) => address);
        assert.deepEqual(
          allowed,
          ['Basics/Wake a receiver', 'Standby at night'].includes(name) ? ['@standby'] : [],
        );
      });

      if (ofType('tcp in', 'http in').length > 0) {
        it('says on the canvas that it has no login, and how to restrict it', () => {
          assert.ok(ofType('comment').some((comment) => /No login.*Restrict it/.test(comment.name)));
        });
      }

      it('lists the modules that it needs, as an export from Node-RED does', () => {
        const [{ modules }, ...others] = ofType('global-config');
        const widgets = flows.some(({ type }) => type.startsWith('ui-'))
          ? ['@flowfuse/node-red-dashboard']
          : [];
        assert.deepEqual(
          { names: Object.keys(modules), version: modules[MODULE], others },
          { names: [MODULE, ...widgets], version, others: [] },
        );
      });

      it('shows the sentences of events and reports in its Debug nodes', () => {
        const speakers = ofType(
          'ssc-microphone',
          'ssc-charger-bay',
          'ssc-transmitter',
          'ssc-mute',
          'ssc-set',
        );
        const wired = speakers.flatMap(({ wires: [first] }) => first);
        const others = ofType('debug').filter(
          ({ id, complete }) => wired.includes(id) && complete !== 'text',
        );
        assert.deepEqual(
          others.map((debug) => debug.name),
          [],
        );
      });

      it('is in the docs', () => {
        assert.ok(docs.some((page) => page.includes(path.posix.basename(name))));
      });
    });
  }
});
