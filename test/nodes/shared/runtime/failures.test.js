const assert = require('node:assert/strict');
const { until } = require('../../../support/flow');
const { answer, assertHas, failure, hostOf, node, sent, useDevice } = require('../../../support/one-device');

const MUTE = '/rx1/mute_state';
const GAIN = '/audio/rx1/gain';
const device = { name: 'Room 1' };

describe('a failure', () => {
  const { start, stopFlow } = useDevice();

  /** The error names the device, the address and what to do; the status shows it; nothing is sent on. */
  async function assertReported({ flow, sim }, caught, { id, code, address, advice, status }) {
    const { message } = caught.error;
    assertHas(caught.error, { code });
    for (const part of ['Room 1', hostOf(sim), address])
      assert.ok(message.includes(part), `${part} in ${message}`);
    assert.match(message, advice);
    assertHas(caught.device, { id: 'Room 1', port: sim.port });
    assert.deepEqual(caught.errors, [{ address, code, message: caught.errors[0].message }]);
    assert.match(caught.errors[0].message, advice);
    if (status) await until(() => flow.status(id).text === status && flow.status(id).fill === 'red', status);
  }

  const CASES = [
    ['SSC_404', 'get', '/rx1/mute', null, /Check the address/, 'refused'],
    ['SSC_405', 'set', '/rx2/name', 'Lectern', /read-only/, 'refused'],
    ['SSC_406', 'set', GAIN, 999, /range/, 'refused'],
    ['SSC_424', 'get', '/mates/tx2/bat_gauge', null, /transmitter is switched on/, 'transmitterOff'],
    ['SSC_424', 'get', '/mates/tx2/bat_health', null, /also needs a rechargeable pack/, 'refused'],
    [
      'SSC_406',
      'set',
      '/rx1/name',
      'Lectern mic',
      /up to 8 characters\. Letters, digits, - and _/,
      'refused',
    ],
    ['SSC_NOT_APPLIED', 'set', MUTE, true, /stayed at false.*Check/, 'notApplied'],
    ['SSC_INVALID', 'set', GAIN, 'loud', /"loud" is not a number/, 'invalid'],
    [
      'SSC_BLOCKED',
      'set',
      '/device/restart',
      true,
      /nothing was sent.*Allow writes that interrupt/,
      'blocked',
    ],
    ['SSC_TIMEOUT', 'get', '/device/system', null, /No answer.*power/, 'timeout'],
    ['SSC_TIMEOUT', 'set', '/device/system', 'x', /may or may not have arrived.*power/, 'timeout'],
  ];
  for (const [code, id, address, payload, advice, status] of CASES) {
    it(`reaches a Catch node as ${code} from ssc-${id}, with what to do`, async () => {
      const rig = await start('mcr2', node(id), {
        device: { ...device, timeout: code === 'SSC_TIMEOUT' ? 200 : 2000 },
        quirks: { stuck: [MUTE], notAllowed: ['/rx2/name'] },
        network: { drop: (text) => text.includes('system') },
        prepare: (sim) => sim.unlink(2),
      });
      const caught = await rig.flow.ask(id, { topic: address, payload, room: 7 });
      await assertReported(rig, caught, { id, code, address, advice, status: `status.${status}` });
      assertHas(caught, { topic: address, payload, room: 7 });
      assert.deepEqual([rig.flow.output(id).all, rig.flow.caught.all.length], [[], 1]);
      assert.deepEqual(rig.sim.writes, []);
    });
  }

  it('reaches a Catch node as SSC_NO_DEVICE when the device has no host', async () => {
    const { flow } = await start('rack', node('get'), { device: { ...device, host: ' ' } });
    const { errors } = await failure(
      flow,
      'get',
      { topic: MUTE },
      'SSC_NO_DEVICE',
      /Room 1.*Enter its IP address/,
    );
    assertHas(errors[0], { address: null, code: 'SSC_NO_DEVICE' });
  });

  it('reaches a Catch node as SSC_BUSY when 10,000 requests wait, and SSC_CLOSED when they are stopped', async () => {
    const nodes = [node('get', { address: MUTE }), node('set', { address: MUTE })];
    const options = { device: { ...device, timeout: 60_000 }, prepare: (sim) => sim.powerOff() };
    const rig = await start('rack', nodes, options);
    const { flow, sim } = rig;
    // The helper's spies would take seconds over this many messages, so they go to the handler itself.
    const ends = [];
    const handle = flow.node('get')._inputCallback;
    for (let count = 0; count < 9999; count++) handle({}, assert.fail, (error) => ends.push(error.code));
    flow.send('set', { payload: true, which: 'last to fit' });
    const caught = await flow.ask('set', { payload: false });
    const busy = { id: 'set', code: 'SSC_BUSY', address: MUTE, advice: /nothing was sent.*Slow/ };
    await assertReported(rig, caught, busy);
    assert.deepEqual([flow.caught.all.length, ends.length], [1, 0]);
    await stopFlow();
    assert.deepEqual([ends.length, [...new Set(ends)]], [9999, ['SSC_CLOSED']]);
    assert.deepEqual(sent(sim, '"mute_state":false'), []);
  });

  it('reaches a Catch node as SSC_CLOSED when its node stops first', async () => {
    const rig = await start('rack', node('set'), {
      device,
      network: { drop: (text) => text.includes('mute') },
    });
    const asked = rig.flow.ask('set', { topic: MUTE, payload: true });
    await until(() => sent(rig.sim, 'mute').length > 0);
    await rig.flow.node('set').close();
    await assertReported(rig, await asked, { code: 'SSC_CLOSED', address: MUTE, advice: /stopped.*again/ });
  });

  it("has the first one's code, and lists the others", async () => {
    const { flow } = await start('mcr2', node('get'), { prepare: (sim) => sim.unlink(1) });
    const topic = ['/mates/tx1/bat_gauge', '/nothing'];
    const { errors } = await failure(flow, 'get', { topic }, 'SSC_424', /bat_gauge.*1 more/);
    assert.deepEqual(
      errors.map(({ address, code }) => `${address} ${code}`),
      ['/mates/tx1/bat_gauge SSC_424', '/nothing SSC_404'],
    );
    await failure(flow, 'get', { topic: '/nothing,/nowhere/*' }, 'SSC_404');
  });

  it('leaves the status at the next success, which shows the value', async () => {
    const { flow } = await start('mcr2', node('set', { address: GAIN }));
    await failure(flow, 'set', { payload: 999 }, 'SSC_406');
    await until(() => flow.status('set').fill === 'red');
    await answer(flow, 'set', { payload: 6 });
    await until(() => flow.status('set').fill === 'green');
    assert.equal(flow.status('set').text, '+6 dB');
  });
});
