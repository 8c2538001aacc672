const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { nodeNamed, startReleasedFlow } = require('../../support/examples');

const RETURN_WITHIN_MS = 3000;
const CHARGER = 'Simulated charger';

describe('the released flow "Alerts"', function () {
  this.timeout(120_000);
  let example;

  /** Each alert since the start, less the name and address of its device. */
  async function alerts(count) {
    const shown = await example.waitForShown('Alert', count);
    return shown.map((text) => text.replace(/^.+ \(127\.0\.0\.1:\d+\),? /, ''));
  }

  async function watching() {
    await example.waitForStatus('Microphones', 'ssc-microphone', /1 of 1/);
    // Once the charger has told of this fault, its bays are being watched.
    await example.click('Overcurrent in bay 2');
    assert.deepEqual(await alerts(1), ['bay 2: overcurrent.']);
  }

  before(async () => {
    const prepare = (flows) =>
      Object.assign(nodeNamed(flows, 'Wait 4 hours'), { duration: RETURN_WITHIN_MS, units: 'ms' });
    example = await startReleasedFlow('Alerts', { prepare });
  });

  afterEach(() => example.redeploy());
  after(() => example?.stop());

  it('tells of a bay fault, a low battery and a device offline, once each', async () => {
    await watching();
    await example.click('Clear the fault');
    await example.click('Drain battery 1 to 15 %');
    assert.match((await alerts(2))[1], /^channel 1: the battery is at 1[45] %\.$/);
    await example.click('Unplug the receiver');
    await example.simulate(CHARGER, { action: 'power-off' });
    assert.deepEqual((await alerts(4)).slice(2), ['is offline.', 'is offline.']);
    assert.equal(new Set(example.shown('Alert')).size, 4);
    assert.deepEqual(
      example.complaints.filter((line) => !line.includes('[warn] [ssc-')),
      [],
    );
  });

  it('tells of a microphone that stays out, but not of one that came back to another bay', async () => {
    await watching();
    const charger = example.device(CHARGER);
    const [serials, ipeis] = [await charger.get('/bays/serial'), await charger.get('/bays/ipei')];
    await example.click('Take microphone 1 out');
    await example.simulate(CHARGER, { action: 'remove', bay: 2 });
    const first = { serial: serials[0], ipei: ipeis[0] };
    await example.simulate(CHARGER, { action: 'insert', bay: 2, payload: first });
    await sleep(RETURN_WITHIN_MS + 1000);
    const missing = (await alerts(2)).filter((text) => text.includes('returned'));
    assert.deepEqual(missing, [`bay 2: the handheld ${serials[1]} has not been returned.`]);
  });

  it('says nothing of a microphone that is back in time', async () => {
    await watching();
    await example.click('Take microphone 1 out');
    await example.click('Put microphone 1 back');
    await sleep(RETURN_WITHIN_MS + 1000);
    assert.deepEqual(await alerts(1), ['bay 2: overcurrent.']);
  });

  it('tells of a bay that is found empty at the start and stays so', async () => {
    await example.click('Take microphone 1 out');
    await example.simulate(CHARGER, { action: 'remove', bay: 2 });
    await example.redeploy({ keepSimulators: true });
    await example.waitForStatus('Charger bays', 'ssc-charger-bay', /1 of 1/);
    await example.click('Put microphone 1 back');
    await sleep(RETURN_WITHIN_MS + 1000);
    assert.deepEqual(await alerts(1), ['bay 2: found empty, and no microphone has been returned to it.']);
  });
});
