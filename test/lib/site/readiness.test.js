const assert = require('node:assert/strict');
const { judgeRoom } = require('../../../lib/site/readiness/rule');
const { newTransmitter } = require('../../../lib/site/transmitters/tracker');
const { SENTENCES } = require('../../../lib/text');
const { HOUR, deviceOf } = require('./fakes');

const NOW = 1000 * HOUR;
const WEEK = 7 * 24 * HOUR;

/** The Aula, with a receiver, a charger and one microphone, which is in its bay at 80 %. */
function aula() {
  const receiver = deviceOf('1', { name: 'Desk', monitoring: 'current' });
  const charger = deviceOf('2', { model: 'chg4', name: 'Shelf', monitoring: 'current' });
  const [channel] = receiver.channels;
  const [bay] = charger.bays;
  for (const each of receiver.channels) Object.assign(each.link, { value: false, current: true });
  Object.assign(channel, { ipei: 'a', name: 'Lectern' });
  bay.state = { battery: 80 };
  const known = { state: 'docked', settled: true, channel, bay, battery: 80, lastCharger: '2' };
  const microphone = { ...newTransmitter('a'), ...known };
  const facts = {
    devices: [receiver, charger],
    transmitters: new Map([['a', microphone]]),
    unreadLines: [],
    searched: true,
    readyBattery: 50,
    now: NOW,
  };
  return { facts, receiver, charger, channel, bay, microphone };
}

const set = (part, fields) => (room) => Object.assign(room[part], fields);
const level = (battery) => (room) => (room.bay.state.battery = room.microphone.battery = battery);
const away = set('microphone', { state: 'away', bay: null, unseenSince: NOW - HOUR });
const tableStand = set('microphone', { lastCharger: null });
const handheld = set('microphone', { type: 'handheld' });
const emptyBay = set('bay', { state: { type: null, battery: null } });
const inUse = (battery) => (room) => {
  Object.assign(room.microphone, { state: 'in-use', bay: null });
  Object.assign(room.channel, {
    linked: true,
    link: { value: true, current: true },
    microphone: { battery },
  });
};
const fault = (kind, channel = null) =>
  set('receiver', { faults: [{ kind, channel, label: 'error state' }] });
const nextDoor = (room) => Object.assign(room.bay, { device: { ...room.charger, room: 'Foyer' } });
const without = (part) => (room) =>
  (room.facts.devices = room.facts.devices.filter((each) => each !== room[part]));
const expected = ({ facts }) => facts.devices.push(deviceOf('3', { model: null, presence: 'offline' }));
const leftMuted = (age) => set('channel', { leftMuted: { by: [], since: NOW - age } });

function judged(changes) {
  const room = aula();
  for (const change of changes) change(room);
  return judgeRoom(room.facts);
}

