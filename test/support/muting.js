// The nodes that the tests of muting use most, and views of what they reported and wrote.
const { hostOf, onSite } = require('./campus');

const ALARM = onSite('alarm', 'mute');
/** "Mute once", for what the message names. */
const SWITCH = onSite('switch', 'mute', { hold: false, target: 'msg' });
const IN_THE_CHARGER = [
  onSite('mics', 'transmitter', { wires: [['charger']] }),
  onSite('charger', 'mute', { hold: false, target: 'msg', value: 'payload.docked' }),
];
const SET = { id: 'set', type: 'ssc-set', deviceFrom: 'msg', allowDisruptive: true };
/** A device's location is read this often. */
const SLOW_READ_MS = 31_000;

const muteAddress = (channel) => `/rx${channel}/mute_state`;
const codes = ({ payload }) => payload.unconfirmed.map(({ code }) => code);
const receiverOf = (place) => place.receiver ?? place;
const muteWrites = (place) =>
  receiverOf(place).writes.filter(({ address }) => address.endsWith('mute_state'));
const unmuteWrites = (place) => muteWrites(place).filter(({ value }) => value === false);

/** A message for `SET`. */
const write = (place, topic, payload) => ({ device: hostOf(receiverOf(place)), topic, payload });
/** A message for a mute node whose target is `msg`. */
const onChannel = (place, channel, payload) => ({ device: receiverOf(place).serial, channel, payload });

/** Gives a list that gains each later message of a node's two outputs, in order, with its `output`. */
function recordReports(flow, id) {
  const reports = [];
  for (const output of [1, 2]) {
    const { all } = flow.output(id, output);
    const push = all.push.bind(all);
    all.push = (msg) => (reports.push({ ...msg, output }), push(msg));
  }
  return reports;
}

/** The open problems of one kind, each as "room/channel", or as its room. */
const placesOf = (flow, kind) =>
  flow
    .problems()
    .filter((problem) => problem.kind === kind)
    .map(({ room, channel }) => (channel === null ? room : `${room}/${channel}`));

module.exports = {
  ...{ ALARM, IN_THE_CHARGER, SET, SLOW_READ_MS, SWITCH },
  ...{ codes, muteAddress, muteWrites, onChannel, placesOf, recordReports, unmuteWrites, write },
};
