const assert = require('node:assert/strict');
const { LIVE, MUTED, mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM, codes, recordReports } = require('../../support/muting');

const FIELDS = { topic: 'fire', ticket: { number: 7 } };
const summary = (report) => {
  const { output, topic, ticket, payload } = report;
  return { output, topic, ticket, muted: payload.muted, codes: codes(report) };
};
/** A command that is not a hold ends with the deploy, so its code may say that instead of the silence. */
const about = ({ receiver }, { output, topic, ticket, payload: { muted, unconfirmed } }) => {
  return {
    output,
    topic,
    ticket,
    muted,
    named: unconfirmed.some(({ device }) => device.serial === receiver.serial),
  };
};
const FAILED = { output: 2, ...FIELDS, muted: true, codes: ['SSC_TIMEOUT'] };

describe('a report that a deploy interrupts', () => {
  const { time, room, start, restart } = useCampus();

  async function site(settings) {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const nodes = [siteOf([aula, foyer]), { ...ALARM, ...settings }];
    const flow = await start(nodes);
    return { aula, foyer, nodes, flow };
  }

  /** Sends true while Foyer is dead, and deploys half a second later. */
  async function interrupted(hold, deploy) {
    const { aula, foyer, nodes, flow } = await site({ hold });
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.powerOff();
    flow.send('alarm', { payload: true, ...FIELDS });
    await time.advance(500);
    await deploy(flow, nodes);
    await time.advance(10_000);
    return { aula, foyer, flow, reports };
  }

  const DEPLOYS = {
    'a full deploy': (flow, nodes) => flow.deploy(nodes),
    'a deploy of its flow': (flow, [site, node]) => flow.deploy([site, { ...node, name: 'Fire' }], 'flows'),
    'a deploy of its node': (flow, [site, node]) => flow.deploy([site, { ...node, name: 'Fire' }], 'nodes'),
    'a deploy of its site': (flow, [site, node]) => flow.deploy([{ ...site, lowBattery: 30 }, node], 'nodes'),
    'two deploys': async (flow, nodes) => {
      await flow.deploy(nodes);
      await flow.deploy(nodes);
    },
  };
  for (const [what, deploy] of Object.entries(DEPLOYS)) {
    it(`tells of a dead receiver once, with the message's fields, after ${what}`, async () => {
      const { aula, flow, reports } = await interrupted(true, deploy);
      assert.deepEqual(
        { reports: reports.map(summary), aula: mutesOf(aula), status: flow.status('alarm').fill },
        { reports: [FAILED], aula: MUTED, status: 'red' },
      );
    });

    it(`does so for a plain mute too, after ${what}`, async () => {
      const { foyer, reports } = await interrupted(false, deploy);
      assert.deepEqual(
        reports.map((report) => about(foyer, report)),
        [{ output: 2, ...FIELDS, muted: true, named: true }],
      );
    });
  }

  it('tells of success if the receiver was only slow', async () => {
    const { foyer, nodes, flow } = await site();
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.network.answerMs = 80;
    flow.send('alarm', { payload: true, ...FIELDS });
    await time.advance(10);
    await flow.deploy(nodes);
    await time.advance(10_000);
    assert.deepEqual(
      { reports: reports.map(summary), foyer: mutesOf(foyer) },
      { reports: [{ ...FAILED, output: 1, codes: [] }], foyer: MUTED },
    );
  });

  it('answers each of several messages', async () => {
    const { foyer, nodes, flow } = await site();
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.powerOff();
    for (const topic of ['first', 'second']) flow.send('alarm', { payload: true, topic });
    await time.advance(500);
    await flow.deploy(nodes);
    await time.advance(10_000);
    assert.deepEqual(
      reports.map(({ topic, output }) => ({ topic, output })),
      ['first', 'second'].map((topic) => ({ topic, output: 2 })),
    );
  });

  it('tells of an all-clear that a dead receiver did not take, and does not send it later', async () => {
    const { aula, foyer, nodes, flow } = await site();
    await flow.ask('alarm', { payload: true });
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.powerOff();
    flow.send('alarm', { payload: false, ...FIELDS });
    await time.advance(500);
    await flow.deploy(nodes);
    await time.advance(6000);
    foyer.receiver.powerOn();
    await time.advance(6000);
    assert.deepEqual(
      { reports: reports.map((report) => about(foyer, report)), aula: mutesOf(aula), foyer: mutesOf(foyer) },
      { reports: [{ output: 2, ...FIELDS, muted: false, named: true }], aula: LIVE, foyer: MUTED },
    );
  });

  for (const before of [0, 4000]) {
    it(`tells once of a held receiver that died ${before} ms before the deploy`, async () => {
      const { foyer, nodes, flow } = await site();
      await flow.ask('alarm', { payload: true });
      const reports = recordReports(flow, 'alarm');
      foyer.receiver.powerOff();
      await time.advance(before);
      await flow.deploy(nodes);
      await time.advance(10_000);
      assert.deepEqual(reports.map(codes), [['SSC_TIMEOUT']]);
    });
  }

  it('tells of a dead receiver after a restart that came before the report', async () => {
    const { foyer, nodes, flow: first } = await site();
    foyer.receiver.powerOff();
    first.send('alarm', { payload: true });
    await time.advance(500);
    const flow = await restart(nodes);
    await time.advance(10_000);
    assert.deepEqual(flow.output('alarm', 2).all.map(codes), [['SSC_TIMEOUT']]);
  });

  it('is not kept for a node that was deleted, and comes back much later', async () => {
    const { foyer, nodes, flow } = await site();
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.network.answerMs = 80;
    flow.send('alarm', { payload: true });
    await time.advance(10);
    await flow.deploy([nodes[0], { ...ALARM, id: 'other' }]);
    await time.advance(60_000);
    await flow.deploy(nodes);
    await time.advance(5000);
    assert.deepEqual(reports, []);
  });
});

describe('a report that the all-clear interrupts', () => {
  const { time, room, start } = useCampus();

  it('names only the receiver that had not answered', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), ALARM]);
    const reports = recordReports(flow, 'alarm');
    foyer.receiver.powerOff();
    flow.send('alarm', { payload: true });
    await time.advance(1000);
    flow.send('alarm', { payload: false });
    await time.advance(10_000);
    const [{ payload }] = reports;
    const named = new Set(payload.unconfirmed.map(({ device, code }) => `${device.room} ${code}`));
    assert.deepEqual(
      { muted: payload.muted, confirmed: payload.confirmed, named: [...named] },
      { muted: true, confirmed: MUTED.length, named: ['Foyer SSC_TIMEOUT'] },
    );
  });
});
