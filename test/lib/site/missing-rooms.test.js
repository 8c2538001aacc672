const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM, SLOW_READ_MS, SWITCH, codes, onChannel, recordReports } = require('../../support/muting');

const BOTH = { ...ALARM, rooms: 'Aula\nFoyer' };
const BY_MESSAGE = { ...ALARM, target: 'msg' };
const LOCATION = '/device/location';
const outcome = (report) => ({ output: report.output, codes: codes(report) });
const NO_DEVICE = { output: 2, codes: ['SSC_NO_DEVICE'] };
const OK = { output: 1, codes: [] };
const listed = (...lines) => siteOf([], { devices: lines.join('\n') });
const line = ({ receiver }, room) => `${hostOf(receiver)}, ${room}`;

describe('an alarm for a room that has lost its receiver', () => {
  const { time, room, start, restart } = useCampus();
  let aula, foyer;
  beforeEach(async () => ([aula, foyer] = [await room('Aula'), await room('Foyer')]));

  const CAUSES = {
    'was renamed in the device list': async (node) => {
      const flow = await start([listed(line(aula, 'Aula'), line(foyer, 'Foyer')), node]);
      await flow.deploy([listed(line(aula, 'Aula'), line(foyer, 'Lobby')), node], 'nodes');
      return flow;
    },
    'is mistyped in the device list': (node) =>
      start([listed(line(aula, 'Aula'), line(foyer, 'Foyr')), node]),
    'has only its charger left, after the location of its receiver was edited': async (node) => {
      const flow = await start([siteOf([aula, foyer]), node]);
      foyer.receiver.set(LOCATION, 'Lobby');
      await time.advance(SLOW_READ_MS);
      return flow;
    },
    'has its receiver on the ignore list': (node) =>
      start([siteOf([aula, foyer], { ignore: foyer.receiver.serial }), node]),
  };
  for (const [cause, begin] of Object.entries(CAUSES)) {
    for (const hold of [true, false]) {
      it(`fails and names a room that ${cause} (hold: ${hold})`, async () => {
        const flow = await begin({ ...BOTH, hold });
        const report = await flow.ask('alarm', { payload: true });
        await time.advance(5000);
        assert.deepEqual(outcome(report), NO_DEVICE);
        assert.match(report.text, /Foyer/);
        assert.deepEqual(
          { aula: mutesOf(aula), okReports: flow.output('alarm').all, status: flow.status('alarm').fill },
          { aula: MUTED, okReports: [], status: 'red' },
        );
      });
    }

    it(`is a setup problem before any alarm if the room ${cause}`, async () => {
      const flow = await begin(BOTH);
      await time.advance(5000);
      const setup = flow.problems().filter(({ kind }) => kind === 'setup');
      assert.equal(setup.length, 1);
      assert.match(setup[0].text, /Foyer/);
    });
  }

  it('fails for a wildcard line that matches no receiver', async () => {
    const flow = await start([siteOf([aula, foyer]), { ...ALARM, rooms: 'Aula\nHall *' }]);
    const report = await flow.ask('alarm', { payload: true });
    assert.deepEqual(outcome(report), NO_DEVICE);
    assert.match(report.text, /Hall \*/);
  });

  it('has no setup problem for a room of chargers that only a list uses', async () => {
    const nodes = [siteOf([aula, foyer.charger]), onSite('list', 'inventory', { rooms: 'Foyer' })];
    assert.deepEqual((await start(nodes)).kinds(), []);
  });

  it('does not count the missing room against a message for another room or for one device', async () => {
    const flow = await start([siteOf([aula]), { ...BY_MESSAGE, rooms: 'Aula\nFoyer' }]);
    assert.deepEqual(outcome(await flow.ask('alarm', onChannel(aula, 1, true))), OK);
    assert.deepEqual(outcome(await flow.ask('alarm', { room: 'Aula', payload: true })), OK);
    await time.advance(5000);
    assert.deepEqual(
      { failures: flow.output('alarm', 2).all, status: flow.status('alarm').fill },
      { failures: [], status: 'green' },
    );
  });

  it('mutes the room, and reports that, once its receiver has the name again', async () => {
    foyer.receiver.set(LOCATION, 'Lobby');
    const flow = await start([siteOf([aula, foyer]), BOTH]);
    assert.deepEqual(outcome(await flow.ask('alarm', { payload: true })), NO_DEVICE);
    foyer.receiver.set(LOCATION, 'Foyer');
    const { payload } = await time.within(SLOW_READ_MS, () => flow.output('alarm').all[0]);
    await time.advance(1000);
    assert.deepEqual(
      { confirmed: payload.confirmed, foyer: mutesOf(foyer), problems: flow.kinds() },
      { confirmed: 8, foyer: MUTED, problems: [] },
    );
  });

  describe('during the alarm', () => {
    async function expectStillHeld(flow, allClear = {}) {
      foyer.receiver.set('/rx1/mute_state', false);
      await time.advance(1000);
      assert.deepEqual(mutesOf(foyer), MUTED, "A presenter's unmute was not undone.");
      assert.deepEqual(codes(await flow.ask('switch', onChannel(foyer, 2, false))), ['SSC_HELD']);
      await flow.ask('alarm', { payload: false, ...allClear });
      assert.deepEqual(mutesOf(foyer), LIVE, 'The all-clear did not put the room back.');
    }

    for (const location of ['', 'Lobby']) {
      it(`keeps holding a receiver whose location becomes "${location}"`, async () => {
        const flow = await start([siteOf([aula, foyer]), BOTH, SWITCH]);
        await flow.ask('alarm', { payload: true });
        foyer.receiver.set(LOCATION, location);
        await time.advance(SLOW_READ_MS);
        await expectStillHeld(flow);
      });
    }

    it('keeps holding it through a deploy and a restart', async () => {
      const nodes = [siteOf([aula, foyer]), BOTH, SWITCH];
      let flow = await start(nodes);
      await flow.ask('alarm', { payload: true });
      foyer.receiver.set(LOCATION, 'Lobby');
      await time.advance(SLOW_READ_MS);
      await flow.deploy(nodes);
      flow = await restart(nodes);
      await expectStillHeld(flow);
    });

    it('keeps holding one whose location was edited while Node-RED was down', async () => {
      const nodes = [siteOf([aula, foyer]), BOTH, SWITCH];
      await (await start(nodes)).ask('alarm', { payload: true });
      await expectStillHeld(await restart(nodes, () => foyer.receiver.set(LOCATION, 'Lobby')));
    });

    it('keeps holding one whose room is renamed in the device list', async () => {
      const flow = await start([listed(line(aula, 'Aula'), line(foyer, 'Foyer')), BOTH, SWITCH]);
      await flow.ask('alarm', { payload: true });
      await flow.deploy([listed(line(aula, 'Aula'), line(foyer, 'Lobby')), BOTH, SWITCH], 'nodes');
      await flow.ready();
      await expectStillHeld(flow);
    });

    it('keeps holding one that a message chose by its room, until a false for that room', async () => {
      const flow = await start([siteOf([aula, foyer]), BY_MESSAGE, SWITCH]);
      await flow.ask('alarm', { payload: true, room: 'Foyer' });
      foyer.receiver.set(LOCATION, 'Lobby');
      await time.advance(SLOW_READ_MS);
      await expectStillHeld(flow, { room: 'Foyer' });
      assert.deepEqual(flow.site().view.holds(), []);
    });

    it('does not release it with the all-clear of the room that it has moved to', async () => {
      const flow = await start([siteOf([aula, foyer]), BY_MESSAGE]);
      for (const name of ['Aula', 'Foyer']) await flow.ask('alarm', { payload: true, room: name });
      foyer.receiver.set(LOCATION, 'Aula');
      await time.advance(SLOW_READ_MS);
      await flow.ask('alarm', { payload: false, room: 'Aula' });
      assert.deepEqual({ aula: mutesOf(aula), foyer: mutesOf(foyer) }, { aula: LIVE, foyer: MUTED });
    });

    it('reports the death of a held receiver that has moved', async () => {
      const flow = await start([siteOf([aula, foyer]), { ...ALARM, rooms: 'Aula' }]);
      foyer.receiver.set(LOCATION, 'Aula');
      await time.advance(SLOW_READ_MS);
      await flow.ask('alarm', { payload: true });
      foyer.receiver.set(LOCATION, 'Lobby');
      await time.advance(SLOW_READ_MS);
      foyer.receiver.powerOff();
      await time.advance(6000);
      assert.deepEqual(flow.output('alarm', 2).all.map(codes), [['SSC_TIMEOUT']]);
    });
  });

  describe('with targets from messages', () => {
    for (const [what, target] of [
      ['a room', () => ({ room: 'Annex' })],
      ['a serial', () => ({ device: '4711000001' })],
      ['a channel', () => ({ device: foyer.receiver.serial, channel: 5 })],
    ]) {
      for (const order of ['after', 'before']) {
        it(`stays failed for ${what} that does not exist, named ${order} a good room, until its false`, async () => {
          const flow = await start([siteOf([aula, foyer]), BY_MESSAGE]);
          const good = () => flow.ask('alarm', { payload: true, room: 'Aula' });
          if (order === 'after') await good();
          assert.deepEqual(outcome(await flow.ask('alarm', { payload: true, ...target() })), NO_DEVICE);
          if (order === 'before') await good();
          const reports = recordReports(flow, 'alarm');
          await time.advance(10_000);
          const standing = () => ({ status: flow.status('alarm').fill, ok: flow.site().view.holds()[0].ok });
          assert.deepEqual(
            { ...standing(), okReports: reports.filter(({ output }) => output === 1) },
            { status: 'red', ok: false, okReports: [] },
          );
          await flow.ask('alarm', { payload: false, ...target() });
          await time.advance(1000);
          assert.deepEqual(
            { ...standing(), aula: mutesOf(aula) },
            { status: 'green', ok: true, aula: MUTED },
          );
        });
      }
    }

    it('stays failed through a restart', async () => {
      const nodes = [siteOf([aula]), BY_MESSAGE];
      let flow = await start(nodes);
      for (const name of ['Aula', 'Annex']) await flow.ask('alarm', { payload: true, room: name });
      flow = await restart(nodes);
      await time.advance(5000);
      assert.deepEqual(
        { status: flow.status('alarm').fill, okReports: flow.output('alarm').all },
        { status: 'red', okReports: [] },
      );
    });
  });

  describe('because a line of the device list cannot be read', () => {
    const withLine = (text, node) => start([listed(line(aula, 'Aula'), line(foyer, 'Foyer'), text), node]);

    for (const text of ['10.0.8.256, Foyer', '1.45E+09\tFoyer', '${RACK}, Foyer', '10.0.8.256']) {
      for (const rooms of text.startsWith('10.') ? ['', 'Foyer'] : ['']) {
        it(`fails for ${JSON.stringify(text)}, with the rooms "${rooms}"`, async () => {
          const flow = await withLine(text, { ...ALARM, rooms });
          assert.deepEqual(outcome(await flow.ask('alarm', { payload: true })), NO_DEVICE);
          await time.advance(5000);
          assert.deepEqual(
            { foyer: mutesOf(foyer), okReports: flow.output('alarm').all },
            { foyer: MUTED, okReports: [] },
          );
        });
      }
    }

    it("fails for a message that names the line's room, and for no other room or device", async () => {
      const flow = await withLine('10.0.8.256, Foyer', SWITCH);
      const ask = async (msg) => outcome(await flow.ask('switch', { payload: true, ...msg }));
      assert.deepEqual(
        {
          itsRoom: await ask({ room: 'Foyer' }),
          otherRoom: await ask({ room: 'Aula' }),
          device: await ask({ device: foyer.receiver.serial }),
        },
        { itsRoom: NO_DEVICE, otherRoom: OK, device: OK },
      );
    });

    it('does not fail for a node of another room', async () => {
      const flow = await withLine('10.0.8.256, Foyer', { ...ALARM, rooms: 'Aula' });
      assert.deepEqual(outcome(await flow.ask('alarm', { payload: true })), OK);
    });

    for (const text of ['Basement', 'Second floor', 'Total 2', 'Total receivers\t2']) {
      it(`does not fail for the title or total ${JSON.stringify(text)}`, async () => {
        const flow = await withLine(text, ALARM);
        assert.deepEqual(outcome(await flow.ask('alarm', { payload: true })), OK);
      });
    }
  });

  describe('because a deploy has only just added it', () => {
    const range = ({ port }) => `127.0.0.1:${port}-${port + 1}`;
    const CHANGES = {
      'a range of hosts': () => [{ hosts: range(aula) }, { hosts: `${range(aula)} ${range(foyer)}` }],
      'a single host': () => [{ hosts: range(aula) }, { hosts: `${range(aula)} ${hostOf(foyer.receiver)}` }],
      'a line of the device list': () => [
        { hosts: range(aula) },
        { hosts: range(aula), devices: line(foyer, 'Foyer') },
      ],
      'the end of being ignored': () => {
        const hosts = `${range(aula)} ${range(foyer)}`;
        return [{ hosts, ignore: foyer.receiver.serial }, { hosts }];
      },
    };
    for (const [change, settings] of Object.entries(CHANGES)) {
      for (const hold of [true, false]) {
        it(`waits for the search after ${change} (hold: ${hold})`, async () => {
          const [before, after] = settings().map((each) => [siteOf([], each), { ...ALARM, hold }]);
          const flow = await start(before);
          await time.advance(5000);
          foyer.receiver.network.answerMs = 60;
          await flow.deploy(after, 'nodes');
          const asking = flow.ask('alarm', { payload: true });
          await time.within(200, () => mutesOf(aula).every(Boolean), 'The known room must not wait.');
          const { output, payload } = await asking;
          assert.deepEqual(
            { output, confirmed: payload.confirmed, foyer: mutesOf(foyer) },
            { output: 1, confirmed: 8, foyer: MUTED },
          );
        });
      }
    }

    it('waits for it too if the hosts were changed while Node-RED was down', async () => {
      await start([siteOf([], { hosts: range(aula) }), ALARM]);
      await time.advance(5000);
      foyer.receiver.network.answerMs = 60;
      const nodes = [siteOf([], { hosts: `${range(aula)} ${range(foyer)}` }), ALARM];
      const flow = await restart(nodes, undefined, { wait: false });
      const { payload } = await flow.ask('alarm', { payload: true });
      assert.deepEqual(
        { confirmed: payload.confirmed, foyer: mutesOf(foyer) },
        { confirmed: 8, foyer: MUTED },
      );
    });
  });
});
