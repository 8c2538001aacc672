const assert = require('node:assert/strict');
const { nextTry } = require('../../../lib/client/requests/next-try');

const USUAL = { deviceIsBehind: false, delaysUrgent: false, silenceMs: 100, mayPing: true, spent: false };
const SILENT = { silenceMs: 700 };
const background = (tries, facts) => ({
  background: { tries, subscribes: false, othersWait: true, ...facts },
});

describe('a request whose answer is overdue', () => {
  for (const [when, facts, next] of [
    ['as a rule', {}, 'resend'],
    ['the device is behind, whatever waits', { deviceIsBehind: true, delaysUrgent: true }, 'wait'],
    ['an urgent one waits', { delaysUrgent: true, ...SILENT }, 'give-way'],
    ['the device has been silent for a while', SILENT, 'ping'],
    ['it has been silent for not quite as long', { silenceMs: 699 }, 'resend'],
    ['a ping is of no use', { ...SILENT, mayPing: false }, 'resend'],
    ['it must not be sent twice', { spent: true }, 'wait'],
    ['it must not be sent twice, and the device is silent', { spent: true, ...SILENT }, 'ping'],
    ['it is in the background', background(2), 'resend'],
    ['it has had three tries in the background', background(3), 'go-last'],
    ['it has had three, and nothing else waits', background(3, { othersWait: false }), 'resend'],
    ['it is a subscription', background(1, { subscribes: true }), 'go-last'],
    ['a living device has ignored it nine times', background(9, { othersWait: false }), 'resend'],
    ['a living device has ignored it ten times', background(10), 'give-up'],
    ['a silent device has ignored it ten times', { ...background(10), ...SILENT, mayPing: false }, 'resend'],
  ]) {
    it(`${when}: ${next}`, () => assert.equal(nextTry({ ...USUAL, ...facts }), next));
  }
});
