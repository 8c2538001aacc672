const assert = require('node:assert/strict');
const { Socket } = require('node:dgram');
const { LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../../support/campus');
const { assertHas } = require('../../../support/one-device');

const inRooms = (id, type, settings) => onSite(id, type, { deviceFrom: 'site', ...settings });
const POWER = inRooms('power', 'set', { allowDisruptive: true });

describe('the basic nodes on the rooms of a site', () => {
  const { room, simulate, start, time } = useCampus();
  let asked = 0;

  /** Sends a message, and gives what each room answered within the time: the payload, or the error's code. */
  async function ask(flow, id, msg, ms = 200) {
    const ticket = `rooms ${++asked}`;
    flow.send(id, { ...msg, ticket });
    await time.advance(ms);
    const messages = [...flow.output(id).all, ...flow.caught.all].filter((each) => each.ticket === ticket);
    const byRoom = messages.map(({ device, error, payload }) => [
      device?.room ?? 'none',
      error?.code ?? payload,
    ]);
    return { messages, rooms: Object.fromEntries(byRoom) };
  }

  async function physics(nodes, options = {}) {
    const [hall, rack, other] = [
      await room('Physics 1', options),
      await simulate('rack', { location: 'Physics 2' }),
      await room('Law', options),
    ];
    return { hall, rack, other, flow: await start([siteOf([hall, rack, other]), ...nodes]) };
  }

  it('write to each device of the rooms that has the control, as one sequence', async () => {
    const { hall, rack, other, flow } = await physics([
      inRooms('set', 'set', { rooms: 'physics *', address: '@gain' }),
    ]);
    const { messages, rooms } = await ask(flow, 'set', { payload: -6 }, 1000);
    assert.deepEqual(rooms, { 'Physics 1': { 1: -6, 2: -6, 3: -6, 4: -6 }, 'Physics 2': { 1: -6 } });
    assert.deepEqual(messages.map(({ parts }) => `${parts.index} of ${parts.count}`).sort(), [
      '0 of 2',
      '1 of 2',
    ]);
    assert.deepEqual(
      { rack: rack.writes, charger: hall.charger.writes, other: other.receiver.writes },
      { rack: [{ address: '/audio/out1/gain_db', value: 3 }], charger: [], other: [] },
    );
    assert.equal(flow.completed.all.length, 1);
    assert.equal(flow.status('set').fill, 'green');
  });

  it('report a line of the rooms that matches no suitable device, and serve the others', async () => {
    const rooms = 'Physics 1\nPhysics 2';
    const { rack, flow } = await physics([
      inRooms('set', 'set', { rooms, address: '@mute:1' }),
      inRooms('second', 'get', { rooms, address: '@mute:2' }),
      inRooms('mic', 'microphone', { rooms }),
    ]);
    const lacking = await ask(flow, 'second', {});
    assert.deepEqual(lacking.rooms, { 'Physics 1': false, none: 'SSC_NO_DEVICE' });
    rack.set('/device/location', 'Chemistry');
    await time.advance(1000);
    const { messages, rooms: answers } = await ask(flow, 'set', { payload: true }, 1000);
    assert.deepEqual(answers, { 'Physics 1': true, none: 'SSC_NO_DEVICE' });
    assert.match(messages.at(-1).error.message, /"Physics 2"/);
    assert.deepEqual(
      { set: flow.status('set').fill, mic: flow.status('mic').fill },
      { set: 'yellow', mic: 'yellow' },
    );
    const narrowed = await ask(flow, 'set', { payload: true, room: 'Physics 1' });
    assert.deepEqual(narrowed.rooms, { 'Physics 1': true });
  });

  it('end the speech of a receiver that leaves the rooms', async () => {
    const { hall, flow } = await physics([
      inRooms('mic', 'microphone', { rooms: 'Physics*', speaking: true, events: ['speaking', 'silent'] }),
    ]);
    hall.receiver.set('/m/rx1/level', -10);
    await time.advance(2000);
    hall.receiver.set('/device/location', 'Chemistry');
    await time.advance(2000);
    assert.deepEqual(
      flow.output('mic').all.map(({ event }) => event),
      ['speaking', 'silent'],
    );
  });

  it('name the standby as the reason why a receiver does not answer', async () => {
    const flow = await start([siteOf([await room('Aula', { taken: [] })]), POWER]);
    await ask(flow, 'power', { topic: '@standby', payload: true }, 30_000);
    const { messages } = await ask(flow, 'power', { topic: '@mute', payload: true }, 10_000);
    assert.match(messages[0].error.message, /it is in standby/);
  });

  it('keep a room awake while another of its receivers does not answer', async () => {
    const [idle, rack] = [await room('Aula', { taken: [] }), await simulate('rack', { location: 'Aula' })];
    const flow = await start([siteOf([idle, rack]), POWER]);
    rack.powerOff();
    await time.advance(10_000);
    const { rooms } = await ask(flow, 'power', { topic: '@standby', payload: true });
    assert.deepEqual({ rooms, writes: idle.receiver.writes }, { rooms: { Aula: 'SSC_BLOCKED' }, writes: [] });
  });

  it('count a receiver that is in standby already as done, and as no reason to stay awake', async () => {
    const [first, second] = [await room('Aula', { taken: [] }), await room('Aula', { taken: [] })];
    const flow = await start([siteOf([first, second]), POWER]);
    const msg = { topic: '@standby', payload: true };
    await ask(flow, 'power', { ...msg, device: first.receiver.serial }, 30_000);
    const { messages } = await ask(flow, 'power', msg, 1000);
    assert.deepEqual(
      {
        answers: messages.map(({ error, payload }) => error?.code ?? payload),
        writes: [first, second].map(({ receiver }) => receiver.writes.length),
      },
      { answers: [true, true], writes: [1, 1] },
    );
  });

  it('do not take the word of a receiver that is known to ignore mutes', async () => {
    const rack = await simulate('rack', { location: 'Aula', quirks: { echoes: ['/rx*/mute_state'] } });
    const once = onSite('once', 'mute', { mode: 'once' });
    const flow = await start([siteOf([rack]), once, inRooms('set', 'set', { address: '@mute' })]);
    flow.send('once', { payload: true });
    await time.advance(10_000);
    assert.ok(flow.kinds().includes('device-fault'), 'The site has not noticed.');
    for (const attempt of [1, 2]) {
      const { rooms } = await ask(flow, 'set', { payload: true }, 3000);
      assert.deepEqual({ attempt, rooms }, { attempt, rooms: { Aula: 'SSC_NOT_APPLIED' } });
    }
  });

  for (const address of ['@gain, @low-cut:2', '']) {
    it(`write a list of controls by name, as it is read, with the address "${address}"`, async () => {
      const aula = await room('Aula');
      const flow = await start([siteOf([aula]), inRooms('set', 'set', { address })]);
      const write = async (payload) =>
        (await ask(flow, 'set', { topic: '@gain, @low-cut:2', payload })).rooms;
      assert.deepEqual(await write({ gain: { 1: 6, 2: null }, 'low-cut': { 2: true } }), {
        Aula: { gain: { 1: 6 }, 'low-cut': { 2: true } },
      });
      assert.deepEqual(await write({ gain: 0, mute: true }), { none: 'SSC_INVALID' });
      assert.deepEqual(await write({ gain: { 1: null } }), { none: 'SSC_INVALID' });
      assert.deepEqual(aula.receiver.writes, [
        { address: '/audio/rx1/gain', value: 6 },
        { address: '/audio/rx2/low_cut', value: true },
      ]);
    });
  }

  it('give each device the addresses that it has', async () => {
    const { flow } = await physics([inRooms('get', 'get', { rooms: 'Physics*' })]);
    const { rooms } = await ask(flow, 'get', { topic: '/audio/out1/gain_db, /audio/rx2/gain' });
    assert.deepEqual(rooms, {
      'Physics 1': { audio: { rx2: { gain: 0 } } },
      'Physics 2': { audio: { out1: { gain_db: 4 } } },
    });
  });

  it('are narrowed by msg.room and msg.device, and never widened', async () => {
    const { hall, rack, other, flow } = await physics([
      inRooms('set', 'set', { rooms: 'Physics*', address: '@mute:1' }),
    ]);
    for (const narrowing of [
      { room: 'Law' },
      { room: '' },
      { room: null },
      { device: null },
      { device: '' },
      { device: other.receiver.serial },
      { device: hall.charger.serial },
      { device: rack.serial, room: 'Physics 1' },
    ]) {
      const { rooms } = await ask(flow, 'set', { payload: true, ...narrowing });
      assert.deepEqual({ narrowing, rooms }, { narrowing, rooms: { none: 'SSC_NO_DEVICE' } });
    }
    assert.deepEqual(
      [hall.receiver, rack, other.receiver].flatMap(({ writes }) => writes),
      [],
    );
    for (const narrowing of [
      { room: 'physics 2' },
      { device: hostOf(rack) },
      { device: { serial: rack.serial } },
    ])
      assert.deepEqual((await ask(flow, 'set', { payload: true, ...narrowing })).rooms, {
        'Physics 2': true,
      });
  });

  it('let no dead receiver delay another, even just after a deploy, and report it', async () => {
    const nodes = [inRooms('set', 'set', { address: '@low-cut:1' })];
    const { hall, rack, other, flow } = await physics(nodes);
    hall.receiver.powerOff();
    await flow.deploy([siteOf([hall, rack, other]), ...nodes]);
    assert.deepEqual((await ask(flow, 'set', { payload: true }, 50)).rooms, { Law: true, 'Physics 2': true });
    await time.advance(6000);
    const [failed, ...more] = flow.caught.all;
    assert.match(failed.error.message, /Physics 1, \S+ \(127\.0\.0\.1:\d+\): .*No answer/);
    assert.deepEqual(
      {
        code: failed.errors[0].code,
        room: failed.device.room,
        count: failed.parts.count,
        more,
        fill: flow.status('set').fill,
      },
      { code: 'SSC_TIMEOUT', room: 'Physics 1', count: 3, more: [], fill: 'yellow' },
    );
  });

  it('wait for the first search, and report a listed device that has never answered', async () => {
    const [rack, dead] = [await simulate('rack'), await simulate('rack')];
    dead.powerOff();
    const site = siteOf([], { devices: `${hostOf(rack)}, Aula\n${hostOf(dead)}, Foyer` });
    const flow = await start([site, inRooms('get', 'get', { address: '@mute:1' })], { wait: false });
    assert.deepEqual((await ask(flow, 'get', {}, 15_000)).rooms, { Aula: false, Foyer: 'SSC_TIMEOUT' });
  });

  for (const address of ['@mute', '/rx*/mute_state']) {
    it(`obey holds, and never unmute late, with ${address}`, async () => {
      const aula = await room('Aula');
      const flow = await start([siteOf([aula]), onSite('alarm', 'mute'), inRooms('set', 'set', { address })]);
      await flow.ask('alarm', { payload: true });
      assert.deepEqual((await ask(flow, 'set', { payload: false })).rooms, { Aula: 'SSC_HELD' });
      assert.deepEqual((await ask(flow, 'set', { payload: 'toggle' })).rooms, { Aula: 'SSC_HELD' });
      await ask(flow, 'set', { payload: true });
      await flow.ask('alarm', { payload: false });
      assert.deepEqual((await ask(flow, 'set', { payload: false, retain: true })).rooms, {
        Aula: 'SSC_BLOCKED',
      });
      assert.deepEqual(mutesOf(aula), MUTED);
      await ask(flow, 'set', { payload: false });
      assert.deepEqual(mutesOf(aula), LIVE);
    });

    it(`never unmute another unit that has taken the address, with ${address}`, async () => {
      const [ours, stranger] = [
        await simulate('rack', { location: 'Aula' }),
        await simulate('rack', { location: 'Law' }),
      ];
      stranger.set('/rx1/mute_state', true);
      const flow = await start([siteOf([ours]), inRooms('set', 'set', { rooms: 'Aula', address })]);
      const { port } = ours;
      await ours.stop();
      await time.advance(300);
      await stranger.moveTo(port);
      const { rooms } = await ask(flow, 'set', { payload: false }, 5000);
      assert.deepEqual(
        { rooms, writes: stranger.writes },
        { rooms: { Aula: 'SSC_WRONG_DEVICE' }, writes: [] },
      );
    });
  }

  it('tell rooms of one name apart by their buildings', async () => {
    const [a, b] = [await simulate('rack'), await simulate('rack')];
    const devices = `Host, Room, Building\n${hostOf(a)}, 2.14, Physics\n${hostOf(b)}, 2.14, Law`;
    const nodes = [inRooms('physics', 'set', { rooms: 'Physics/*' }), inRooms('all', 'set')];
    const flow = await start([siteOf([], { devices, buildings: true }), ...nodes]);
    const serials = async (id, more) =>
      (await ask(flow, id, { topic: '@low-cut', payload: true, ...more })).messages.map(
        ({ device }) => device.serial,
      );
    assert.deepEqual(
      { byRooms: await serials('physics'), byMessage: await serials('all', { room: 'law/2.14' }) },
      { byRooms: [a.serial], byMessage: [b.serial] },
    );
  });

  it('send no network setting, reset or pairing, whatever the node allows', async () => {
    const { hall, rack, flow } = await physics([POWER], { taken: [] });
    for (const msg of [
      { topic: '/device/network/ipv4/auto', payload: [true] },
      { topic: '/device/factory_reset', payload: true },
      { topic: '/rx*/pair/enable', payload: true },
      { payload: { device: { standby: true, restart: true, reset: true } } },
    ]) {
      const { messages } = await ask(flow, 'power', { ...msg, room: 'Physics*' });
      assert.deepEqual(
        { msg, codes: [...new Set(messages.map(({ error }) => error?.code))] },
        { msg, codes: ['SSC_BLOCKED'] },
      );
    }
    assert.deepEqual(
      [hall.receiver, hall.charger, rack].flatMap(({ writes }) => writes),
      [],
    );
  });

  for (const topic of ['@standby', '/device/standby']) {
    it(`spare a room that is in use, held or unknown from ${topic}`, async () => {
      const places = [await room('Idle', { taken: [] }), await room('Lecture', { taken: [2] })];
      places.push(await room('Held', { taken: [] }), await room('Dead', { taken: [] }));
      places.push(await room('Shared', { taken: [] }), await simulate('rack', { location: 'Shared' }));
      const alarm = onSite('alarm', 'mute', { rooms: 'Held' });
      const flow = await start([siteOf(places), alarm, POWER, inRooms('set', 'set')]);
      await flow.ask('alarm', { payload: true });
      places[3].receiver.powerOff();
      await time.advance(10_000);
      const msg = { topic, payload: true };
      assert.deepEqual((await ask(flow, 'set', { ...msg, room: 'Idle' })).rooms, { Idle: 'SSC_BLOCKED' });
      assert.deepEqual((await ask(flow, 'power', msg)).rooms, {
        Idle: true,
        ...Object.fromEntries(['Lecture', 'Held', 'Dead', 'Shared'].map((name) => [name, 'SSC_BLOCKED'])),
      });
      assert.deepEqual(
        places.filter(({ receiver }) => receiver?.get('/device/standby')).map(({ location }) => location),
        ['Idle'],
      );
    });
  }

  it('wake the rooms, and have a receiver that stays asleep alerted', async () => {
    const [good, deaf] = [
      await room('Good', { taken: [], receiver: { wakePort: 0 } }),
      await room('Deaf', { taken: [] }),
    ];
    time.replace(
      Socket.prototype,
      'send',
      (send) =>
        function (data, port, ...rest) {
          return send.call(this, data, port === 9 ? good.receiver.wakePort : port, ...rest);
        },
    );
    const flow = await start([
      siteOf([good, deaf]),
      { ...POWER, address: '@standby' },
      onSite('alert', 'alert', { offlineMinutes: 0 }),
    ]);
    assert.deepEqual((await ask(flow, 'power', { payload: true }, 30_000)).rooms, { Good: true, Deaf: true });
    assert.deepEqual(flow.kinds(), []);
    assert.deepEqual((await ask(flow, 'power', { payload: false }, 130_000)).rooms, {
      Good: false,
      Deaf: 'SSC_TIMEOUT',
    });
    await time.within(30_000, () => flow.output('alert').all.length > 0);
    assert.match(flow.output('alert').all[0].payload, /Deaf[^]*has not woken from standby/);
  });

  it('save each device, restore within a family, and give no two units one name', async () => {
    const restore = { operation: 'restore' };
    const { hall, other, rack, flow } = await physics([
      inRooms('save', 'backup', { rooms: 'Law' }),
      inRooms('restore', 'backup', restore),
      inRooms('own', 'backup', { ...restore, own: true }),
    ]);
    other.receiver.set('/audio/rx1/gain', 12);
    const { messages } = await ask(flow, 'save', {}, 2000);
    assert.deepEqual(messages.map(({ device }) => device.model).sort(), ['chg4', 'mcr4']);
    const { payload } = messages.find(({ device }) => device.model === 'mcr4');
    assert.deepEqual((await ask(flow, 'own', { payload })).rooms, { none: 'SSC_INVALID' });
    assert.deepEqual((await ask(flow, 'restore', { payload: 'nonsense' })).rooms, { none: 'SSC_INVALID' });
    assert.deepEqual(Object.keys((await ask(flow, 'restore', { payload }, 2000)).rooms).sort(), [
      'Law',
      'Physics 1',
    ]);
    assert.deepEqual(
      { hall: hall.receiver.writes, rack: rack.writes },
      { hall: [{ address: '/audio/rx1/gain', value: 12 }], rack: [] },
    );
  });

  it('watch the devices of the rooms as they come and go', async () => {
    const { hall, rack, other, flow } = await physics([
      inRooms('watch', 'subscribe', { rooms: 'Physics*', address: '@low-cut:1' }),
    ]);
    let lowCut = true;
    async function heard() {
      await time.advance(1000);
      const from = flow.output('watch').all.length;
      lowCut = !rack.get('/audio/low_cut');
      rack.set('/audio/low_cut', lowCut);
      for (const { receiver } of [hall, other])
        receiver.set('/audio/rx1/low_cut', !receiver.get('/audio/rx1/low_cut'));
      await time.advance(1000);
      return flow
        .output('watch')
        .all.slice(from)
        .map(({ device }) => device.room)
        .sort();
    }
    assert.deepEqual(await heard(), ['Physics 1', 'Physics 2']);
    rack.set('/device/location', 'Store');
    other.receiver.set('/device/location', 'Physics 3');
    assert.deepEqual(await heard(), ['Physics 1', 'Physics 3']);
    assert.ok(!rack.clients().some(({ addresses }) => addresses.includes('/audio/low_cut')));
    flow.send('watch', { action: 'unsubscribe' });
    rack.set('/device/location', 'Physics 2');
    assert.deepEqual(await heard(), []);
    flow.send('watch', { action: 'subscribe', room: 'Physics 2' });
    assert.deepEqual(await heard(), ['Physics 2']);
    assert.deepEqual(flow.caught.all, []);
  });

  for (const [language, sentences] of Object.entries({
    en: [
      'Aula, bay 2 has had a transmitter put in, battery 85 %.',
      /^Aula, microphone 2 \(.+\) has been switched off, or is out of range\.$/,
      /^Aula, microphone 2 \(.+\) has been put in bay 2 of Aula, battery 85 %\.$/,
    ],
    de: [
      'Aula, Schacht 2 ist belegt, ein Sender wurde eingesetzt, Akku 85 %.',
      /^Aula, Mikrofon 2 \(.+\) wurde ausgeschaltet oder ist außer Reichweite\.$/,
      /^Aula, Mikrofon 2 \(.+\) wurde in Schacht 2 von Aula gestellt, Akku 85 %\.$/,
    ],
  })) {
    it(`give events a time and a sentence, in the site's language (${language})`, async () => {
      const aula = await room('Aula');
      const flow = await start([
        siteOf([aula], { language }),
        inRooms('bay', 'charger-bay', { events: ['inserted'] }),
        inRooms('mic', 'microphone', { events: ['unlinked'] }),
        onSite('tx', 'transmitter', { events: ['docked'] }),
      ]);
      await time.advance(1000);
      const began = Date.now();
      aula.putBack(2);
      await time.advance(3000);
      const [bay, mic, tx] = ['bay', 'mic', 'tx'].map((id) => flow.output(id).all[0]);
      assert.equal(bay.text, sentences[0]);
      assert.match(mic.text, sentences[1]);
      assert.match(tx.text, sentences[2]);
      for (const { at } of [bay, mic, tx])
        assert.ok(Date.parse(at) >= began && Date.parse(at) <= Date.now(), at);
    });
  }

  it('answer a read for the room in the message, and say when it is only the last known', async () => {
    const { rack, flow } = await physics([inRooms('mic', 'microphone')]);
    await time.advance(1000);
    rack.powerOff();
    await time.advance(10_000);
    const { messages } = await ask(flow, 'mic', { room: 'Physics 2' });
    assert.equal(messages.length, 1);
    assertHas(messages[0], { event: 'read', channel: 1, online: false });
    assert.match(messages[0].text, /last known state/);
    assert.equal(flow.status('mic').fill, 'yellow');
  });

  it('refuse to start without a site, or to watch rooms without an address', async () => {
    const flow = await start([
      siteOf([await room('Aula')]),
      inRooms('set', 'set', { site: '' }),
      inRooms('watch', 'subscribe'),
      inRooms('get', 'get'),
    ]);
    assert.match(
      (await flow.ask('set', { topic: '@mute', payload: true })).error.message,
      /No site is chosen/,
    );
    assert.match((await flow.ask('watch')).error.message, /set the address in the node/);
  });
});
