const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../../lib/catalogue');
const { failureStatus } = require('../../../../nodes/shared/runtime/status');
const {
  baysInWords,
  microphonesInWords,
  valuesInWords,
} = require('../../../../nodes/shared/runtime/status-words');
const texts = require('../../../../locales/en-US/common.json');
const { until } = require('../../../support/flow');
const { answer, node, useDevice } = require('../../../support/one-device');

const RED = { _: (key) => texts.status[key.slice('status.'.length)] };

describe('statuses', () => {
  const live = { linked: true, muted: false, battery: 81 };
  const muted = { ...live, muted: true };

  for (const [states, expected] of [
    [[], ''],
    [[live], 'live, 81 %'],
    [[{ ...muted, battery: null }], 'muted'],
    [[{ ...live, muted: null }], 'mute unknown, 81 %'],
    [[{ ...live, linked: false, battery: null }], 'off'],
    [[{ ...live, linked: null, battery: null }], 'unknown'],
    [[muted, live, { linked: false }, live], '2 live, 1 muted, 1 off'],
    [[muted, { ...live, muted: null }], '1 mute unknown, 1 muted'],
  ]) {
    it(`say "${expected}" of microphones`, () => assert.equal(microphonesInWords(RED, states), expected));
  }

  const full = { occupied: true, battery: 90, state: 'normal' };
  for (const [states, expected] of [
    [[full], 'occupied, 90 %'],
    [[{ occupied: null, battery: null }], 'unknown'],
    [[full, { occupied: false }, { ...full, state: 'error' }, full], '1 fault, 2 occupied, 1 empty'],
  ]) {
    it(`say "${expected}" of bays`, () => assert.equal(baysInWords(RED, states), expected));
  }

  for (const [model, values, expected] of [
    ['rack', { '/rx1/mute_state': false }, 'live'],
    [
      'mcr4',
      { '/rx1/mute_state': true, '/rx2/mute_state': false, '/rx3/mute_state': true },
      '1 live, 2 muted',
    ],
    ['mcr4', { '/rx1/mute_state': 'yes' }, 'yes'],
    [
      'mcr4',
      { '/audio/rx1/low_cut': true, '/audio/rx1/gain': 6, '/rx1/mute_state': true },
      'on, +6 dB, muted',
    ],
    ['mcr4', { '/mates/tx1/active': true }, 'linked'],
    ['rack', { '/mates/active': ['tx1'] }, 'linked'],
    ['rack', { '/mates/active': [] }, 'off'],
    ['chg2', { '/bays/active': [true, false] }, '1 occupied, 1 empty'],
    ['chg2', { '/bays/charging': [true, false] }, 'on, off'],
    ['chg2', { '/bays/bat_gauge': [90, 85] }, '90 %, 85 %'],
  ]) {
    it(`say "${expected}" of ${Object.keys(values)[0]}`, () => {
      assert.equal(valuesInWords(RED, catalogueFor(model), Object.entries(values)), expected);
    });
  }

  it('name a held channel and another unit, which the device did not refuse', () => {
    const shown = ['SSC_HELD', 'SSC_WRONG_DEVICE'].map((code) => RED._(failureStatus(RED, code).text));
    assert.deepEqual(shown, ['held muted', 'another unit']);
  });
});

// The test helper has no texts, so these show their keys.
describe('the status of a running node', () => {
  const { start } = useDevice();
  const shows = (flow, id, text) => until(() => flow.status(id).text === text, `"${text}" under ${id}`);

  it('counts all channels, and follows changes that its events leave out', async () => {
    const address = '/rx*/mute_state';
    const { flow, sim } = await start('mcr4', [
      node('microphone', { events: ['battery-low'] }),
      node('subscribe', { address }),
      node('get', { address }),
    ]);
    await shows(flow, 'microphone', '4 status.live');
    sim.set('/rx2/mute_state', true);
    await answer(flow, 'get');
    for (const id of ['microphone', 'subscribe', 'get'])
      await shows(flow, id, '3 status.live, 1 status.muted');
  });

  it('does not call a rack live that tells no mute', async () => {
    const { flow } = await start('rack', node('microphone'), { quirks: { missing: ['/rx1/mute_state'] } });
    await until(() => flow.status('microphone').text?.startsWith('status.muteUnknown'));
  });
});
