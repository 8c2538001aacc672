const assert = require('node:assert/strict');
const { readConfig } = require('../../../../lib/site/config/site-config');
const { DeviceRegistry, MAX_DEVICES } = require('../../../../lib/site/devices/registry');
const { addressOf, neverAnswered } = require('../../../../lib/site/model/device');
const { NOWHERE } = require('../../../../lib/site/config/place');
const { Rooms } = require('../../../../lib/site/model/rooms');
const { fromMemory, toMemory } = require('../../../../lib/site/storage/mapping');
const { table } = require('../../../support/table');
const { deviceOf, modelOf } = require('../fakes');

const [A, B, C] = ['1000000001', '1000000002', '100000000C'];
const [H1, H2, H3] = ['127.0.0.1:45', '127.0.0.2:45', '127.0.0.3:45'];
const RANGE = '127.0.0.1-3';

describe('the devices of a site', () => {
  let model, registry, news;
  function open(settings, memory) {
    const note = (sign) => (device) => news.push(sign + device.key);
    news = [];
    model = modelOf(settings);
    if (memory) fromMemory(model, memory);
    registry = new DeviceRegistry(model);
    model.on('device-added', note('+')).on('device-removed', note('-'));
    registry.applyConfig();
  }
  function deploy(settings) {
    model.config = readConfig({ hosts: '', devices: '', ignore: '', ...settings });
    registry.applyConfig();
  }
  const restart = (settings) => open(settings, toMemory(model));
  const answer = (serial, address, model = 'mcr2') =>
    registry.answered({ serial, host: address.split(':')[0], port: 45, model });
  const device = (key) => model.devices.get(key);
  const move = (key, address) => ((device(key).host = address.split(':')[0]), answer(key, address));
  const keys = () => [...model.devices.keys()].sort();
  const told = (act) => ((news.length = 0), act(), news);
  const roomOf = (key) => device(key).room;

  it('expects single hosts and listed serials until they answer, but no address of a range', () => {
    open({ hosts: `${H1} 127.0.0.2-3`, devices: `${B}, Aula` });
    assert.deepEqual(news, [`+${B}`, `+${H1}`]);
    assert.deepEqual([device(B).serial, addressOf(device(H1)), roomOf(B)], [B, H1, 'Aula']);
    assert.deepEqual(
      told(() => answer(A, H1)),
      [`-${H1}`, `+${A}`],
    );
    assert.deepEqual(
      told(() => answer(B, H2)),
      [`-${B}`, `+${B}`],
    );
    assert.deepEqual(
      told(() => answer(A, H1)),
      [],
    );
    assert.deepEqual([keys(), neverAnswered(device(B)), roomOf(B)], [[A, B], false, 'Aula']);
  });

  it('keeps an expected device through a deploy, and drops it with its entry', () => {
    open({ hosts: `${H1} ${H2}` });
    assert.deepEqual(
      told(() => deploy({ hosts: H1 })),
      [`-${H2}`],
    );
  });

  for (const [what, before, after, kept] of [
    ['its host stays', { hosts: H1 }, { hosts: H1 }, true],
    ['its host is removed', { hosts: H1 }, {}, false],
    ['its range is removed', { hosts: RANGE }, { hosts: '127.0.0.2-3' }, false],
    ['a range takes the place of its host', { hosts: H1 }, { hosts: RANGE }, true],
    ['its serial takes the place of its host', { hosts: H1 }, { devices: `${A}, Aula` }, true],
    ['mDNS found it', {}, {}, true],
    ['a line cannot be read', { hosts: H1 }, { hosts: '127.0.0.300' }, true],
    ['its serial is ignored', {}, { ignore: A }, false],
    ['its host is ignored', {}, { ignore: '127.0.0.1' }, false],
    ['it is ignored while a line cannot be read', {}, { hosts: '127.0.0.300', ignore: A }, false],
  ]) {
    it(`${kept ? 'keeps' : 'forgets'} a device if ${what}`, () => {
      open(before);
      answer(A, H1);
      restart(after);
      assert.equal(device(A)?.model === 'mcr2', kept);
    });
  }

  for (const [hosts, kept] of [
    [H1, [A]],
    [H2, [A]],
    ['', []],
  ]) {
    it(`${kept.length > 0 ? 'keeps' : 'forgets'} a device that moved from ${H1} to ${H2}, with "${hosts}" left`, () => {
      open({ hosts: hosts === H1 ? H1 : RANGE });
      answer(A, H1);
      move(A, H2);
      deploy({ hosts });
      assert.deepEqual(keys(), kept);
    });
  }

  it('keeps a device that moved while its range is searched', () => {
    open({ hosts: RANGE });
    answer(A, H1);
    move(A, '127.0.0.9:45');
    deploy({ hosts: RANGE });
    assert.deepEqual([keys(), device(A).hosts], [[A], []]);
  });

  it('does not swap rooms when two units swap addresses, even over a restart or a typing error', () => {
    const devices = `${H1}, Aula\n${H2}, Foyer`;
    open({ devices });
    answer(A, H1);
    answer(B, H2);
    move(A, H2);
    move(B, H1);
    restart({ devices: `127.0.0.300, Aula\n${H2}, Foyer` });
    restart({ devices });
    assert.deepEqual([keys(), roomOf(A), roomOf(B)], [[A, B], 'Aula', 'Foyer']);
    device(B).presence = 'online';
    assert.deepEqual([registry.resolve(H1).key, registry.find(H1).key, registry.resolve(B).key], [A, B, B]);
  });

  it('frees a host whose line is removed for the unit that is there when it is listed again', () => {
    open({ hosts: `${H1} 127.0.0.2-3` });
    answer(A, H1);
    move(A, H2);
    deploy({ hosts: RANGE });
    answer(B, H1);
    assert.deepEqual(
      told(() => deploy({ hosts: RANGE, devices: `${H1}, Aula` })),
      [],
    );
    assert.deepEqual([roomOf(A), roomOf(B)], [null, 'Aula']);
  });

  it('gives a host that has never answered to a known unit that moves there', () => {
    open({ devices: `${H2}, Foyer` });
    answer(A, H1);
    assert.deepEqual(
      told(() => move(A, H2)),
      [`-${H2}`],
    );
    assert.equal(roomOf(A), 'Foyer');
  });

  describe('with a new unit at a listed host', () => {
    beforeEach(() => {
      open({ devices: `${H1}, Aula` });
      answer(A, H1);
      assert.deepEqual(
        told(() => answer(B, H1)),
        [`+${B}`],
      );
    });

    it('passes the host on, and keeps the old unit in its room until it is forgotten', () => {
      restart({ devices: `${H1}, Aula` });
      assert.deepEqual([roomOf(A), roomOf(B), registry.resolve(H1).key], ['Aula', 'Aula', B]);
      assert.deepEqual(
        [A, B].map((key) => device(key).line ?? undefined),
        [undefined, 1],
      );
      assert.deepEqual(
        [A, B].map((key) => registry.expectationOf(device(key))?.line),
        [undefined, 1],
      );
      registry.forget(device(A));
      assert.deepEqual([keys(), registry.resolve(H1).key, device(B).hosts], [[B], B, [H1]]);
    });

    it('finds the one that answers there, and lets the other go', () => {
      device(A).presence = 'online';
      assert.deepEqual([registry.find(H1).key, registry.expectationOf(device(B))], [A, undefined]);
      move(A, H2);
      registry.forget(device(B));
      assert.deepEqual([keys(), registry.resolve(H1).key], [[A], A]);
    });
  });

  it('hands the host of a forgotten unit to the one that lives there, or expects it again', () => {
    open({ devices: `${H1}, Aula` });
    answer(A, H1);
    answer(B, H2);
    move(A, H3);
    move(B, H1);
    assert.deepEqual(
      told(() => registry.forget(device(A))),
      [`-${A}`],
    );
    assert.equal(roomOf(B), 'Aula');
    assert.deepEqual(
      told(() => registry.forget(device(B))),
      [`-${B}`, `+${H1}`],
    );
  });

  it('lets lines of devices outrank hosts, and earlier lines later ones', () => {
    open({ hosts: H1, devices: `${H2}, Foyer\n${A}, Aula` });
    answer(A, H1);
    move(A, H2);
    assert.deepEqual(
      registry.entriesOf(device(A)).map(({ line }) => line),
      [1, 2, null],
    );
  });

  describe('with a row that names a unit in several ways', () => {
    const rooms = () => Object.fromEntries(keys().map((key) => [key, roomOf(key)]));

    it('has one device, whichever of its addresses answers', () => {
      open({ devices: `Host name,IP,Room\nrack-1.invalid,${H1},Aula` });
      answer(A, H1);
      assert.deepEqual(rooms(), { [A]: 'Aula' });
    });

    it('knows it by its serial at another address, even at that of another row', () => {
      const settings = { devices: `IP,Serial,Room\n${H1},${A},Aula\n${H2},${B},Foyer` };
      open(settings);
      answer(A, H2);
      answer(B, H3);
      assert.deepEqual(rooms(), { [A]: 'Aula', [B]: 'Foyer' });
      restart(settings);
      assert.deepEqual(rooms(), { [A]: 'Aula', [B]: 'Foyer' });
    });

    it('goes by the addresses if a serial was copied into two rows', () => {
      open({ devices: `IP,Serial,Room\n${H1},${A},Aula\n${H2},${A},Foyer` });
      answer(A, H2);
      assert.deepEqual(rooms(), { [H1]: 'Aula', [A]: 'Foyer' });
    });

    it('does not give the row back to a replaced unit that returns from repair', () => {
      open({ devices: `IP,Serial,Room\n${H1},${A},Aula` });
      answer(A, H1);
      answer(B, H2);
      registry.replace(device(A), device(B));
      answer(A, H3);
      assert.deepEqual(rooms(), { [A]: null, [B]: 'Aula' });
    });
  });

  it('refuses to let go of a listed serial, but of nothing that is unlisted', () => {
    open({ devices: `${A}, Aula` });
    answer(A, H1);
    answer(B, H2);
    assert.deepEqual(
      [A, B].map((key) => registry.expectationOf(device(key))?.line),
      [1, undefined],
    );
    assert.deepEqual([registry.find(H2).key, registry.find(H3)], [B, undefined]);
  });

  it('misses nothing at a host where an ignored unit answers, until the settings change', () => {
    open({ hosts: H1, ignore: `S/N ${C}` });
    answer(C, H1);
    assert.deepEqual(keys(), []);
    deploy({ hosts: H1 });
    assert.deepEqual(keys(), [H1]);
  });

  it('knows a unit without a serial by its address, until it tells one', () => {
    open({ hosts: H1 });
    answer(B, H2);
    answer(null, H1);
    assert.deepEqual([keys(), neverAnswered(device(H1)), device(H1).hosts], [[B, H1], false, [H1]]);
    assert.deepEqual(
      told(() => answer(null, H1, 'mcr4')),
      [`-${H1}`, `+${H1}`],
    );
    assert.deepEqual(
      told(() => answer(A, H1)),
      [`-${H1}`, `+${A}`],
    );
    assert.deepEqual(
      told(() => answer(null, H1)),
      [],
    );
  });

  it('takes no more than its limit', () => {
    open({});
    for (let index = 1; index < MAX_DEVICES; index++) model.devices.set(index, null);
    answer(A, H1);
    answer(B, H2);
    assert.deepEqual(news, [`+${A}`]);
  });

  it('gives no listed host to a unit that it forgets, and notes a host once', () => {
    open({ hosts: RANGE });
    answer(A, H1);
    deploy({ hosts: H1, ignore: A });
    assert.deepEqual([keys(), neverAnswered(registry.resolve(H1))], [[H1], true]);
    open({ hosts: H1 });
    answer(A, H1);
    answer(B, H1);
    answer(A, H1, 'mcr4');
    registry.forget(device(A));
    assert.deepEqual([registry.resolve(H1).key, device(B).hosts], [B, [H1]]);
  });

  describe('with a replaced unit', () => {
    for (const [what, entry, answered] of [
      ['serial', A, true],
      ['host', H1, true],
      ['serial, which never answered', A, false],
      ['host, which never answered', H1, false],
    ]) {
      it(`hands over the line of its ${what}`, () => {
        const settings = { devices: `${entry}, Aula` };
        open(settings);
        if (answered) answer(A, H1);
        answer(B, H2);
        const old = Object.assign(registry.resolve(entry), { room: 'Aula' });
        assert.deepEqual(
          told(() => registry.replace(old, device(B))),
          [`-${old.key}`],
        );
        assert.equal(registry.resolve(entry).key, B);
        restart(settings);
        const { hosts, replaces, inheritedRoom } = device(B);
        assert.deepEqual([keys(), roomOf(B), inheritedRoom], [[B], 'Aula', 'Aula']);
        assert.deepEqual([hosts, replaces], [entry === H1 ? [H1] : [], old.key === A ? [A] : []]);
      });
    }

    function replaceIn(settings) {
      open(settings);
      answer(A, H1);
      answer(B, H2);
      registry.replace(device(A), device(B));
    }
    const placeOf = (key) => ({ room: roomOf(key), line: device(key).line });

    for (const spare of [B, H2]) {
      it(`takes a spare out of the room that lists ${spare}, until that line is edited`, () => {
        const listing = (room) => ({ devices: `${spare}, ${room}\n${A}, Aula` });
        replaceIn(listing('AV store'));
        assert.deepEqual(placeOf(B), { room: 'Aula', line: 2 });
        restart(listing('AV store'));
        assert.deepEqual(placeOf(B), { room: 'Aula', line: 2 });
        deploy({ devices: `${spare}, av store` });
        assert.equal(roomOf(B), 'Aula');
        for (const room of ['Foyer', 'AV store']) {
          deploy({ devices: `${spare}, ${room}` });
          assert.equal(roomOf(B), room);
        }
      });
    }

    it('has the old building, not that of the store, also once the old line is deleted', () => {
      const store = `Serial,Building,Room\n${B},Annex,AV store`;
      replaceIn({ buildings: true, devices: `${store}\n${A},Physics,Aula` });
      restart({ buildings: true, devices: store });
      assert.deepEqual(
        { room: roomOf(B), building: device(B).building },
        { room: 'Aula', building: 'Physics' },
      );
    });

    it('keeps the room when the spare from the store is replaced in turn', () => {
      replaceIn({ devices: `${B}, AV store\n${A}, Aula` });
      answer('1000000003', H3);
      registry.replace(device(B), device('1000000003'));
      assert.equal(roomOf('1000000003'), 'Aula');
    });

    it('stays in the last room of the old line when that is deleted, whatever its location was set to', () => {
      replaceIn({ devices: `${A}, Aula` });
      deploy({ devices: `${A}, Great hall` });
      device(B).ownRoom = 'Stage';
      registry.ownRoomChanged(device(B));
      restart({});
      assert.equal(roomOf(B), 'Great hall');
    });

    it('keeps a spare at the old address, which mDNS would find again, when the old line is deleted', () => {
      open({ mdns: true, devices: `Serial,IP,Room\n${A},${H1},Aula` });
      answer(A, H1);
      answer(B, H1);
      registry.replace(device(A), device(B));
      restart({ mdns: true });
      assert.equal(device(B)?.room, 'Aula');
    });

    it('hands over a room that no line gives, and follows a second replacement', () => {
      open({ hosts: H1 });
      [A, B, C].forEach((serial, index) => answer(serial, [H1, H2, H3][index]));
      device(A).room = 'Aula';
      registry.replace(device(A), device(B));
      assert.equal(roomOf(B), 'Aula');
      registry.replace(device(B), device(C));
      assert.deepEqual(
        [A, C].map((key) => registry.successorOf(key).key),
        [C, C],
      );
      assert.deepEqual(
        [A, B, H1].map((name) => registry.resolve(name).key),
        [C, C, C],
      );
    });

    it('takes it as a new device when it is back from repair', () => {
      const settings = { devices: `${A}, Aula` };
      open(settings);
      answer(A, H1);
      answer(B, H2);
      registry.replace(device(A), device(B));
      answer(A, H1);
      for (const again of [() => {}, () => restart(settings)]) {
        again();
        assert.deepEqual([roomOf(A), roomOf(B), registry.resolve(A).key], [null, 'Aula', B]);
      }
      assert.equal(registry.successorOf(A).key, A);
      registry.forget(device(A));
      assert.equal(registry.resolve(A).key, B);
    });
  });
});

