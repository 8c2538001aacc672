// An upgrade in the middle of an alarm, seen from outside only. test/fixtures/README.md says what had happened.
const assert = require('node:assert/strict');
const path = require('node:path');
const { Simulator, SimulatedRoom } = require('../../lib/simulator');
const { name: PACKAGE } = require('../../package.json');
const { eventually, exampleNames, readExample, startExample } = require('../support/examples');
const { INSTALLATIONS } = require('../support/installations');
const { Observer, startMosquitto } = require('../support/mosquitto');
const { startNodeRed } = require('../support/node-red-process');

const SITE = path.resolve(__dirname, '../fixtures/site-2');
const EXAMPLES = path.resolve(__dirname, '../fixtures/flows-2');
const BROKER_PORT = 4795;
const SITE_ID = '8f3a6c1d2e4b5a70';
const STORED = readExample(`speechline/${SITE_ID}/site`, SITE);
const STORE_SERIAL = '1377404794';
const CHANNELS = [1, 2, 3, 4];

const mutedIn = ({ receiver }) => CHANNELS.filter((channel) => receiver.get(`/rx${channel}/mute_state`));

for (const { title, install } of INSTALLATIONS) {
  describe(`an upgrade ${title}`, function () {
    this.timeout(600_000);
    let runtime;

    before(async () => {
      const { userDir, node, nodeRed } = await install();
      runtime = { node, nodeRed, installed: path.join(userDir, 'node_modules', PACKAGE) };
    });

    describe('with a stored hold', () => {
      const aula = new SimulatedRoom({ port: 4790, location: 'Aula', taken: [1, 2, 3], linkMs: 0 });
      const foyer = new SimulatedRoom({ port: 4792, location: 'Foyer', taken: [1], linkMs: 0 });
      const store = new Simulator({ model: 'chg2', port: 4794 });
      let nodeRed, stopBroker, observer;

      const muted = () => ({ aula: mutedIn(aula), foyer: mutedIn(foyer) });
      const post = async (route, body) => (await nodeRed.request(route, { method: 'POST', body })).body;

      async function alarm(on) {
        const { ok, unconfirmed } = await post('alarm', { alarm: on });
        assert.deepEqual({ ok, unconfirmed }, { ok: true, unconfirmed: [] });
      }

      before(async () => {
        // The fixture names its ports, so this waits for any other run of this test to free them.
        const isFree = () =>
          startMosquitto(BROKER_PORT).catch(({ message }) => assert.match(message, /in use/));
        stopBroker = await eventually(isFree, () => `port ${BROKER_PORT} to be free`);
        observer = await Observer.connect(BROKER_PORT);
        await Promise.all([aula.start(), foyer.start()]);
        for (const { receiver } of [aula, foyer])
          for (const channel of CHANNELS) receiver.set(`/rx${channel}/mute_state`, true);
        // Somebody has unmuted this one while Node-RED was down.
        foyer.receiver.set('/rx1/mute_state', false);
        nodeRed = await startNodeRed({ ...runtime, files: SITE, flows: readExample('flows', SITE) });
      });

      after(async () => {
        await Promise.all([nodeRed?.stop(), observer?.close()]);
        await Promise.all([aula.stop(), foyer.stop(), store.stop()]);
        await stopBroker?.();
      });

      it('enforces the hold, against other controllers and its own flows', async () => {
        await eventually(() => mutedIn(foyer).includes(1));
        aula.receiver.set('/rx3/mute_state', false);
        await eventually(() => mutedIn(aula).includes(3));
        const [{ code, message }] = await post('mute', { muted: false });
        assert.equal(code, 'SSC_HELD');
        assert.match(message, /Fire alarm/);
        assert.deepEqual(muted(), { aula: CHANNELS, foyer: CHANNELS });
      });

      it('keeps the open problem with its beginning, and the saved settings of the dead device', async () => {
        const { body: problems } = await nodeRed.request('problems');
        assert.deepEqual(
          problems
            .filter(({ room }) => room === 'Store')
            .map(({ kind, since }) => ({ kind, since: Date.parse(since) })),
          [{ kind: 'offline', since: STORED.problems[0].since }],
        );
        const { saves } = readExample(`speechline/${SITE_ID}/settings/${STORE_SERIAL}`, SITE);
        const { body } = await nodeRed.request(
          `ssc-speechline/sites/${SITE_ID}/successors?old=${STORE_SERIAL}`,
        );
        assert.deepEqual(body.saves, [saves[0].savedAt]);
      });

      it('returns to the broker under its client id', async () => {
        await observer.sees('speechline/Campus/status', 'online');
        await observer.sees(`speechline/Campus/${STORE_SERIAL}/status`, 'offline');
        const { clientId } = STORED.notes.find(({ id }) => id === 'mqtt').value;
        assert.match(stopBroker.log(), new RegExp(`connected .* as ${clientId}`));
      });

      it('restores at the all-clear just what was live before the alarm', async () => {
        await alarm(false);
        assert.deepEqual(muted(), { aula: [2], foyer: [] });
      });

      it('mutes and restores in a new alarm', async () => {
        foyer.receiver.set('/rx1/mute_state', true);
        await observer.sees(`speechline/Campus/${foyer.receiver.get('/device/identity/serial')}/rx1`, {
          muted: true,
        });
        await alarm(true);
        assert.deepEqual(muted(), { aula: CHANNELS, foyer: CHANNELS });
        await alarm(false);
        assert.deepEqual(muted(), { aula: [2], foyer: [1] });
      });

      it('reports the end of the problem that it had alerted, and does not alert it again', async () => {
        await store.start();
        await nodeRed.waitForLog(/\[debug:cleared\].*Store/);
        assert.doesNotMatch(nodeRed.log, /\[debug:raised\].*Store|\[error\]/);
      });
    });

    describe('with the released examples', () => {
      let example, stopBroker;

      after(async () => {
        await example?.stop();
        await stopBroker?.();
      });

      it('runs them side by side without complaint, and each node that shows its devices finds them', async () => {
        const prepare = async (_flows, port) => (stopBroker = await startMosquitto(port(1883)));
        example = await startExample(exampleNames(EXAMPLES), { ...runtime, folder: EXAMPLES, prepare });
        // Config nodes have no status, and nor have those that wait for a message to name their device.
        const ours = example.flows.filter(
          ({ type, wires, deviceFrom }) => type.startsWith('ssc-') && wires && deviceFrom !== 'msg',
        );
        const unwell = () =>
          ours
            .map((node) => ({ type: node.type, name: node.name, ...example.statusOf(node) }))
            .filter(({ fill }) => !['green', 'blue'].includes(fill));
        await eventually(
          () => unwell().length === 0,
          () => `a good status under ${JSON.stringify(unwell())}`,
        );
        assert.deepEqual(example.complaints, []);
      });
    });
  });
}
