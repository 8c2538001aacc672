const assert = require('node:assert/strict');
const { MUTED, hostOf, mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM, recordReports } = require('../../support/muting');

describe('two receivers that give one serial', () => {
  const { time, simulate, start, restart } = useCampus();

  const twins = async (serial = '0000000000') => [
    await simulate('mcr4', { serial, location: 'Aula' }),
    await simulate('mcr4', { serial, location: 'Foyer' }),
  ];
  const listed = (receivers) =>
    siteOf([], {
      devices: receivers.map((each) => `${hostOf(each)}, ${each.get('/device/location')}`).join('\n'),
    });
  const setupTexts = (flow) => flow.problems().flatMap(({ kind, text }) => (kind === 'setup' ? text : []));

  for (const [where, site] of [
    ['the device list', listed],
    ['the hosts', siteOf],
  ]) {
    for (const serial of ['0000000000', '1454100930']) {
      it(`are a setup problem, and no alarm is ok, with ${serial} twice in ${where}`, async () => {
        const flow = await start([site(await twins(serial)), ALARM]);
        await time.advance(15_000);
        assert.match(setupTexts(flow).join(), new RegExp(serial));
        const report = await flow.ask('alarm', { payload: true });
        await time.advance(30_000);
        assert.deepEqual(
          { output: report.output, okReports: flow.output('alarm').all, status: flow.status('alarm').fill },
          { output: 2, okReports: [], status: 'red' },
        );
      });
    }
  }

  for (const hold of [true, false]) {
    it(`give no ok report to a true that comes straight after the start (hold: ${hold})`, async () => {
      const flow = await start([listed(await twins()), { ...ALARM, hold }], { wait: false });
      assert.equal((await flow.ask('alarm', { payload: true })).output, 2);
    });
  }

  for (const [index, rooms] of ['Aula', 'Foyer'].entries()) {
    it(`leave ${rooms} muted or not ok, in an alarm for that room alone`, async () => {
      const receivers = await twins();
      const flow = await start([listed(receivers), { ...ALARM, rooms }]);
      await time.advance(15_000);
      const { output, text } = await flow.ask('alarm', { payload: true });
      if (output === 1) assert.deepEqual(mutesOf(receivers[index]), MUTED, text);
      else assert.match(text, /^NOT MUTED/);
    });
  }

  it('stay one and the same problem, also through a restart', async () => {
    const nodes = [listed(await twins()), ALARM];
    let flow = await start(nodes);
    await time.advance(15_000);
    const clash = () => flow.problems().flatMap(({ kind, since }) => (kind === 'setup' ? since : []));
    const first = clash();
    assert.equal(first.length, 1);
    await time.advance(60_000);
    assert.deepEqual(clash(), first);
    flow = await restart(nodes);
    assert.equal((await flow.ask('alarm', { payload: true })).output, 2);
    await time.advance(15_000);
    assert.deepEqual(clash(), first);
  });

  it('keep a hold failed when the second is switched on during it', async () => {
    const [first, second] = await twins();
    second.powerOff();
    const flow = await start([listed([first, second]), ALARM]);
    assert.equal((await flow.ask('alarm', { payload: true })).output, 2);
    const reports = recordReports(flow, 'alarm');
    second.powerOn();
    await time.advance(40_000);
    assert.deepEqual(
      { okReports: reports.filter(({ output }) => output === 1), setup: setupTexts(flow).length },
      { okReports: [], setup: 1 },
    );
  });

  it('are no problem once one of them has left the list', async () => {
    const [first, second] = await twins();
    const flow = await start([listed([first, second]), ALARM]);
    await time.advance(15_000);
    await flow.deploy([listed([first]), ALARM]);
    await time.advance(15_000);
    const { output } = await flow.ask('alarm', { payload: true });
    assert.deepEqual(
      { output, mutes: mutesOf(first), problems: flow.kinds() },
      { output: 1, mutes: MUTED, problems: [] },
    );
  });

  it('are not seen in two receivers that swap their addresses', async () => {
    const [first, second] = [await simulate('mcr4'), await simulate('mcr4')];
    const flow = await start([siteOf([first, second]), ALARM]);
    await time.during(first.swapWith(second));
    const seen = new Set();
    for (let second = 0; second < 30; second++) {
      await time.advance(1000);
      for (const text of setupTexts(flow)) seen.add(text);
    }
    const { output } = await flow.ask('alarm', { payload: true });
    assert.deepEqual({ setup: [...seen], output }, { setup: [], output: 1 });
  });
});
