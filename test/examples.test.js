// What holds for every file in examples/. Their behaviour is tested in test/system/examples.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { 'node-red': manifest } = require('../package.json');
const { portsOf } = require('./support/example-ports');
const { exampleNames, readExample } = require('./support/examples');

const examples = exampleNames().map((name) => ({ name, flows: readExample(name) }));
const everyNode = examples.flatMap(({ flows }) => flows);
const repeated = (list) => list.filter((item, index) => list.indexOf(item) !== index);

function referencesOf({ z, g, wires = [], links, scope, nodes, device, type, broker }) {
  const brokers = type.startsWith('mqtt ') ? [broker] : [];
  return [z, g, wires, links, scope, nodes, device, brokers].flat(2).filter(Boolean);
}

describe('the examples', () => {
  it('use every node of the package', () => {
    const unused = Object.keys(manifest.nodes).filter(
      (type) => !everyNode.some((node) => node.type === type),
    );
    assert.deepEqual(unused, []);
  });

  it('can be imported side by side, with no id or port in common', () => {
    assert.deepEqual(repeated(everyNode.map(({ id }) => id)), []);
    const servers = everyNode.filter(({ type }) => type === 'ssc-simulator' || type === 'tcp in');
    assert.deepEqual(repeated(servers.map(({ port }) => Number(port))), []);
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
        for (const { host, port } of ofType('ssc-device'))
          assert.match(`${host} ${port}`, /^127\.0\.0\.1:\d+ 45$/);
        for (const { broker } of ofType('mqtt-broker')) assert.equal(broker, '127.0.0.1');
        for (const { mdns, hosts } of ofType('ssc-discover')) {
          assert.equal(mdns, false);
          assert.match(hosts, /^(127\.0\.0\.1:[\d-]+[\s,]*)+$/);
        }
        const strangers = everyNode.filter((node) => node.type === 'ssc-simulator' && !flows.includes(node));
        const reached = portsOf(ofType('ssc-device', 'ssc-discover'));
        assert.deepEqual(
          portsOf(simulators).filter((port) => !reached.includes(port)),
          [],
        );
        assert.deepEqual(
          portsOf(strangers).filter((port) => reached.includes(port)),
          [],
        );
      });

      it('allows no disruptive write', () => {
        assert.deepEqual(
          flows.filter(({ allowDisruptive }) => allowDisruptive),
          [],
        );
      });

      if (ofType('tcp in', 'http in').length > 0) {
        it('says on the canvas that it has no login, and how to restrict it', () => {
          assert.ok(ofType('comment').some((comment) => /No login.*Restrict it/.test(comment.name)));
        });
      }

      it('is in the recipes', () => {
        const recipes = fs.readFileSync(path.join(__dirname, '../docs/recipes.md'), 'utf8');
        assert.ok(recipes.includes(path.posix.basename(name)));
      });
    });
  }
});
