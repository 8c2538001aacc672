const assert = require('node:assert/strict');
const { countWork } = require('../../../support/count-work');
const { GET, node, subscribed, useField } = require('../../../support/field');
const { WatchSet } = require('../../../../nodes/shared/runtime/watch-set');

const [FEW, MANY] = [30, 120];
const addresses = (count) => Array.from({ length: count }, (_, index) => `/extra/value${index}`);

/** The client's caches are shared by the process and start afresh when full, which may fall into one of the runs. */
const leastOfTwo = async (measure, count) => Math.min(await measure(count), await measure(count));

/** Four times as much would take sixteen times the work if it grew with the square. */
async function assertLinear(measure) {
  const few = await leastOfTwo(measure, FEW);
  const many = await leastOfTwo(measure, MANY);
  assert.ok(many < 6 * few, `${FEW} took ${few} steps, and ${MANY} took ${many}`);
}

describe('work that grows in proportion', () => {
  const { room, stop, time } = useField();

  for (const action of ['subscribe', 'unsubscribe']) {
    it(`is all that it takes to ${action} with one message for each address`, () =>
      assertLinear(async (count) => {
        const all = addresses(count);
        const quirks = { extra: Object.fromEntries(all.map((address) => [address, 1])) };
        const { device, flow } = await room('mcr2', [node('watch', 'subscribe')], { quirks });
        const reach = (wanted) => time.within(5000, () => subscribed(device).length === wanted);
        flow.send('watch', { action: 'subscribe', topic: all });
        await reach(count);
        const sendEach = async (each, wanted) => {
          for (const topic of all) flow.send('watch', { action: each, topic });
          await reach(wanted);
        };
        let work = await countWork(() => sendEach('unsubscribe', 0));
        if (action === 'subscribe') work = await countWork(() => sendEach('subscribe', count));
        await stop();
        return work;
      }));
  }

  it('is all that it takes to put the failures of a read in order', () =>
    assertLinear(async (count) => {
      const { device, flow } = await room('mcr2', [GET]);
      device.powerOff();
      const topic = ['/rx*/name', ...addresses(count)];
      const work = await countWork(async () =>
        assert.ok((await flow.ask('get', { topic })).errors.length > count),
      );
      await stop();
      return work;
    }));

  it('is all that it takes to find the watch for each of many devices', () =>
    assertLinear((count) => {
      let looks = 0;
      const watches = new WatchSet();
      for (let port = 1; port <= count; port++) {
        const target = { key: `unit ${port}`, endpoint: { host: '127.0.0.1', port }, options: {} };
        const lease = { serial: null, endpoint: target.endpoint };
        const watch = Object.defineProperty({}, 'lease', { get: () => (looks++, lease) });
        assert.equal(watches.find(target), undefined);
        watches.add(target, watch);
        assert.equal(watches.find({ ...target, key: 'another name' }), watch);
      }
      return looks;
    }));
});
