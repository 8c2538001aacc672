const assert = require('node:assert/strict');
const { EchoCheck } = require('../../../../lib/bridges/mqtt/echo-check');

const PROBE = { topic: 'av/publisher', payload: 'ssc1' };

describe("ssc-mqtt's check that its messages come back", () => {
  let check, sent, recoveries, allowed;

  beforeEach(() => {
    [sent, recoveries, allowed] = [[], 0, true];
    check = new EchoCheck(['av/problems'], PROBE, {
      send(topic, payload, retain) {
        sent.push({ topic, retain });
        if (allowed) check.heard(topic, Buffer.from(payload), false);
      },
      warn: () => undefined,
      recovered: () => recoveries++,
    });
    check.expect('av/status', 'online');
    check.heard('av/status', Buffer.from('online'), false);
  });
  const resultAfter = (pings) => {
    for (let count = 0; count < pings; count++) check.pingAnswered();
    return check.result;
  };

  it('notices an access list that is tightened and lifted while nothing changes', () => {
    check.heard(PROBE.topic, Buffer.from(PROBE.payload), false);
    const before = resultAfter(30);
    allowed = false;
    const tightened = resultAfter(14);
    allowed = true;
    const lifted = resultAfter(6);
    assert.deepEqual(
      { before, tightened, lifted, recoveries, retained: sent.filter(({ retain }) => retain) },
      { before: 'confirmed', tightened: 'missing', lifted: 'confirmed', recoveries: 1, retained: [] },
    );
  });

  it('does not insist on a topic that the access list has never allowed', () => {
    allowed = false;
    assert.deepEqual({ result: resultAfter(60), sent }, { result: 'confirmed', sent: [] });
  });
});
