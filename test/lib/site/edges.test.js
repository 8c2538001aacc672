const assert = require('node:assert/strict');
const fs = require('node:fs');
const { LIVE, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');

describe('a site at awkward moments', () => {
  const { time, room, simulate, start, restart, inUserDir } = useCampus();

  it('puts back every channel that messages held one by one before the receiver had answered', async () => {
    const receiver = await simulate('mcr4');
    const device = hostOf(receiver);
    const nodes = [siteOf([receiver]), onSite('alarm', 'mute', { target: 'msg' })];
    await start(nodes);
    const flow = await restart(nodes, () => (receiver.network.answerMs = 5), { wait: false });
    for (const channel of [1, 2, 3]) flow.send('alarm', { payload: true, device, channel });
    await time.advance(1000);
    assert.deepEqual(mutesOf(receiver), [true, true, true, false]);
    const { payload } = await flow.ask('alarm', { payload: false, device });
    assert.deepEqual([payload.unconfirmed, mutesOf(receiver)], [[], LIVE]);
  });

  it('does not unmute at a link after a deploy that came while the unmute was on its way', async () => {
    const aula = await room('Aula', { taken: [], linkMs: 0, quirks: { muteWithoutLink: 'refused' } });
    aula.receiver.set('/rx1/mute_state', true);
    const nodes = [siteOf([aula]), onSite('switch', 'mute', { hold: false })];
    const flow = await start(nodes);
    aula.receiver.network.answerMs = 150;
    flow.send('switch', { payload: false });
    await time.advance(1);
    await flow.deploy([...nodes, onSite('microphones', 'transmitter')], 'nodes');
    await time.advance(3000);
    aula.receiver.network.answerMs = 0;
    aula.take(1);
    await time.advance(3000);
    assert.equal(mutesOf(aula)[0], true);
  });

  it('does not take a gauge that is blanked ahead of the removal for a flat battery', async () => {
    const aula = await room('Aula', { taken: [], linkMs: 60_000 });
    const flow = await start([siteOf([aula]), onSite('microphones', 'transmitter')]);
    Object.assign(aula.charger.quirks, { bayDelayMs: 150, bayOrder: 'active-last' });
    aula.take(1);
    await time.advance(4000);
    assert.deepEqual([flow.site().view.transmitters()[0].state, flow.kinds()], ['away', []]);
  });

  it('believes a gauge that stays at zero in its bay', async () => {
    const aula = await room('Aula', { taken: [] });
    const flow = await start([siteOf([aula]), onSite('microphones', 'transmitter')]);
    aula.setBattery(1, 0);
    await time.advance(8000);
    assert.equal(flow.site().view.transmitter(aula.ipei(1)).battery, 0);
  });

  it('begins a new hold if the limit of the old one ran out while Node-RED was down', async () => {
    const nodes = [siteOf([await simulate('mcr2')]), onSite('alarm', 'mute', { limit: '0.5' })];
    await (await start(nodes)).ask('alarm', { payload: true });
    const flow = await restart(nodes, () => time.advance(60_000), { wait: false });
    await flow.ask('alarm', { payload: true });
    await time.advance(1000);
    assert.equal(flow.site().view.holds().length, 1);
  });

  it('shows no green hold in a subflow that has outlived its site', async () => {
    const receiver = await simulate('rack');
    const nodes = [
      {
        id: 'kind',
        type: 'subflow',
        in: [{ wires: [{ id: 'alarm' }] }],
        out: [{ wires: [{ id: 'alarm', port: 1 }] }],
      },
      { ...onSite('alarm', 'mute', { site: '${SITE}' }), z: 'kind', x: 0, y: 0, wires: [[], []] },
      { id: 'hall', type: 'subflow:kind', env: [{ name: 'SITE', type: 'str', value: 'site' }] },
    ];
    const flow = await start([siteOf([receiver]), ...nodes]);
    let fill;
    flow.node('hall-alarm').status = (status) => (fill = status.fill);
    flow.send('hall', { payload: true });
    await time.within(3000, () => fill === 'green');
    await flow.deploy([siteOf([receiver], { lowBattery: 500 }), ...nodes], 'nodes');
    await time.advance(3000);
    assert.equal(fill, 'yellow');
    const { payload } = await flow.ask('hall', { payload: true });
    assert.match(payload.unconfirmed[0].message, /site is not running/);
  });

  it('takes a memory with an impossible port for damaged', async () => {
    const receiver = await simulate('rack');
    const nodes = [siteOf([receiver]), onSite('alarm', 'mute')];
    await start(nodes);
    const file = inUserDir('speechline', 'site', 'site.json');
    const flow = await restart(nodes, () =>
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/"port":\d+/, '"port":99999')),
    );
    assert.match(flow.log[0].msg, /damaged/);
    assert.equal((await flow.ask('alarm', { payload: true })).output, 1);
  });
});
