const assert = require('node:assert/strict');
const { hostOf, onSite, siteOf, useCampus } = require('../../support/campus');

const MODE = '/rx1/mute_mode';
const GAIN = '/audio/rx1/gain';
const NODES = [
  onSite('alarm', 'mute'),
  { id: 'restore', type: 'ssc-backup', deviceFrom: 'msg', operation: 'restore', own: true },
];

describe('restoring settings during a hold', () => {
  const { time, simulate, start } = useCampus();

  async function receiver(quirks = {}) {
    const device = await simulate('mcr4', { location: 'Aula', quirks });
    const flow = await start([siteOf([device]), ...NODES]);
    async function restore(settings) {
      const payload = { format: 1, device: { model: 'mcr4' }, settings };
      const { skipped = [], errors } = await flow.ask('restore', { device: hostOf(device), payload });
      return { skipped: skipped.map(({ address, reason }) => `${address} ${reason}`), errors };
    }
    return { device, flow, restore };
  }

  for (const [what, quirks, mode] of [
    ['is muted', {}, 'PUSH_TO_TALK'],
    ['has not taken its mute yet', { stuck: ['/rx1/mute_state'] }, 'OFF'],
  ]) {
    it(`writes no mute mode to a channel that ${what}, but all else`, async () => {
      const { device, flow, restore } = await receiver(quirks);
      await flow.ask('alarm', { payload: true });
      assert.deepEqual(
        { ...(await restore({ [MODE]: mode, [GAIN]: 6 })), mode: device.get(MODE), gain: device.get(GAIN) },
        { skipped: [`${MODE} muted`], errors: undefined, mode: 'ON', gain: 6 },
      );
    });
  }

  it('writes none if the hold begins after the channel was read as live', async () => {
    const { device, flow, restore } = await receiver();
    await time.advance(2000);
    device.network.drop = (text, way) => {
      if (way === 'in' && text.includes('"mute_mode":"OFF"')) flow.send('alarm', { payload: true });
      return false;
    };
    const { skipped } = await restore({ [MODE]: 'OFF', '/rx2/mute_mode': 'OFF' });
    assert.deepEqual(
      { skipped, mode: device.get('/rx2/mute_mode') },
      { skipped: ['/rx2/mute_mode muted'], mode: 'ON' },
    );
  });

  it('does not move a channel with location-based mute into another group', async () => {
    const { device, flow, restore } = await receiver();
    await flow.ask('alarm', { payload: true });
    assert.deepEqual((await restore({ '/device/location': 'Hall' })).skipped, []);
    device.set(MODE, 'ROOM_MUTE');
    const { skipped } = await restore({ '/device/location': 'Foyer' });
    assert.deepEqual(
      { skipped, location: device.get('/device/location') },
      { skipped: ['/device/location muted'], location: 'Hall' },
    );
  });
});