table(
  'the room of a device',
  (facts, ...listed) => {
    const hosts = listed.map((_, index) => `127.0.0.${index + 1}:45`);
    const model = modelOf({
      devices: listed.map((room, index) => `${hosts[index]}, ${room ?? ''}`).join('\n'),
    });
    const device = deviceOf('123', { name: 'Rack', room: null, hosts, ...facts });
    new DeviceRegistry(model).place(device);
    return device.room;
  },
  [
    [{}, null],
    [{ ownRoom: ' Own  room' }, 'Own room'],
    [{ ownRoom: 'Own', inheritedRoom: 'Inherited' }, null, 'Inherited'],
    [{ ownRoom: 'Own', inheritedRoom: 'Inherited' }, null, 'Listed', 'Later', 'Listed'],
    [{ ownRoom: '' }, 'Rack 123'],
    [{ ownRoom: '', serial: null, key: H1 }, `Rack ${H1}`],
  ],
);

/** Plays moves such as "a:Aula" and "a:". Gives whether the last changed a room, and the rooms with their devices. */
function roomsAfter(moves) {
  const rooms = new Rooms(() => undefined);
  const devices = { a: { key: 'a', ...NOWHERE }, b: { key: 'b', ...NOWHERE } };
  const changed = moves
    .split(' ')
    .map((move) => rooms.place(devices[move[0]], { room: move.slice(2) || null, building: null }));
  const listed = (name) => [...rooms.called(name)[0].devices].map(({ key, room }) => `${key}:${room}`);
  const names = rooms.all.map(({ room }) => room);
  return [changed.at(-1), names, names.flatMap(listed).join(' ')];
}

table('placing devices in rooms', roomsAfter, [
  ['a:', [false, [], '']],
  ['a:Aula', [true, ['Aula'], 'a:Aula']],
  ['a:Aula b:AULA a:Aula', [false, ['Aula'], 'a:Aula b:Aula']],
  ['a:Aula b:AULA b:AULA', [false, ['Aula'], 'a:Aula b:Aula']],
  ['a:Aula a:Foyer', [true, ['Foyer'], 'a:Foyer']],
  ['a:Aula b:Aula a:', [true, ['Aula'], 'b:Aula']],
  ['a:Aula a:', [true, [], '']],
]);