describe('the readiness of a room', () => {
  // prettier-ignore
  const rows = [
    ['a charged microphone in its bay', [], 'ready'],
    ['a battery at the threshold', [level(50)], 'ready'],
    ['a battery under it', [level(49)], 'not-ready', 'battery-low'],
    ['a bay that gives no level', [set('bay', { state: { battery: null } })], 'unknown', 'unknown'],
    ['a microphone in use', [inUse(70)], 'ready'],
    ['one in use with a low battery', [inUse(30)], 'not-ready', 'battery-low'],
    ['one in use that gives no level', [inUse(null)], 'unknown', 'unknown'],
    ['one in use whose identity is not known', [inUse(70), set('channel', { ipei: null })], 'ready'],
    ['one in use while the charger is offline', [inUse(70), set('charger', { presence: 'offline' })], 'ready'],
    ['one docked in a charger that is offline', [set('charger', { presence: 'offline' })], 'unknown', 'unknown'],
    ['one docked in a charger that is catching up', [set('charger', { monitoring: 'catching-up' })], 'unknown', 'unknown'],
    ['one that two channels claim', [set('microphone', { channel: null })], 'unknown', 'unknown'],
    ['one that is away', [away], 'not-ready', 'away'],
    ['one that may be in a charger that has yet to answer', [away, set('microphone', { settled: false })], 'unknown', 'unknown'],
    ["one in another room's charger", [nextDoor], 'not-ready', 'wrong-charger'],
    ['one in the charger of a namesake in another building', [set('bay', { device: { ...aula().charger, building: 'Law' } })], 'not-ready', 'wrong-charger'],
    ['one that charges next door, as the room has no charger', [nextDoor, without('charger')], 'ready'],
    ['one that was left muted', [leftMuted(HOUR)], 'not-ready', 'left-muted'],
    ['a switched-off table stand', [away, tableStand], 'ready'],
    ['a switched-off handheld that was never docked, beside an empty bay', [away, tableStand, handheld, emptyBay], 'unknown', 'unknown'],
    ['the same in a room without a charger', [away, tableStand, handheld, without('charger')], 'ready'],
    ['a switched-off table stand beside an empty bay', [away, tableStand, emptyBay], 'ready'],
    ['one that was last seen low', [away, tableStand, level(20)], 'not-ready', 'battery-low'],
    ['one that was never seen', [away, tableStand, level(null)], 'unknown', 'unknown'],
    ['one unseen for a week', [away, tableStand, set('microphone', { unseenSince: NOW - WEEK })], 'unknown', 'unknown'],
    ['only a forgotten or ignored microphone', [set('facts', { transmitters: new Map() })], 'not-ready', 'no-microphone'],
    ['only one that is now paired elsewhere', [set('microphone', { channel: aula().channel })], 'not-ready', 'no-microphone'],
    ['a receiver that is offline', [set('receiver', { presence: 'offline' })], 'not-ready', 'offline'],
    ['one in standby', [set('receiver', { standby: true })], 'not-ready', 'standby'],
    ['one that has not woken', [set('receiver', { standby: true, wake: 'failed' })], 'not-ready', 'offline'],
    ['one that is being contacted', [set('receiver', { presence: 'connecting' })], 'unknown', 'unknown'],
    ['one that is catching up', [set('receiver', { monitoring: 'catching-up' })], 'unknown', 'unknown'],
    ['one that is held', [set('channel', { held: { by: ['fire'] } })], 'not-ready', 'held'],
    ['a hardware fault', [fault('hardware')], 'not-ready', 'device-fault'],
    ['a hardware fault of a channel', [fault('hardware', 2)], 'not-ready', 'device-fault'],
    ['a mute that cannot be set', [set('channel', { muteFault: 'write' })], 'not-ready', 'device-fault'],
    ['an update fault', [fault('update')], 'ready'],
    ['a settings fault', [fault('settings')], 'ready'],
    ['an expected device that never answered', [expected], 'unknown', 'unknown'],
    ['that and a microphone away', [expected, away], 'not-ready', 'away', 'unknown'],
    ['a line of the devices that cannot be read', [set('facts', { unreadLines: [4] })], 'unknown', 'unknown'],
    ['a search that has not ended', [set('facts', { searched: false })], 'unknown', 'unknown'],
  ];
  for (const [what, changes, state, ...kinds] of rows) {
    it(`is ${state} with ${what}`, () => {
      const { reasons, ...result } = judged(changes);
      assert.deepEqual({ state: result.state, kinds: reasons.map(({ kind }) => kind) }, { state, kinds });
      for (const { say } of reasons)
        for (const words of Object.values(SENTENCES)) assert.doesNotMatch(say(words), /undefined|null|^$/);
    });
  }

  it('is not judged if the room has only chargers', () => assert.equal(judged([without('receiver')]), null));

  it("is due again when a switched-off microphone's last level gets too old", () =>
    assert.equal(judged([away, tableStand]).dueAt, NOW - HOUR + WEEK));
});
