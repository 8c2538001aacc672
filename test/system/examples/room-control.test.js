const assert = require('node:assert/strict');
const { eventually, nodeNamed, startExample } = require('../../support/examples');
const { Panel } = require('../../support/panel');

describe('the example "Room control over TCP"', function () {
  this.timeout(120_000);
  let example;
  const panels = [];

  async function inAula() {
    await example.waitForStatus('Room control', 'ssc-room-control', /2 of 2 online/);
    panels.push(new Panel(example.port(4590), eventually));
    assert.equal(await panels.at(-1).ask('ROOM Aula'), 'OK ROOM Aula');
    return panels.at(-1);
  }

  before(async () => {
    const prepare = (flows) => (nodeNamed(flows, 'Room control', 'ssc-room-control').bind = '127.0.0.1');
    example = await startExample('Room control over TCP', { prepare });
  });
  afterEach(() => panels.splice(0).forEach(({ socket }) => socket.destroy()));
  after(() => example?.stop());

  it('does what its comment says', async () => {
    const panel = await inAula();
    assert.deepEqual(await panel.hears(() => panel.ask('ROOMS')), ['ROOM Aula', 'ROOM Foyer', 'OK ROOMS']);
    assert.deepEqual(await panel.send('MUTE 1 ON\nGAIN 2 UP\n', 2), ['OK MUTE 1 ON', 'OK GAIN 2 6']);
    const mutes = ['Aula', 'Foyer'].map((room) => example.device(`Simulated ${room}`).get('/rx1/mute_state'));
    assert.deepEqual(await Promise.all(mutes), [true, false]);
    await panel.hears(() => example.click('Put microphone 1 back'), 'LINK 1 OFF', 'DOCKED 1 ON');
    await panel.hears(() => example.click('Take microphone 1 out'), 'DOCKED 1 OFF', 'LINK 1 ON');
    assert.ok((await example.waitForShown('Answers', 4)).includes('OK MUTE 1 ON'));
    await example.waitForStatus('Room control', 'ssc-room-control', /^1 client, 2 of 2 online$/);
    assert.deepEqual(example.complaints, []);
  });

  it('keeps its clients through a deploy of another node', async () => {
    const panel = await inAula();
    nodeNamed(example.flows, 'Answers').tostatus = false;
    await example.nodeRed.deploy(example.flows, 'nodes');
    await panel.hears(() => example.device('Simulated Aula').set('/rx2/mute_state', true), 'MUTE 2 ON');
  });

  for (const type of ['nodes', 'flows', 'full']) {
    it(`serves again after a deploy of the type "${type}"`, async () => {
      const before = await inAula();
      await before.ask('MUTE ALL ON');
      const from = example.nodeRed.log.length;
      nodeNamed(example.flows, 'Room control', 'ssc-room-control').info = type;
      await example.nodeRed.deploy(example.flows, type);
      await before.closed();
      await example.nodeRed.waitForLog(/Listening on TCP port/, { from });
      const panel = await inAula();
      await eventually(async () => (await panel.status())[0] === 'ONLINE ON');
      // A full deploy also starts the simulators afresh.
      if (type !== 'full') assert.ok((await panel.status()).includes('MUTE 1 ON'));
      assert.equal(await panel.ask('MUTE 2 ON'), 'OK MUTE 2 ON');
      await panel.hears(() => example.device('Simulated Aula').set('/rx2/mute_state', false), 'MUTE 2 OFF');
    });
  }
});
