const assert = require('node:assert/strict');
const { SimulatedRoom, Simulator } = require('../../../lib/simulator');
const { useBench, at } = require('./wire');

describe('simulated room', () => {
  const bench = useBench();
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.stop())));

  async function start(options) {
    const room = new SimulatedRoom({ record: true, ...options });
    opened.push(room);
    await room.start();
    return room;
  }

  const channels = (room, address) => [1, 2, 3, 4].map((n) => room.receiver.get(address.replace('#', n)));
  const links = (room) => channels(room, '/mates/tx#/active');
  const identities = (room) =>
    ['ipei', 'last_paired_rfpi', 'serial'].flatMap((name) => room.charger.get(`/bays/${name}`));

  it('answers on two neighbouring ports with one location, and starts with full bays', async () => {
    const room = await start({ location: 'Hörsaal 1' });
    assert.equal(room.charger.port, room.receiver.port + 1);
    for (const unit of [room.receiver, room.charger]) {
      const wire = await bench.connect(unit);
      assert.deepEqual(await wire.ask(at('/device/location')), [at('/device/location', '"Hörsaal 1"')]);
    }
    assert.deepEqual(links(room), [false, false, false, false]);
    assert.deepEqual(room.charger.get('/bays/ipei'), channels(room, '/rx#/last_paired_ipei'));
    assert.deepEqual(room.charger.get('/bays/last_paired_rfpi'), channels(room, '/rx#/rfpi'));
  });

  it('has handhelds of its own, which are the same again on the same port', async () => {
    const [first, second] = [await start(), await start()];
    assert.equal(new Set([...identities(first), ...identities(second)]).size, 24);
    assert.notEqual(first.location, second.location);
    assert.match(first.ipei(1), /^[\da-f]{10}$/);
    const again = new SimulatedRoom({ port: first.port });
    assert.deepEqual(identities(again), identities(first));
    assert.deepEqual(
      [again.receiver.serial, again.charger.serial],
      [first.receiver.serial, first.charger.serial],
    );
  });

  it('links a microphone 2 s after it is taken, and carries its pack both ways', async () => {
    const room = await start();
    room.setBattery(2, 40);
    room.setHealth(2, '65 %');
    room.take(2);
    assert.deepEqual(room.charger.get('/bays/active'), [true, false, true, true]);
    bench.clock.tick(1999);
    assert.equal(links(room)[1], false);
    bench.clock.tick(1);
    assert.deepEqual(links(room), [false, true, false, false]);
    assert.equal(room.receiver.get('/mates/tx2/bat_gauge'), 40);
    room.setBattery(2, 7);
    room.putBack(2);
    const bay = ['active', 'bat_gauge', 'bat_health', 'ipei'].map(
      (name) => room.charger.get(`/bays/${name}`)[1],
    );
    assert.deepEqual([links(room)[1], ...bay], [false, true, 7, 65, room.ipei(2)]);
  });

  it('never links a microphone that is back in its bay or switched off', async () => {
    const room = await start({ taken: [4] });
    room.take(1);
    room.take(2);
    room.putBack(1);
    room.switchOff(2);
    room.switchOn(3);
    bench.clock.tick(5000);
    assert.deepEqual(links(room), [false, false, false, true]);
    room.switchOn(2);
    bench.clock.tick(2000);
    assert.deepEqual(links(room), [false, true, false, true]);
  });

  it('leaves no timer when stopped', async () => {
    const room = await start({ batteries: true });
    room.take(1);
    await room.stop();
    assert.equal(bench.clock.countTimers(), 0);
  });

  it("opens neither port if the charger's is taken", async () => {
    const first = await start();
    await first.receiver.stop();
    await assert.rejects(start({ port: first.port }), new RegExp(`:${first.port + 1}: the port is in use`));
    const successor = new Simulator({ model: 'rack', port: first.port });
    opened.push(successor);
    await successor.start();
  });

  it('names what is wrong', () => {
    assert.throws(() => new SimulatedRoom({ port: 65535 }), /also needs the next port/);
    assert.throws(() => new SimulatedRoom().take(5), /microphone must be from 1 to 4/);
    assert.throws(() => new SimulatedRoom().setBattery(1), /battery must be from 0 to 100/);
  });
});
