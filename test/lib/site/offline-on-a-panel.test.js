const assert = require('node:assert/strict');
const { ALARM } = require('../../support/muting');
const { listing, useRoomControl } = require('../bridges/room-control/control-room');

const KNOWN = ['BATTERY 1 90', 'GAIN 1 0', 'LINK 1 ON', 'MUTE 1 ON'];
const UNKNOWN = ['BATTERY 1 UNKNOWN', 'GAIN 1 UNKNOWN', 'LINK 1 UNKNOWN', 'MUTE 1 UNKNOWN'];
const valuesOf = (lines, channel) =>
  lines.filter((line) => new RegExp(`^(BATTERY|GAIN|LINK|MUTE) ${channel} `).test(line)).sort();

describe('a control panel whose receiver is offline', () => {
  const { time, simulate, start, control, connect } = useRoomControl();

  /** Two held racks in one room, of which the first dies. */
  async function begin(settings) {
    const [dying, other] = [await simulate('rack'), await simulate('rack')];
    for (const rack of [dying, other]) rack.set('/audio/out1/gain_db', 4);
    const flow = await start([listing([dying, other]), ALARM, control({ rooms: 'Aula', ...settings })]);
    await flow.ask('alarm', { payload: true });
    const panel = await connect();
    await time.advance(1000);
    assert.deepEqual(valuesOf(await panel.status(), 1), KNOWN);
    const hears = (cause, line) => panel.hears(() => (cause(), time.advance(7000)), line);
    return { dying, panel, hears, feedback: await hears(() => dying.powerOff(), 'ONLINE OFF') };
  }

  for (const settings of [{}, { unknownWhenOffline: false }]) {
    it(`keeps the last known values with ${JSON.stringify(settings)}`, async () => {
      const { panel, feedback } = await begin(settings);
      assert.deepEqual(
        { feedback: valuesOf(feedback, 1), status: valuesOf(await panel.status(), 1) },
        { feedback: [], status: KNOWN },
      );
    });
  }

  it('is told that its values are unknown with unknownWhenOffline, and what they are when it returns', async () => {
    const { dying, panel, hears, feedback } = await begin({ unknownWhenOffline: true });
    const status = await panel.status();
    assert.deepEqual(
      {
        feedback: valuesOf(feedback, 1),
        status: valuesOf(status, 1),
        otherReceiver: valuesOf(status, 2),
        held: status.filter((line) => line.startsWith('HELD')),
      },
      {
        feedback: UNKNOWN,
        status: UNKNOWN,
        otherReceiver: KNOWN.map((line) => line.replace(' 1 ', ' 2 ')),
        held: ['HELD 1 ON', 'HELD 2 ON'],
      },
    );
    assert.deepEqual(valuesOf(await hears(() => dying.powerOn(), 'ONLINE ON'), 1), KNOWN);
  });
});
