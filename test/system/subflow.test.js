const assert = require('node:assert/strict');
const { Simulator } = require('../../lib/simulator');
const { eventually } = require('../support/examples');
const { startNodeRed } = require('../support/node-red-process');

/** A room as a subflow: it writes its number, and passes its status up to a Debug node. */
function flowsFor({ port }) {
  const inner = (id, type, more) => ({ id, type, z: 'room', x: 0, y: 0, wires: [], ...more });
  const outer = (id, type, more) => inner(id, type, { z: 'tab', ...more });
  const write = { address: '/device/location', valueType: 'env', value: 'Room ${ROOM}' };
  return [
    { id: 'tab', type: 'tab' },
    { id: 'room', type: 'subflow', in: [], out: [], status: { wires: [{ id: 'inner-status', port: 0 }] } },
    { id: 'device', type: 'ssc-device', host: '127.0.0.1', port, timeout: 500 },
    inner('start', 'inject', { once: true, repeat: '1', props: [], wires: [['set']] }),
    inner('set', 'ssc-set', { device: 'device', ...write }),
    inner('inner-status', 'status', { wires: [[]] }),
    outer('instance', 'subflow:room', { env: [{ name: 'ROOM', type: 'num', value: '12' }] }),
    outer('status', 'status', { scope: ['instance'], wires: [['log']] }),
    outer('log', 'debug', { name: 'passed up', console: true, complete: 'status.text' }),
  ];
}

describe('a node in a subflow', function () {
  this.timeout(120_000);
  const receiver = new Simulator({ model: 'mcr2' });
  let nodeRed;

  after(() => Promise.all([nodeRed?.stop(), receiver.stop()]));

  it("takes the instance's variables, and passes its status up in words", async () => {
    await receiver.start();
    nodeRed = await startNodeRed({ flows: flowsFor(receiver) });
    await eventually(
      () => receiver.get('/device/location') === 'Room 12',
      () => nodeRed.log,
    );
    receiver.powerOff();
    await nodeRed.waitForLog(/passed up\] (status\.)?(offline|no answer|timeout)/);
    assert.doesNotMatch(nodeRed.log, /passed up\] status\./);
  });
});
