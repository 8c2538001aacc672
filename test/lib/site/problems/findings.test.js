const assert = require('node:assert/strict');
const { examineDevice, examineHolds, examineTransmitter } = require('../../../../lib/site/problems/findings');
const { SENTENCES } = require('../../../../lib/text');
const { table } = require('../../../support/table');
const { HOUR, deviceOf } = require('../fakes');

const DAY = 24 * HOUR;
const HELD = { held: { by: ['n'] } };
const LEFT = { leftMuted: { by: ['n'], since: 1 } };
const intending = (muted) => ({ command: { muted, state: 'accepted' } });
const contextOf = (had = []) => ({
  thresholds: { lowBattery: 20, wornBattery: 70, returnHours: 12 },
  now: DAY,
  had: (key) => had.includes(key),
});
const idsOf = ({ findings }) => findings.map(({ key }) => key);

function examine({ channels = [], bays = [], ...fields }, had) {
  const device = deviceOf('a', { name: 'Rack', ...fields });
  channels.forEach((facts, index) => Object.assign(device.channels[index], facts));
  bays.forEach((facts, index) => Object.assign(device.bays[index], facts));
  return examineDevice(device, contextOf(had));
}

const problemsOf = (device, had) => idsOf(examine(device, had));

/** Each entry is a channel's number, `device` for all of the receiver, or the name of a room without one. */
function notMuted(unconfirmed, pending, had) {
  const device = deviceOf('a');
  const entry = (what) =>
    what === 'device' || what > 0 ? { device, channel: device.channels[what - 1] } : { room: what };
  const result = { unconfirmed: unconfirmed.map(entry), pending: pending.map(entry) };
  return idsOf(
    examineHolds(
      [
        { id: 'n', result },
        { id: 'new', result: null },
      ],
      contextOf(had),
    ),
  );
}

table('a device being offline', problemsOf, [
  [{}, ['offline a'], []],
  [{ presence: 'offline' }, [], ['offline a']],
  [{ presence: 'offline', standby: true }, [], []],
  [{ presence: 'offline', standby: true, wake: 'sent' }, [], []],
  [{ presence: 'offline', standby: true, wake: 'failed' }, [], ['offline a']],
  [{ presence: 'connecting' }, [], []],
  [{ presence: 'connecting' }, ['offline a'], ['offline a']],
]);

table('a hold not being confirmed', notMuted, [
  [[], [], ['not-muted a', 'not-muted a/1'], []],
  [[2], [], [], ['not-muted a/2']],
  [['device'], [], [], ['not-muted a']],
  [['Foyer'], [], [], ['not-muted n Foyer']],
  [[], [1, 2, 'Foyer'], [], []],
  [[], [1, 2], ['not-muted a/2'], ['not-muted a/2']],
  [[], [2], ['not-muted a'], ['not-muted a']],
]);

table('a channel being left muted', problemsOf, [
  [{ channels: [LEFT] }, [], ['left-muted a/1']],
  [{ channels: [{ leftMuted: { by: [], since: 0 } }] }, ['left-muted a/1'], []],
  [{ channels: [{ ...LEFT, ...intending(true) }] }, [], ['left-muted a/1']],
  [{ channels: [{ ...LEFT, ...intending(false) }] }, [], []],
  [{ channels: [{ ...LEFT, ...intending(false) }] }, ['left-muted a/1'], ['left-muted a/1']],
  [{ channels: [{ ...LEFT, ...HELD }] }, [], []],
]);

table('the battery of a transmitter without an IPEI', problemsOf, [
  [{ channels: [{ battery: 20 }, { battery: 21 }] }, [], ['battery-low a/1']],
  [{ channels: [{ battery: 24 }] }, ['battery-low a/1'], ['battery-low a/1']],
  [{ channels: [{ battery: 5, microphone: { charging: true } }] }, [], []],
  [{ channels: [{ battery: 5, ipei: 'x' }] }, [], []],
]);

