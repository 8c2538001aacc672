const assert = require('node:assert/strict');
const { hostOf, onSite, siteOf, useCampus } = require('../../support/campus');

const USER = onSite('user', 'transmitter');
const rangeOf = ({ port }) => `127.0.0.1:${port}-${port + 1}`;
const devicesIn = (flow) => flow.site().view.devices();
const roomOf = (flow, { serial }) => flow.site().view.device(serial)?.device.room;

describe("a site's devices", () => {
  const { time, room, simulate, start, restart } = useCampus();

  it('are in the listed room, else their location, else their group, else a room of their own', async () => {
    const racks = [];
    for (const [location, group] of [
      ['Old', 'x'],
      ['  hall  1', 'x'],
      ['', 'HALL1'],
      ['', 'room'],
    ]) {
      const rack = await simulate('rack', { name: 'Rack' });
      rack.set('/device/location', location);
      rack.set('/device/group', group);
      racks.push(rack);
    }
    const flow = await start([siteOf(racks, { devices: `${racks[0].serial}\tHall 1` }), USER]);
    const [first, ...others] = racks.map((rack) => roomOf(flow, rack));
    assert.deepEqual(others, [first, first, `Rack ${racks[3].serial}`]);
    assert.equal(first, 'Hall 1');
    racks[3].set('/device/location', 'Store');
    await time.within(31_000, () => roomOf(flow, racks[3]) === 'Store');
    assert.deepEqual(flow.site().view.rooms(), ['Hall 1', 'Store']);
  });

  it('give their room to msg.device in the other nodes', async () => {
    const [aula, stranger] = [await room('Aula'), await simulate('rack')];
    const get = { id: 'get', type: 'ssc-get', deviceFrom: 'msg', address: '/device/name' };
    const flow = await start([siteOf([aula]), USER, get]);
    assert.equal((await flow.ask('get', { device: hostOf(aula.receiver) })).device.room, 'Aula');
    assert.equal((await flow.ask('get', { device: hostOf(stranger) })).device.room, null);
  });

  it('stay missing through a deploy and a restart, with the time that they fell silent', async () => {
    const aula = await room('Aula');
    const nodes = [siteOf([], { hosts: rangeOf(aula) }), USER];
    let flow = await start(nodes);
    aula.charger.powerOff();
    const [problem] = await time.within(6000, () => flow.problems().length > 0 && flow.problems());
    assert.deepEqual(
      [problem.kind, problem.room, problem.device.serial],
      ['offline', 'Aula', aula.charger.serial],
    );
    const before = devicesIn(flow);
    await flow.deploy(nodes);
    await flow.ready();
    assert.deepEqual(flow.problems(), [problem]);
    flow = await restart(nodes);
    assert.deepEqual([flow.problems(), devicesIn(flow)], [[problem], before]);
  });

  it('are expected if listed singly, by host or serial, and not if in a range', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    for (const device of [aula.receiver, aula.charger, foyer.receiver]) device.powerOff();
    const settings = { hosts: `${hostOf(foyer.receiver)}, ${rangeOf(aula)}`, devices: '4711000001, Annex' };
    const flow = await start([siteOf([], settings), USER]);
    assert.deepEqual(
      flow.problems().map(({ kind, room, device }) => [kind, room, device.id, device.model]),
      [
        ['offline', null, hostOf(foyer.receiver), null],
        ['offline', 'Annex', '4711000001', null],
      ],
    );
    foyer.receiver.powerOn();
    await time.within(15_000, () => roomOf(flow, foyer.receiver) === 'Foyer');
    await time.advance(100);
    assert.deepEqual([devicesIn(flow).length, flow.problems().length], [2, 1]);
  });

  it('keep their listed rooms when two swap addresses', async () => {
    const [a, b] = [await simulate('mcr2'), await simulate('mcr2')];
    const nodes = [siteOf([], { devices: `${hostOf(a)};Left\n${hostOf(b)};Right` }), USER];
    let flow = await start(nodes);
    await time.during(a.swapWith(b));
    await time.advance(10_000);
    const seen = () => devicesIn(flow).map(({ serial, port, room, online }) => [serial, port, room, online]);
    const expected = [
      [a.serial, a.port, 'Left', true],
      [b.serial, b.port, 'Right', true],
    ];
    assert.deepEqual(seen(), expected);
    flow = await restart(nodes);
    assert.deepEqual([seen(), flow.problems()], [expected, []]);
  });

  it('gain a new unit at a listed host, while the old one stays missing until it is forgotten', async () => {
    const old = await simulate('mcr2', { serial: '1000000001' });
    const flow = await start([siteOf([], { devices: `${hostOf(old)},Aula` }), USER]);
    await assert.rejects(
      flow.command('forget', { device: old.serial }),
      /still expects.*line 1 of its devices/,
    );
    await old.stop();
    const fresh = await simulate('mcr2', { serial: '1000000002', port: old.port });
    await time.advance(15_000);
    const lines = () =>
      flow
        .site()
        .view.room('aula')
        .devices.map(({ device, line }) => [device.serial, line]);
    assert.deepEqual(
      [lines(), flow.kinds()],
      [
        [
          [fresh.serial, 1],
          [old.serial, null],
        ],
        ['offline'],
      ],
    );
    await flow.command('forget', { device: old.serial });
    await time.advance(100);
    assert.deepEqual([lines(), flow.kinds()], [[[fresh.serial, 1]], []]);
  });

  it('are forgotten with the entry that found them, but not for a typing error or a wider range', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), USER]);
    for (const device of [aula.receiver, foyer.receiver, foyer.charger]) device.powerOff();
    const deployed = async (hosts) => {
      await flow.deploy([siteOf([], { hosts }), USER], 'nodes');
      await flow.ready();
      return [devicesIn(flow).length, flow.site().view.transmitters().length, flow.kinds()];
    };
    assert.deepEqual(await deployed(`${rangeOf(aula)} 127.0.0.x`), [
      4,
      8,
      ['setup', 'offline', 'offline', 'offline'],
    ]);
    assert.deepEqual(await deployed(rangeOf(aula)), [2, 4, ['offline']]);
  });

  it('leave out what is ignored, also if it is expected or known', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), USER]);
    const spaced = aula
      .ipei(1)
      .toUpperCase()
      .replace(/..(?!$)/g, '$& ');
    const ignore = `${foyer.receiver.serial} ${hostOf(foyer.charger)}\n${spaced}`;
    await flow.deploy([siteOf([aula, foyer], { ignore }), USER]);
    await flow.ready();
    await time.advance(5000);
    assert.deepEqual([flow.site().view.rooms(), flow.problems()], [['Aula'], []]);
    assert.deepEqual(
      flow
        .site()
        .view.transmitters()
        .map(({ ipei }) => ipei)
        .sort(),
      [2, 3, 4].map((n) => aula.ipei(n)).sort(),
    );
  });

  it('are found again if they are forgotten but still answer', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([], { hosts: rangeOf(aula) }), USER]);
    await flow.command('forget', { device: aula.receiver.serial });
    assert.equal(devicesIn(flow).length, 1);
    await time.within(15_000, () => roomOf(flow, aula.receiver) === 'Aula');
  });

  it('hand a listed serial, and the room, to their replacement', async () => {
    const [aula, spare] = [await room('Aula'), await room('Store')];
    const nodes = [
      siteOf([], { hosts: `${rangeOf(aula)} ${rangeOf(spare)}`, devices: aula.receiver.serial }),
      USER,
    ];
    let flow = await start(nodes);
    await assert.rejects(
      flow.command('replace', { device: aula.receiver.serial }, { successor: spare.receiver.serial }),
      /not offline/,
    );
    aula.receiver.powerOff();
    await time.advance(6000);
    await assert.rejects(
      flow.command('replace', { device: aula.receiver.serial }, { successor: spare.charger.serial }),
      /cannot replace/,
    );
    await flow.command('replace', { device: aula.receiver.serial }, { successor: spare.receiver.serial });
    flow = await restart(nodes);
    const { device, line } = flow.site().view.device(flow.site().view.idOf(aula.receiver.serial));
    assert.deepEqual(
      [device.serial, device.room, line, flow.kinds()],
      [spare.receiver.serial, 'Aula', 1, []],
    );
  });

  it('stay known while they answer 503', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([], { hosts: rangeOf(aula) }), onSite('alarm', 'mute')]);
    aula.receiver.quirks.unavailable = true;
    await time.advance(30_000);
    assert.equal((await flow.ask('alarm', { payload: true })).output, 2);
    assert.ok(flow.kinds().includes('offline'));
    aula.receiver.quirks.unavailable = false;
    await time.within(8000, () => flow.output('alarm').all[0]);
  });

  it('are no problem in a standby of ours, also after a restart', async () => {
    const aula = await room('Aula');
    const set = {
      id: 'set',
      type: 'ssc-set',
      deviceFrom: 'msg',
      address: '/device/standby',
      allowDisruptive: true,
    };
    const nodes = [siteOf([aula]), onSite('alarm', 'mute'), set];
    let flow = await start(nodes);
    await flow.ask('set', { device: hostOf(aula.receiver), payload: true });
    await time.advance(10_000);
    flow = await restart(nodes);
    assert.deepEqual([flow.site().view.device(aula.receiver.serial).state, flow.kinds()], ['standby', []]);
    await time.within(1000, () => flow.status('alarm').text === 'status.standby');
    aula.receiver.powerOn();
    await time.within(8000, () => flow.site().view.device(aula.receiver.serial).state === 'online');
  });

  it('are not contacted while no node uses the site', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula])], { wait: false });
    await time.advance(10_000);
    assert.deepEqual(aula.receiver.received, []);
    await flow.deploy([siteOf([aula]), USER], 'nodes');
    await flow.ready();
    await flow.deploy([siteOf([aula])], 'nodes');
    const heard = aula.receiver.received.length;
    await time.advance(30_000);
    assert.deepEqual([aula.receiver.received.length, time.sockets.size], [heard, 2]);
  });

  it('can be identified', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), USER]);
    await flow.command('identify', { device: aula.charger.serial, unit: 2 });
    assert.deepEqual(
      aula.charger.writes.map(({ address }) => address),
      ['/bays/identify'],
    );
    await assert.rejects(flow.command('identify', { device: aula.receiver.serial, unit: 5 }), /no channel 5/);
  });

  for (const [model, unit, address, value] of [
    ['mcr4', undefined, '/device/identification/visual', true],
    ['mcr4', 2, '/rx2/identification/visual', true],
    ['rack', undefined, '/rx1/identify', true],
    ['chg2', undefined, '/bays/identify', [true, true]],
  ]) {
    it(`blink by ${address} for ${unit ? 'a channel of' : 'all of'} a ${model}`, async () => {
      const device = await simulate(model);
      const flow = await start([siteOf([device]), USER]);
      await flow.command('identify', { device: device.serial, unit });
      assert.deepEqual(device.writes, [{ address, value }]);
    });
  }

  it('are missed by a site that has none, and by a node whose room matches nothing', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([]), USER]);
    assert.match(flow.problems()[0].text, /found no device/);
    const nodes = [siteOf([aula]), { ...USER, rooms: 'Aula\nAual' }];
    await flow.deploy(nodes);
    await time.advance(5000);
    const problems = flow.problems();
    assert.deepEqual(
      problems.map(({ text }) => text),
      ['The room "Aual" of the node "user" matches no room of the site.'],
    );
    await flow.deploy(nodes);
    await time.advance(5000);
    assert.deepEqual(flow.problems(), problems);
  });

  it('make a node fail with SSC_NO_DEVICE if the settings of its site are unusable', async () => {
    const flow = await start([siteOf([], { lowBattery: 'low' }), onSite('alarm', 'mute')], { wait: false });
    const [error] = (await flow.ask('alarm', { payload: true })).errors;
    assert.deepEqual([error.code, /lowBattery/.test(error.message)], ['SSC_NO_DEVICE', true]);
  });
});
