const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');

const MICS = onSite('mics', 'transmitter');
const HOUR = 3_600_000;

describe("a site's transmitters", () => {
  const { time, room, start, restart } = useCampus();

  async function watched(options = {}, settings = {}) {
    const aula = await room('Aula', { taken: [1], ...options });
    const nodes = [siteOf([aula], settings), MICS];
    const flow = await start(nodes);
    let told = flow.output('mics').all.length;
    /** The events of the next seconds, other than updates. */
    const news = async (ms = 4000) => {
      await time.advance(ms);
      const fresh = flow.output('mics').all.slice(told);
      told += fresh.length;
      return fresh
        .filter(({ event }) => event !== 'update')
        .map(({ event, channel, late }) => [event, channel, late]);
    };
    return { aula, nodes, flow, news, record: (n, of = flow) => of.site().view.transmitter(aula.ipei(n)) };
  }

  it('begin with one initial event each, which names receiver and bay', async () => {
    const { aula, flow } = await watched();
    const messages = flow.output('mics').all;
    assert.deepEqual(
      messages.map(({ event }) => event),
      Array(4).fill('initial'),
    );
    const { payload, previous, late, device, channel } = messages.find(({ topic }) => topic === aula.ipei(2));
    assert.deepEqual(
      [previous, late, device.serial, device.room, channel],
      [null, false, aula.receiver.serial, 'Aula', 2],
    );
    assert.deepEqual(
      Object.keys(payload),
      'ipei name room building type state since docked battery health cycles serial firmware receiver charger'.split(
        ' ',
      ),
    );
    const { state, docked, type, name, charger } = payload;
    assert.deepEqual(
      [state, docked, type, name],
      ['docked', true, 'handheld', aula.receiver.get('/rx2/name')],
    );
    assert.deepEqual([charger.device.serial, charger.bay], [aula.charger.serial, 2]);
  });

  it('are docked, taken, in use and away, and keep their last battery', async () => {
    const { aula, news, record } = await watched();
    aula.setBattery(1, 55);
    aula.putBack(1);
    assert.deepEqual(await news(), [['docked', 1, false]]);
    aula.take(1);
    assert.deepEqual([await news(500), record(1).state], [[['taken', 1, false]], 'away']);
    assert.deepEqual([await news(), record(1).state], [[], 'in-use']);
    aula.switchOff(1);
    await news();
    assert.deepEqual([record(1).state, record(1).battery, record(1).charger], ['away', 55, null]);
  });

  it('are unknown, and taken only late, when their charger falls silent', async () => {
    const { aula, flow, news, record } = await watched({ taken: [1, 2, 3] });
    aula.setBattery(4, 5);
    await news();
    aula.charger.powerOff();
    assert.deepEqual(
      [await news(6000), record(4).state, flow.kinds()],
      [[['taken', 4, true]], 'unknown', ['offline']],
    );
    aula.charger.powerOn();
    assert.deepEqual(await news(), [['docked', 4, true]]);
  });

  it('are matched by RFPI in a charger that tells no IPEI, but never to a linked channel', async () => {
    const { aula, news, record } = await watched({ charger: { quirks: { missing: ['/bays/ipei'] } } });
    assert.equal(record(2).state, 'docked');
    aula.putBack(1);
    assert.deepEqual(await news(), [['docked', 1, false]]);
    aula.take(1);
    assert.deepEqual(await news(), [['taken', 1, false]]);
    aula.receiver.link(3);
    assert.deepEqual([await news(), record(3).state], [[['taken', 3, true]], 'in-use']);
  });

  it('belong to the channel that linked them last, however each writes the IPEI', async () => {
    const { aula, flow, news, record } = await watched({ taken: [1, 2] });
    aula.switchOff(1);
    aula.switchOff(2);
    await news();
    aula.receiver.link(2, {
      ipei: aula
        .ipei(1)
        .toUpperCase()
        .replace(/..(?!$)/g, '$&:'),
    });
    assert.deepEqual(
      (await news()).sort(),
      [
        ['paired', null, false],
        ['paired', 2, false],
      ].sort(),
    );
    aula.receiver.unlink(2);
    await news();
    assert.deepEqual([record(1).receiver.channel, record(2).receiver, record(2).room], [2, null, 'Aula']);
    assert.equal(flow.site().view.transmitters().length, 4);
  });

  it('are flagged when flat, also when switched off and after a restart, until docked', async () => {
    const { aula, nodes, flow, news } = await watched();
    aula.setBattery(1, 20);
    await news();
    aula.setBattery(1, 24);
    await news();
    aula.switchOff(1);
    await news();
    const [problem, ...others] = flow.problems();
    assert.deepEqual(
      [problem.kind, problem.ipei, problem.channel, problem.room, others],
      ['battery-low', aula.ipei(1), 1, 'Aula', []],
    );
    assert.match(problem.text, /battery at 24 %/);
    const again = await restart(nodes);
    assert.deepEqual(again.problems(), [problem]);
    aula.putBack(1);
    await time.within(3000, () => again.problems().length === 0);
  });

  it('are flagged when flat on a receiver that tells no IPEI', async () => {
    const { aula, flow, news } = await watched({
      receiver: { quirks: { missing: ['/rx1/last_paired_ipei'] } },
    });
    aula.setBattery(1, 9);
    await news();
    assert.deepEqual(
      flow.problems().map(({ kind, channel, ipei }) => [kind, channel, ipei]),
      [['battery-low', 1, null]],
    );
  });

  it('are not returned after returnHours, through a restart, but only if they have been in a bay', async () => {
    const { aula, nodes, news } = await watched({}, { returnHours: 0.02 });
    aula.take(2);
    await news(0.01 * HOUR);
    const flow = await restart(nodes);
    await time.advance(0.009 * HOUR);
    assert.deepEqual(flow.kinds(), []);
    await time.advance(0.002 * HOUR);
    assert.deepEqual(
      flow.problems().map(({ kind, ipei }) => [kind, ipei]),
      [['not-returned', aula.ipei(2)]],
    );
  });

  it('have worn packs and faulty bays flagged, also while the charger is silent', async () => {
    const { aula, flow, news } = await watched();
    aula.setHealth(2, 70);
    aula.charger.set('/bays/state', [
      [0, 0, 2, 0],
      [0, 0, 4, 0],
    ]);
    await news(31_000);
    assert.deepEqual(
      flow.problems().map(({ kind, bay }) => [kind, bay]),
      [
        ['bay-fault', 3],
        ['battery-worn', 2],
      ],
    );
    assert.match(flow.problems()[0].text, /reports a fault in bay 3 \(overcurrent\)/);
    aula.charger.powerOff();
    await news(6000);
    assert.deepEqual(flow.kinds(), ['offline', 'bay-fault', 'battery-worn']);
  });

  it('return after Forget only by linking or docking', async () => {
    const { aula, nodes, flow, news, record } = await watched();
    aula.switchOff(1);
    await news();
    await flow.command('forget', { ipei: aula.ipei(1).toUpperCase() });
    await assert.rejects(flow.command('forget', { ipei: aula.ipei(1) }), { code: 'SSC_NO_DEVICE' });
    await assert.rejects(flow.command('forget', { ipei: 'nonsense' }), { code: 'SSC_INVALID' });
    const again = await restart(nodes);
    assert.equal(record(1, again), undefined);
    aula.switchOn(1);
    await time.within(4000, () => record(1, again)?.state === 'in-use');
  });

  it("are read as a sequence, within the node's rooms, and send only the chosen events", async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), { ...MICS, rooms: 'Foyer', events: ['docked'] }], {
      wait: false,
    });
    const { parts, event, payload } = await flow.ask('mics');
    assert.deepEqual(
      [parts.count, event, payload.room, flow.output('mics').all.length],
      [4, 'read', 'Foyer', 4],
    );
    for (const each of [aula, foyer]) each.putBack(1);
    await time.advance(3000);
    assert.deepEqual(
      flow
        .output('mics')
        .all.slice(4)
        .map(({ event, topic }) => [event, topic]),
      [['docked', foyer.ipei(1)]],
    );
  });

  it('are all told again to a node that a partial deploy has started', async () => {
    const { nodes, flow } = await watched();
    await flow.deploy([...nodes, onSite('more', 'transmitter')], 'nodes');
    await time.advance(1000);
    assert.deepEqual([flow.output('more').all.length, flow.output('mics').all.length], [4, 4]);
  });
});
