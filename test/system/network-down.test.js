const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { Namespace } = require('../support/namespaces');
const { startNodeRed } = require('../support/node-red-process');

const COMMAND = join(__dirname, '../../dist/lib/cli/main.js');
const DEVICE = '10.45.9.2';

const FLOWS = [
  { id: 'tab', type: 'tab' },
  { id: 'device', type: 'ssc-device', host: DEVICE },
  ...[
    { id: 'mic', type: 'ssc-microphone', device: 'device', wires: [[], ['online']] },
    { id: 'status', type: 'status', scope: ['mic'], wires: [['shown']] },
    { id: 'online', type: 'debug', name: 'online', console: true, complete: 'payload', wires: [] },
    { id: 'shown', type: 'debug', name: 'status', console: true, complete: 'status.text', wires: [] },
  ].map((node) => ({ ...node, z: 'tab', x: 0, y: 0 })),
];

describe('a real network that fails', function () {
  this.timeout(180_000);
  let server, room, simulator, nodeRed;

  after(async () => {
    await nodeRed?.stop();
    if (simulator?.kill()) await once(simulator, 'exit');
    server?.remove();
    room?.remove();
  });

  async function expectAfter(commands, pattern) {
    const from = nodeRed.log.length;
    for (const command of commands) server.ip(command);
    await nodeRed.waitForLog(pattern, { from, timeoutMs: 30_000 });
  }

  it('shows in the status, and heals when the link is back, also with a new address of our own', async () => {
    server = new Namespace();
    room = new Namespace();
    server.connect(room, 'lan', ['10.45.9.1/24'], [`${DEVICE}/24`]);
    server.ip('link set lan down');
    const [program, ...args] = [...room.prefix, process.execPath, COMMAND];
    simulator = spawn(program, [...args, 'simulate', 'mcr2', '--bind', DEVICE, '--port', '45']);
    nodeRed = await startNodeRed({ flows: FLOWS, prefix: server.prefix });
    await nodeRed.waitForLog(/status\.unreachable|no route to host/);

    await expectAfter(['link set lan up'], /debug:online\] true/);
    await expectAfter(['link set lan down'], /status\.unreachable|no route to host/);
    await expectAfter(
      ['address flush dev lan', 'address add 10.45.9.7/24 dev lan', 'link set lan up'],
      /debug:online\] true/,
    );
  });
});