table('when a device is to be looked at again', (...channels) => examine({ channels }).dueAt, [
  [{}, Infinity],
  [LEFT, { leftMuted: { by: [], since: 5 } }, DAY + 1],
  [{ leftMuted: { by: [], since: 0 } }, { leftMuted: { by: [], since: 5 } }, DAY + 5],
]);

const told = ({ findings }) =>
  findings.map(({ kind, channel, bay, ipei, since, say }) => [
    kind,
    channel ?? bay,
    ipei,
    since,
    say(SENTENCES.en),
  ]);

describe('a problem of a device', () => {
  const none = undefined;
  for (const [device, facts, text] of [
    [{ presence: 'offline' }, ['offline', none, none, none], /Rack does not answer/],
    [{ presence: 'offline', model: null }, ['offline', none, none, none], /never answered/],
    [
      { presence: 'offline', model: null, product: 'TCC2' },
      ['offline', none, none, none],
      /no SpeechLine.*TCC2/,
    ],
    [{ channels: [{}, { ...LEFT, ipei: 'x' }] }, ['left-muted', 2, 'x', 1], /Microphone 2 was live/],
    [{ channels: [{ battery: 7 }] }, ['battery-low', 1, null, none], /Microphone 1 was last seen .* 7 %/],
    [
      { model: 'chg2', bays: [{}, { faults: ['hot'], ipei: 'x' }] },
      ['bay-fault', 2, 'x', none],
      /bay 2.*hot/,
    ],
  ]) {
    it(`is told as ${text}`, () => {
      const [found, ...others] = told(examine(device));
      assert.deepEqual([found.slice(0, -1), others], [facts, []]);
      assert.match(found.at(-1), text);
    });
  }

  it('is one for each faulty bay, also without a reason', () => {
    assert.deepEqual(problemsOf({ model: 'chg2', bays: [{ faults: [] }, { faults: [] }] }), [
      'bay-fault a/1',
      'bay-fault a/2',
    ]);
  });
});

describe('a problem of a transmitter', () => {
  const record = { ipei: 'x', state: 'away', battery: 5, charging: false, health: 60, outSince: HOUR };
  const examined = (fields, had) =>
    examineTransmitter({ ...record, settled: true, ...fields }, contextOf(had));

  const text = (found) => found.map((each) => each.pop()).join('\n');

  it('says what is wrong, and that it has been out since it left', () => {
    const found = told(examined({}));
    assert.match(
      text(found),
      /^.* x was last seen .* 5 %.*\n.* x has not been put back.*\n.* x .*health 60 %/,
    );
    assert.deepEqual(found, [
      ['battery-low', undefined, 'x', undefined],
      ['not-returned', undefined, 'x', HOUR],
      ['battery-worn', undefined, 'x', undefined],
    ]);
  });

  it('is at its channel while it is in use, and at its bay while it is docked', () => {
    const charger = deviceOf('Charger', { model: 'chg4' });
    const at = (state) =>
      examined({
        state,
        outSince: null,
        channel: deviceOf('a').channels[1],
        bay: charger.bays[2],
      });
    const place = ({ findings: [{ device, channel, bay }] }) => [device, channel, bay];
    assert.deepEqual(
      [place(at('in-use')), place(at('docked'))],
      [
        [undefined, 2, undefined],
        [charger, undefined, 3],
      ],
    );
    assert.match(text(told(at('in-use'))), /has its battery at 5 %/);
    assert.match(text(told(at('docked'))), /in bay 3 of the charger has a worn/);
  });

  it('neither begins nor ends while its devices are being contacted', () => {
    assert.deepEqual(idsOf(examined({ settled: false }, ['battery-worn x'])), ['battery-worn x']);
  });

  table('is looked for again', (outSince) => examined({ outSince }).dueAt, [
    [null, Infinity],
    [12 * HOUR, Infinity],
    [12 * HOUR + 1, DAY + 1],
  ]);
});
