const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, siteOf } = require('../../../support/campus');
const { useRoomControl } = require('./control-room');

const siteWith = (rows, buildings = true) => {
  const lines = rows.map(([device, ...place]) => [hostOf(device), ...place].join(','));
  return siteOf([], { buildings, devices: ['Host,Building,Room', ...lines].join('\n') });
};

describe('room control in a site with buildings', () => {
  const { simulate, room, start, restart, control, connect } = useRoomControl();

  async function campus(settings) {
    const [law, physics, aula] = [await room('2.14'), await room('2.14'), await room('Aula')];
    const site = siteWith([
      [law.receiver, 'Law', '2.14'],
      [physics.receiver, 'Physics', '2.14'],
      [aula.receiver, 'Physics', 'Aula'],
    ]);
    await start([site, control(settings)]);
    return { law, physics, panel: await connect() };
  }

  it('lists a room by its long name only where it needs one, and refuses an ambiguous name', async () => {
    const { panel } = await campus();
    await panel.ask('ROOMS');
    assert.deepEqual(panel.lines, ['ROOM Aula', 'ROOM Law/2.14', 'ROOM Physics/2.14', 'OK ROOMS']);
    assert.match(await panel.ask('ROOM 2.14'), /^ERROR ROOM .*2 rooms.*Physics\/2\.14/);
    assert.equal(await panel.ask('ROOM physics / aula'), 'OK ROOM Aula');
  });

  it('mutes and follows only the room of the building that was chosen', async () => {
    const { law, physics, panel } = await campus();
    assert.equal(await panel.ask('ROOM law/2.14'), 'OK ROOM Law/2.14');
    assert.equal(await panel.ask('MUTE ALL ON'), 'OK MUTE ALL ON');
    assert.deepEqual({ law: mutesOf(law), physics: mutesOf(physics) }, { law: MUTED, physics: LIVE });
    const change = () => {
      physics.receiver.set('/rx2/mute_state', true);
      law.receiver.set('/rx3/mute_state', false);
    };
    assert.deepEqual(await panel.hears(change, 'MUTE 3 OFF'), ['MUTE 3 OFF']);
  });

  it("takes the plain name where the node's rooms have it once", async () => {
    const { panel } = await campus({ rooms: 'Physics/*' });
    assert.equal(await panel.ask('ROOM 2.14'), 'OK ROOM 2.14');
  });

  it("calls no room ready if the node's one name means two", async () => {
    const { panel } = await campus({ rooms: '2.14' });
    await panel.ask('DETAILS ON');
    assert.deepEqual(panel.lines, ['READY UNKNOWN', 'OK DETAILS ON']);
  });

  it('needs no ROOM if the node has one long name', async () => {
    const { law, panel } = await campus({ rooms: 'Law/2.14' });
    await panel.status();
    await panel.hears(() => law.receiver.set('/rx1/mute_state', true), 'MUTE 1 ON');
  });

  it('keeps the numbers that a replacement inherited when the site begins to use buildings', async () => {
    const [old, spare] = [await simulate('mcr4', { serial: 'A' }), await simulate('mcr2', { serial: 'B' })];
    const last = await simulate('mcr2', { serial: 'C' });
    last.link(1);
    const nodes = (first, buildings) => [
      siteWith(
        [first, last].map((each) => [each, 'Law', 'Aula']),
        buildings,
      ),
      control({ rooms: 'Aula' }),
    ];
    await start(nodes(old, false));
    await restart(nodes(spare, false));
    await restart(nodes(spare, true));
    assert.equal(await (await connect()).ask('MUTE 5 ON'), 'OK MUTE 5 ON');
    assert.equal(last.get('/rx1/mute_state'), true);
  });

  it('does not confirm all of a room that has a line which cannot be read', async () => {
    const [a, b, c] = [await room('x'), await room('x'), await room('x')].map(({ receiver }) => receiver);
    const site = siteWith([
      [a, 'Law', '2.14'],
      [b, 'Law', '2.14'],
      [c, 'Physics', '2.14'],
    ]);
    await start([{ ...site, devices: `${site.devices}\n1.23E+09,Law,2.14` }, control()]);
    const panel = await connect();
    await panel.ask('ROOM Law/2.14');
    assert.match(await panel.ask('MUTE ALL ON'), /^ERROR REFUSED/);
  });
});
