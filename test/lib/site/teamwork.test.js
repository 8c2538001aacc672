const assert = require('node:assert/strict');
const { Scope, wallTimeIn } = require('../../../lib/site');
const { MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { table } = require('../../support/table');

const MINUTE = 60_000;
const STEADY = { batteries: false };

table('a date', (given) => wallTimeIn(given) ?? 'refused', [
  [' 2027-01-15 8:05 ', new Date(2027, 0, 15, 8, 5).getTime()],
  ['2027-01-15', new Date(2027, 0, 15).getTime()],
  ['15.1.2027, 08:05', new Date(2027, 0, 15, 8, 5).getTime()],
  ['2027-01-15T08:05:01.250Z', Date.UTC(2027, 0, 15, 8, 5, 1, 250)],
  ['2027-01-15T08:05+05:30', Date.UTC(2027, 0, 15, 2, 35)],
  [new Date(5), 5],
  ['1800000000000', 1_800_000_000_000],
  ...['2027-02-30', '2027-13-01', '2027-01-15 25:00', '01/02/2027', 'Monday', '', 1e300, null, true, [5]].map(
    (bad) => [bad, 'refused'],
  ),
]);

describe("a site's teamwork", () => {
  const { time, room, start, restart } = useCampus();
  const list = (name, settings) => onSite(name, 'inventory', { list: name, ...settings });
  const ALERT = onSite('alert', 'alert', { gather: 2 });
  const alerted = (flow, port = 1) =>
    flow.output('alert', port).all.map(({ problems }) => problems.map(({ kind }) => kind).join());
  const statesOf = (flow) =>
    flow
      .site()
      .view.readiness()
      .map(({ state }) => state);

  /** Two rooms called 2.14, of which that in Law has a flat microphone. */
  async function campus(...more) {
    const [law, physics] = [await room('2.14', STEADY), await room('2.14', STEADY)];
    law.setBattery(2, 10);
    const rows = Object.entries({ Law: law, Physics: physics }).flatMap(([building, { receiver, charger }]) =>
      [receiver, charger].map((device) => `${hostOf(device)},${building},2.14`),
    );
    const site = siteOf([], { buildings: true, devices: ['Host,Building,Room', ...rows].join('\n') });
    const nodes = [site, list('problems'), list('rooms'), ...more];
    return { law, physics, nodes, flow: await start(nodes) };
  }

  it('lists the rooms, with sentences that name the room and the microphone', async () => {
    const { flow } = await campus();
    const text = 'Microphone 2 has its battery at 10 %.';
    assert.deepEqual((await flow.ask('rooms')).payload, [
      { room: '2.14', building: 'Law', state: 'not-ready', reasons: [{ kind: 'battery-low', text }] },
      { room: '2.14', building: 'Physics', state: 'ready', reasons: [] },
    ]);
    assert.equal(flow.problems()[0].text, `Law/2.14: ${text}`);
  });

  it('lists a room whose only line cannot be read as unknown, until that line is gone', async () => {
    const { nodes, flow } = await campus();
    const [site, ...others] = nodes;
    const rows = async () => (await flow.ask('rooms')).payload.map(({ room, state }) => `${room} ${state}`);
    await flow.deploy([{ ...site, devices: `${site.devices}\n127.0.0.300,Law,Foyer` }, ...others]);
    await time.advance(5000);
    assert.deepEqual(await rows(), ['2.14 not-ready', 'Foyer unknown', '2.14 ready']);
    await flow.deploy(nodes);
    await time.advance(5000);
    assert.deepEqual(await rows(), ['2.14 not-ready', '2.14 ready']);
  });

  it('narrows the rooms by the message, and appends the building to CSV', async () => {
    const { flow } = await campus(list('not-ready', { format: 'csv' }));
    assert.equal(
      (await flow.ask('not-ready')).payload,
      '\ufeffroom,state,kinds,reasons,building\r\n"=""2.14""",not-ready,battery-low,Microphone 2 has its battery at 10 %.,Law\r\n',
    );
    const count = async (id, rooms) => {
      const answer = await flow.ask(id, { rooms });
      return answer.errors?.[0].code ?? answer.count;
    };
    assert.deepEqual(
      {
        one: await count('rooms', 'Physics/*'),
        none: await count('rooms', []),
        unknown: await count('rooms', ['2.14', 'Attic']),
        bad: await count('rooms', [{}]),
        oldList: await count('problems', 'Attic'),
      },
      { one: 1, none: 0, unknown: 'SSC_NO_DEVICE', bad: 'SSC_INVALID', oldList: 1 },
    );
  });

  it('sends a message for each building, and names in each a silent device that has no room', async () => {
    const { nodes } = await campus();
    const flow = await restart([
      { ...nodes[0], devices: `${nodes[0].devices}\n1234509876,,` },
      list('not-ready', { format: 'text', split: true }),
    ]);
    await flow.ask('not-ready');
    const sent = flow.output('not-ready').all.map(({ building, topic }) => ({ building, topic }));
    const silent = '; 1 device without a room does not answer';
    assert.deepEqual(sent, [
      { building: null, topic: `[Campus] There is no room with a receiver to judge${silent}` },
      { building: 'Law', topic: `[Campus, Law] 0 of 1 room ready, 1 not ready${silent}` },
      { building: 'Physics', topic: `[Campus, Physics] 1 of 1 room ready${silent}` },
    ]);
  });

  it('publishes only the room that has changed, and is never ready on values from before a deploy', async () => {
    const { physics, nodes, flow } = await campus();
    const heard = [];
    const onChange = ({ room: rooms }) => heard.push(...rooms.map(({ id, after }) => `${id} ${after.state}`));
    flow.site().use({ id: 'probe', name: 'probe', scope: new Scope(), onChange });
    await time.advance(1000);
    heard.length = 0;
    physics.setBattery(1, 30);
    await time.advance(5000);
    assert.deepEqual(heard, ['physics 2.14 not-ready']);
    physics.setBattery(1, 90);
    await time.within(5000, () => statesOf(flow)[1] === 'ready');
    physics.receiver.powerOff();
    heard.length = 0;
    const view = flow.site().view;
    await flow.deploy(nodes);
    const seen = new Set([view.readiness()[1].state]);
    await time.within(20_000, () => seen.add(view.readiness()[1].state).has('not-ready'));
    assert.deepEqual([...seen], ['unknown', 'not-ready']);
  });

  it('keeps an acknowledgement through a restart, until it is undone', async () => {
    const { nodes, flow } = await campus();
    const [{ id }] = flow.problems();
    const note = '<b>New pack</b>\nordered';
    const { payload } = await flow.ask('problems', {
      action: 'acknowledge',
      problem: id,
      by: ' Desk ',
      note,
    });
    const { acknowledged } = payload[0];
    assert.deepEqual(acknowledged, { by: 'Desk', note: '<b>New pack</b> ordered', at: acknowledged.at });
    const again = await restart(nodes);
    assert.deepEqual(again.problems()[0].acknowledged, acknowledged);
    assert.equal(
      (await again.ask('problems', { action: 'unacknowledge', problem: payload[0] })).payload[0].acknowledged,
      null,
    );
  });

  it('ends an acknowledged update fault until it recurs, but not a hardware fault', async () => {
    const { physics, nodes, flow } = await campus();
    const faults = (of) => of.problems().filter(({ kind }) => kind === 'device-fault');
    const report = async (of, warning) => {
      physics.receiver.set('/device/warnings', warning);
      await time.advance(2 * MINUTE);
      return faults(of);
    };
    const [update] = await report(flow, 'UPDATE_FAILED');
    assert.equal(statesOf(flow)[1], 'ready');
    await flow.ask('problems', { action: 'acknowledge', problem: update.id });
    const again = await restart(nodes);
    assert.deepEqual(await report(again, 'UPDATE_FAILED'), []);
    await report(again, '');
    assert.equal((await report(again, 'UPDATE_FAILED')).length, 1);
    const [hardware] = await report(again, 'HW_FAILURE');
    await again.ask('problems', { action: 'acknowledge', problem: hardware.id });
    assert.deepEqual(
      { open: faults(again).length, state: statesOf(again)[1] },
      { open: 1, state: 'not-ready' },
    );
  });

  it('refuses what it cannot carry out, says why, and changes nothing', async () => {
    const { flow } = await campus();
    const pause = { action: 'pause', room: 'Law/2.14', until: Date.now() + MINUTE };
    for (const [msg, code, message] of [
      [{ ...pause, room: '2.14' }, 'SSC_INVALID', /means 2 rooms.*Law\/2\.14 or Physics\/2\.14/],
      [{ ...pause, room: 'Attic' }, 'SSC_NO_DEVICE', /no room "Attic"/],
      [{ ...pause, room: undefined }, 'SSC_INVALID', /msg\.room must be/],
      [{ ...pause, until: 'soon' }, 'SSC_INVALID', /must be a date .* not "soon"/],
      [{ ...pause, until: '2020-01-01' }, 'SSC_INVALID', /has passed/],
      [{ ...pause, until: '2999-01-01' }, 'SSC_INVALID', /more than a year/],
      [{ ...pause, note: 'x'.repeat(501) }, 'SSC_INVALID', /note has 501 characters/],
      [{ ...pause, note: {} }, 'SSC_INVALID', /note must be text/],
      [{ ...pause, by: {} }, 'SSC_INVALID', /msg\.by must be/],
      [{ action: 'acknowledge', problem: 'gone' }, 'SSC_INVALID', /no open problem with the id "gone"/],
    ]) {
      const [error] = (await flow.ask('rooms', msg)).errors;
      assert.equal(error.code, code, error.message);
      assert.match(error.message, message);
    }
    assert.deepEqual(statesOf(flow), ['not-ready', 'ready']);
  });

  it('alerts nothing of a paused room through a deploy and a restart, and all that is open once at the end', async () => {
    const { law, nodes, flow } = await campus(
      ALERT,
      onSite('text', 'inventory', { list: 'problems', format: 'text' }),
    );
    await time.within(MINUTE, () => alerted(flow).length > 0);
    await flow.ask('rooms', { action: 'pause', room: 'law/2.14', until: new Date(Date.now() + 2 * MINUTE) });
    law.setHealth(1, 50);
    await time.advance(20_000);
    await flow.deploy(nodes);
    await time.advance(10_000);
    assert.deepEqual(alerted(flow), ['battery-low']);
    assert.equal((await flow.ask('text')).topic, '[Campus] No problems outside paused rooms; 2 paused');

    const again = await restart(nodes);
    await time.advance(10_000);
    assert.deepEqual(
      { states: statesOf(again), alerts: alerted(again) },
      { states: ['paused', 'ready'], alerts: [] },
    );
    await time.advance(3 * MINUTE);
    assert.deepEqual(
      { states: statesOf(again), raised: alerted(again), cleared: alerted(again, 2) },
      { states: ['not-ready', 'ready'], raised: ['battery-low,battery-worn'], cleared: [] },
    );
  });

  it('ends a pause whose time ran out while Node-RED was stopped', async () => {
    const { nodes, flow } = await campus();
    await flow.ask('rooms', { action: 'pause', room: 'Law/2.14', until: Date.now() + MINUTE });
    const again = await restart(nodes, () => time.advance(2 * MINUTE));
    assert.deepEqual(
      { states: statesOf(again), paused: again.problems()[0].paused },
      { states: ['not-ready', 'ready'], paused: false },
    );
  });

  it('does not pass the pause of a renamed room to the next room of its old name', async () => {
    const { nodes, flow } = await campus();
    const [site, ...others] = nodes;
    await flow.ask('rooms', { action: 'pause', room: 'Law/2.14', until: Date.now() + 60 * MINUTE });
    await flow.deploy([{ ...site, devices: site.devices.replaceAll('Law,2.14', 'Law,Hall') }, ...others]);
    await time.advance(20_000);
    await flow.deploy(nodes);
    await time.advance(20_000);
    assert.deepEqual(statesOf(flow), ['not-ready', 'ready']);
  });

  it('mutes a paused room in an alarm, and alerts if that fails', async () => {
    const { law, flow } = await campus(ALERT, onSite('alarm', 'mute'));
    await flow.ask('rooms', { action: 'pause', room: 'Law/2.14', until: Date.now() + 60 * MINUTE });
    await flow.ask('alarm', { payload: true });
    assert.deepEqual(mutesOf(law), MUTED);
    law.receiver.powerOff();
    await time.within(MINUTE, () => alerted(flow).includes('not-muted'));
  });
});
