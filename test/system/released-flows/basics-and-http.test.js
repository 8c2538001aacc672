const assert = require('node:assert/strict');
const { eventually, startReleasedFlow } = require('../../support/examples');

const FLOWS = [
  'Basics/Discover devices',
  'Basics/Get a value',
  'Basics/Set a value',
  'Basics/Subscribe to changes',
  'Basics/Watch a charger bay',
  'Basics/Watch a microphone',
  'HTTP',
];

describe('the released flows "Basics" and "HTTP", side by side', function () {
  this.timeout(120_000);
  let example;

  /** The tabs share some names, so each name gets its flow's name in front. */
  function prepare(flows) {
    const tabs = flows.filter(({ type }) => type === 'tab').map(({ id }) => id);
    for (const node of flows.filter(({ type }) => type === 'inject' || type === 'debug')) {
      node.name = `${FLOWS[tabs.indexOf(node.z)]}: ${node.name}`;
    }
  }

  before(async () => (example = await startReleasedFlow(FLOWS, { prepare })));
  after(() => example?.stop());

  for (const [flow, atStart, button, debug, isExpected] of [
    ['Get a value', 0, 'Read the battery', 'Battery', (text) => /^\d+ %$/.test(text)],
    ['Set a value', 0, '-6 dB', 'Confirmed', (text) => text === '-6 dB'],
    ['Set a value', 0, '-99 dB', 'Failed', (text) => text.includes('406')],
    ['Subscribe to changes', 4, 'Mute transmitter 1', 'Changes', ({ payload }) => payload === true],
    ['Watch a charger bay', 1, 'Take microphone 1 out', 'Events', ({ event }) => event === 'removed'],
    ['Watch a microphone', 1, 'Mute transmitter 1', 'Events', ({ event }) => event === 'muted'],
    ['Discover devices', 0, 'Ask every device', 'Answers', (text) => text.includes(' at 127.0.0.1: ')],
  ]) {
    it(`${flow}: "${button}" shows in "${debug}"`, async () => {
      const named = (name) => `Basics/${flow}: ${name}`;
      await example.waitForShown(named(debug), atStart);
      await example.click(named(button));
      await eventually(() => example.shown(named(debug)).some(isExpected));
    });
  }

  it('HTTP: writes, reads and tells of a refusal', async () => {
    const call = async (route, method) => {
      const response = await fetch(`${example.nodeRed.url}speechline${route}`, { method });
      return [response.status, (await response.json()).value];
    };
    assert.deepEqual(await call('/rx1/mute_state?value=on', 'PUT'), [200, true]);
    assert.deepEqual(await call('/rx1/mute_state', 'GET'), [200, true]);
    assert.deepEqual(await call('/audio/rx1/gain?value=99', 'PUT'), [422, undefined]);
  });
});
