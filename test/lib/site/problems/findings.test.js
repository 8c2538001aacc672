const assert = require('node:assert/strict');
const { examineDevice, examineTransmitter } = require('../../../../lib/site/problems/findings');
const { SENTENCES } = require('../../../../lib/site/sentences');
const { table } = require('../../../support/table');
const { HOUR, memberOf } = require('../fakes');

const DAY = 24 * HOUR;
const HELD = { held: { by: ['n'] } };
const LEFT = { leftMuted: { by: ['n'], since: 1 } };
const contextOf = (had = []) => ({
  thresholds: { lowBattery: 20, wornBattery: 70, returnHours: 12 },
  now: DAY,
  had: (id) => had.includes(id),
});
const idsOf = ({ findings }) => findings.map(({ id }) => id);

/** Each of `channels` is a channel's record, with its `verdict` or the code of that, its `intent` and what it `told`. */
function examine({ channels = [], bays = [], lease, ...fields }, had) {
  const member = memberOf('a', { name: 'Rack', ...fields });
  member.lease = lease && { state: lease };
  channels.forEach(({ told, ...record }, index) => {
    Object.assign(member.channels[index].record, record);
    member.channels[index].told = told;
  });
  bays.forEach((record, index) => Object.assign(member.bays[index].record, record));
  const receiver = {
    verdict: ({ record: { verdict } }) => (verdict.startsWith('SSC') ? { code: verdict } : verdict),
    courseOf: ({ record }) => record,
  };
  const used = channels.some((channel) => 'verdict' in channel || 'intent' in channel);
  return examineDevice(member, used ? receiver : undefined, contextOf(had));
}

const problemsOf = (device, had) => idsOf(examine(device, had));
const held = (...verdicts) => ({ channels: verdicts.map((verdict) => ({ ...HELD, verdict })) });

table('a device being offline', problemsOf, [
  [{}, ['offline a'], []],
  [{ presence: 'offline', lease: 'offline' }, [], ['offline a']],
  [{ presence: 'offline', standby: true }, [], []],
  [{ presence: 'connecting' }, [], []],
  [{ presence: 'connecting' }, ['offline a'], ['offline a']],
]);

table('a held channel not being muted', problemsOf, [
  [held('confirmed', 'confirmed'), ['not-muted a', 'not-muted a/1'], []],
  [held('confirmed', 'SSC_403'), [], ['not-muted a/2']],
  [held('SSC_403', 'SSC_403'), [], ['not-muted a/1', 'not-muted a/2']],
  [held('SSC_TIMEOUT', 'confirmed'), [], ['not-muted a/1']],
  [held('SSC_TIMEOUT', 'SSC_TIMEOUT'), [], ['not-muted a']],
  [held('pending', 'pending'), [], []],
  [held('pending', 'pending'), ['not-muted a/2'], ['not-muted a/2']],
  [held('confirmed', 'pending'), ['not-muted a'], ['not-muted a']],
  [{ channels: [HELD] }, [], []],
  [{ channels: [HELD] }, ['not-muted a'], ['not-muted a']],
  [{ channels: [HELD, HELD], presence: 'offline', lease: 'offline' }, [], ['not-muted a', 'offline a']],
  [{ channels: [HELD], presence: 'offline', lease: 'offline', standby: true }, [], ['not-muted a']],
]);

table('a channel being left muted', problemsOf, [
  [{ channels: [LEFT] }, [], ['left-muted a/1']],
  [{ channels: [{ leftMuted: { since: 0 } }] }, ['left-muted a/1'], []],
  [{ channels: [{ ...LEFT, intent: true }] }, [], ['left-muted a/1']],
  [{ channels: [{ ...LEFT, intent: false }] }, [], []],
  [{ channels: [{ ...LEFT, intent: false }] }, ['left-muted a/1'], ['left-muted a/1']],
  [{ channels: [{ ...LEFT, ...HELD }] }, [], []],
]);

table('the battery of a transmitter without an IPEI', problemsOf, [
  [{ channels: [{ battery: 20 }, { battery: 21 }] }, [], ['battery-low a/1']],
  [{ channels: [{ battery: 24 }] }, ['battery-low a/1'], ['battery-low a/1']],
  [{ channels: [{ battery: 5, told: { charging: true } }] }, [], []],
  [{ channels: [{ battery: 5, ipei: 'x' }] }, [], []],
]);

table('when a device is to be looked at again', (...channels) => examine({ channels }).dueAt, [
  [{}, Infinity],
  [LEFT, { leftMuted: { since: 5 } }, DAY + 1],
  [{ leftMuted: { since: 0 } }, { leftMuted: { since: 5 } }, DAY + 5],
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
    [held('SSC_TIMEOUT'), ['not-muted', none, none, none], /^Receiver Rack should be held/],
    [held('SSC_403'), ['not-muted', 1, null, none], /channel 1 .* should be held/],
    [{ channels: [{}, { ...LEFT, ipei: 'x' }] }, ['left-muted', 2, 'x', 1], /channel 2 .* was live/],
    [{ channels: [{ battery: 7 }] }, ['battery-low', 1, null, none], /channel 1 .* last seen .* 7 %/],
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
    examineTransmitter({ record, settled: true, ...fields }, undefined, contextOf(had));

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
    const charger = memberOf('Charger', { model: 'chg4' });
    const at = (state) =>
      examined({
        record: { ...record, state, outSince: null },
        channel: memberOf('a').channels[1],
        bay: charger.bays[2],
      });
    const place = ({ findings: [{ member, channel, bay }] }) => [member, channel, bay];
    assert.deepEqual(
      [place(at('in-use')), place(at('docked'))],
      [
        [undefined, 2, undefined],
        [charger, undefined, 3],
      ],
    );
    assert.match(text(told(at('in-use'))), /has its battery at 5 %/);
    assert.match(text(told(at('docked'))), /in bay 3 of Charger has a worn/);
  });

  it('neither begins nor ends while its devices are being contacted', () => {
    assert.deepEqual(idsOf(examined({ settled: false }, ['battery-worn x'])), ['battery-worn x']);
  });

  table('is looked for again', (outSince) => examined({ record: { ...record, outSince } }).dueAt, [
    [null, Infinity],
    [12 * HOUR, Infinity],
    [12 * HOUR + 1, DAY + 1],
  ]);
});
