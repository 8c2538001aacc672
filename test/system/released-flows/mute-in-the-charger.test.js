const assert = require('node:assert/strict');
const { Simulator } = require('../../../lib/simulator');
const { eventually, nodeNamed, startReleasedFlow } = require('../../support/examples');

const NAME = 'Mute in the charger';

describe(`released flow: ${NAME}`, function () {
  this.timeout(120_000);

  describe('as imported', () => {
    let example;
    const mutes = async () => [
      await example.device('Microphones 1 and 2').get('/rx1/mute_state'),
      await example.device('Microphones 1 and 2').get('/rx2/mute_state'),
      await example.device('Microphone 3').get('/rx1/mute_state'),
    ];
    const becomes = (...expected) =>
      eventually(
        async () => (await mutes()).join() === expected.join(),
        () => `the mutes ${expected}\n${example.nodeRed.log}`,
      );

    before(async () => (example = await startReleasedFlow(NAME)));
    after(() => example?.stop());

    it('mutes the microphones that it finds in the charger', () => becomes(true, true, true));

    it('follows a microphone of an MCR out of one bay and into another', async () => {
      await example.click('Take microphone 1 from bay 1');
      await becomes(false, true, true);
      await example.click('Put microphone 1 into bay 4');
      await becomes(true, true, true);
      await example.click('Empty bay 4');
      await becomes(false, true, true);
      await example.click('Put microphone 1 into bay 1');
      await becomes(true, true, true);
    });

    it('does the same on a rack receiver', async () => {
      await example.click('Take microphone 3 from bay 3');
      await becomes(true, true, false);
      await example.click('Put microphone 3 into bay 3');
      await becomes(true, true, true);
    });

    it('says what it did, and complains of nothing', () => {
      assert.ok(example.shown('Confirmed').some((text) => text.endsWith(', channel 1: live')));
      assert.deepEqual([...example.shown('Not confirmed'), ...example.complaints], []);
    });
  });

  // These devices outlive a deploy, as hardware does.
  describe('with the simulated room deleted', () => {
    let example, receiver, charger;
    const muted = (channel) => receiver.get(`/rx${channel}/mute_state`);
    const unmutes = () =>
      receiver.writes.filter(({ address, value }) => address.endsWith('/mute_state') && value === false);
    const confirmed = (text) => example.shown('Confirmed').filter((each) => each.endsWith(text)).length;

    /** Events keep their order, so once a later one has had its effect, no earlier one is under way. */
    async function drain() {
      receiver.set('/rx3/mute_state', false);
      charger.insert(3, {});
      await eventually(() => muted(3));
    }

    beforeEach(async () => {
      example = await startReleasedFlow(NAME, {
        async prepare(flows, port) {
          const room = nodeNamed(flows, 'Charger').g;
          flows.splice(0, Infinity, ...flows.filter(({ id, g }) => id !== room && g !== room));
          receiver = new Simulator({ model: 'mcr4', port: port(4546), record: true });
          charger = new Simulator({ model: 'chg4', port: port(4548) });
          await Promise.all([receiver.start(), charger.start()]);
          charger.remove(3);
          receiver.set('/rx3/mute_state', true);
        },
      });
      await eventually(() => [1, 2, 4].every(muted));
    });
    afterEach(() => Promise.all([example?.stop(), receiver.stop(), charger.stop()]));

    it('unmutes nothing at a start or a deploy, and works on after each kind', async () => {
      const bays = nodeNamed(example.flows, 'Every bay');
      for (const type of ['full', 'flows', 'nodes']) {
        bays.name = `Every bay (${type})`;
        receiver.set('/rx4/mute_state', false);
        await example.nodeRed.deploy(example.flows, type);
        await eventually(() => muted(4));
      }
      await drain();
      assert.deepEqual(unmutes(), []);
      charger.remove(2);
      await eventually(() => !muted(2));
    });

    it('leaves muted a microphone taken during a charger outage, and mutes one put back', async () => {
      charger.remove(2);
      await eventually(() => !muted(2));
      charger.powerOff();
      await example.nodeRed.waitForLog(/is not answering/);
      charger.remove(1);
      charger.insert(2, {});
      charger.powerOn();
      await eventually(() => muted(2));
      await drain();
      assert.deepEqual(
        unmutes().map(({ address }) => address),
        ['/rx2/mute_state'],
      );
    });

    it('reports a mute that the receiver missed, and makes up for it on its return', async () => {
      charger.remove(1);
      await eventually(() => confirmed('channel 1: live') > 0);
      receiver.powerOff();
      await example.nodeRed.waitForLog(/is not answering/);
      charger.insert(1, {});
      const [failure] = await example.waitForShown('Not confirmed', 1);
      assert.match(failure, new RegExp(`127.0.0.1:${receiver.port}`));
      assert.equal(muted(1), false);
      receiver.powerOn();
      await eventually(() => muted(1));
    });

    it('leaves alone a channel that has since been paired with another microphone', async () => {
      receiver.link(1, { ipei: '0281a000ff' });
      charger.remove(1);
      await drain();
      assert.deepEqual(unmutes(), []);
    });
  });
});
