// The main job in real Node-RED: a flow mutes a receiver, and still does after it has changed its address.
const assert = require('node:assert/strict');
const { Simulator } = require('../../lib/simulator');

const MUTE = '/rx1/mute_state';

function flowsFor({ serial, port }, laterPort) {
  const on = (id, type, settings) => ({ id, type, z: 'tab', wires: [], ...settings });
  return [
    { id: 'tab', type: 'tab' },
    { id: 'receiver', type: 'ssc-device', host: '127.0.0.1', port, serial },
    on('discover', 'ssc-discover', { mdns: false, hosts: `127.0.0.1:${port}, 127.0.0.1:${laterPort}` }),
    on('button', 'inject', { props: [], repeat: '1', wires: [['mute']] }),
    on('mute', 'ssc-set', {
      device: 'receiver',
      address: MUTE,
      valueType: 'bool',
      value: 'true',
      wires: [['log']],
    }),
    on('log', 'debug', { name: 'muted at', console: true, complete: 'device.port' }),
  ];
}

async function followReceiver(nodeRed) {
  const receiver = new Simulator({ model: 'mcr4' });
  const placeholder = new Simulator({ model: 'chg2' });

  /** The flow's button repeats, so this ends once a mute is confirmed from the receiver's present port. */
  async function muted() {
    await nodeRed.waitForLog(new RegExp(`muted at\\] ${receiver.port}\\b`));
    assert.equal(receiver.get(MUTE), true);
  }

  try {
    await Promise.all([receiver.start(), placeholder.start()]);
    const laterPort = placeholder.port;
    await placeholder.stop();
    await nodeRed.deploy(flowsFor(receiver, laterPort));
    await muted();
    await receiver.moveTo(laterPort);
    receiver.set(MUTE, false);
    await muted();
  } finally {
    await Promise.all([receiver.stop(), placeholder.stop()]);
  }
}

module.exports = { followReceiver };
