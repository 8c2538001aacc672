const assert = require('node:assert/strict');
const { believesNotification, needsRepair, rereadDelay } = require('../../../lib/client/values/stale-values');

describe('the rules on stale values', () => {
  describe('a notification', () => {
    const usual = { holdsValue: true, unnotifiedOwnChanges: 0, networkRepeats: false };
    for (const [when, facts, believed] of [
      ['as a rule', {}, true],
      ['while one of our own changes is untold', { unnotifiedOwnChanges: 1 }, false],
      ['on a network that repeats datagrams', { networkRepeats: true }, false],
      ['if there is nothing that it could replace', { holdsValue: false, networkRepeats: true }, true],
    ]) {
      it(`is ${believed ? 'believed' : 'checked by a read'} ${when}`, () => {
        assert.equal(believesNotification({ ...usual, ...facts }), believed);
      });
    }
  });

  describe('a read after a write of "new"', () => {
    for (const [found, held, sinceWrite, delay] of [
      ['new', undefined, 0, 0],
      ['old', 'new', 0, 250],
      ['old', undefined, 100, 150],
      ['old', 'new', 250, 0],
      ['old', 'new', 900, 0],
      ['notified', 'notified', 0, 0],
    ]) {
      it(`that finds "${found}" after ${sinceWrite} ms, with ${held} held, waits ${delay} ms`, () => {
        assert.equal(rereadDelay({ found, written: 'new', sinceWrite }, held), delay);
      });
    }
  });

  describe('the last write', () => {
    const mute = { address: '/rx1/mute_state', written: true, found: false };
    const unmute = { written: false, found: true };
    const usual = { ...mute, sinceWrite: 1500, sinceFoundWasSent: 1600, lateReply: false };
    for (const [when, facts, repeated] of [
      ['the value that we wrote before is back', {}, true],
      ['it stands', { found: true }, false],
      ['the value cannot be read', { found: undefined }, false],
      ['we never wrote the value found', { sinceFoundWasSent: Infinity }, false],
      ['we wrote that value just under 4 s ago', { sinceFoundWasSent: 3999 }, true],
      ['we wrote that value 4 s ago', { sinceFoundWasSent: 4000 }, false],
      [
        'a reply to that write comes just under 10 s late',
        { sinceFoundWasSent: 9999, lateReply: true },
        true,
      ],
      ['a reply to that write comes 10 s late', { sinceFoundWasSent: 10_000, lateReply: true }, false],
      ['it is an unmute, and nobody can have reacted yet', { ...unmute, sinceWrite: 300 }, true],
      ['it is an unmute, and somebody may have reacted', { ...unmute, sinceWrite: 301 }, false],
      ['it is such an unmute, even with a late reply', { ...unmute, lateReply: true }, false],
      ['it switches something else off', { ...unmute, address: '/audio/rx1/low_cut' }, true],
    ]) {
      it(`is ${repeated ? '' : 'not '}repeated if ${when}`, () => {
        assert.equal(needsRepair({ ...usual, ...facts }), repeated);
      });
    }
  });
});
