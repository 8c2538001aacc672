const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');

describe('ssc-mute', () => {
  const { time, room, start } = useCampus();

  describe('without a name', () => {
    const TAB = { id: 'safety', type: 'tab', label: 'Safety' };
    const unnamed = (rooms) => onSite('alarm', 'mute', { name: '', z: TAB.id, rooms, wires: [] });

    for (const [rooms, language, name] of [
      ['Aula\nHall *', 'en', 'Alarm for Aula, Hall * (Safety)'],
      ['', 'en', 'Alarm for all rooms (Safety)'],
      ['Aula\nB\nC\nD\nE', 'de', 'Alarm für Aula, B, C und 2 weitere (Safety)'],
    ]) {
      it(`calls its hold "${name}"`, async () => {
        const flow = await start([TAB, siteOf([await room('Aula')], { language }), unnamed(rooms)]);
        flow.send('alarm', { payload: true });
        await time.advance(3000);
        assert.deepEqual(
          flow
            .site()
            .view.holds()
            .map((hold) => hold.name),
          [name],
        );
      });
    }

    it('is named in the same way in a problem', async () => {
      const flow = await start([TAB, siteOf([await room('Aula')]), { ...unnamed('Foyer'), hold: false }]);
      await time.advance(3000);
      assert.match(flow.problems()[0].text, /of the node "ssc-mute for Foyer \(Safety\)"/);
    });
  });

  describe('in the charger, with a dead receiver', () => {
    let aula, flow;
    const failures = () =>
      flow
        .output('mute', 2)
        .all.map(({ event, channel }) => `${event} ${channel}`)
        .sort();

    beforeEach(async () => {
      aula = await room('Aula', { taken: [1, 2], batteries: true });
      aula.setBattery(3, 10);
      aula.setBattery(4, 10);
      flow = await start([
        siteOf([aula]),
        onSite('mics', 'transmitter', { wires: [['mute']] }),
        onSite('mute', 'mute', { hold: false, target: 'msg', value: 'payload.docked' }),
      ]);
      await time.advance(3000);
      aula.receiver.powerOff();
      await time.advance(30_000);
    });

    it('reports each microphone once while it charges, and stays red', () => {
      assert.deepEqual(failures(), ['update 3', 'update 4']);
      assert.equal(flow.status('mute').fill, 'red');
    });

    it('still reports a microphone that is put back', async () => {
      aula.putBack(1);
      await time.advance(10_000);
      assert.deepEqual(failures(), ['docked 1', 'update 3', 'update 4']);
    });

    it('reports the next outage too if no update came while the receiver was back', async () => {
      aula.charger.powerOff();
      await time.advance(10_000);
      const update = { event: 'update', device: aula.receiver.serial, channel: 2, payload: { docked: true } };
      for (let outage = 0; outage < 2; outage++) {
        assert.equal((await flow.ask('mute', update)).output, 2);
        aula.receiver.powerOn();
        await time.advance(20_000);
        aula.receiver.powerOff();
      }
    });

    it('mutes when the receiver is back, and reports its next outage', async () => {
      aula.receiver.set('/rx3/mute_state', false);
      aula.receiver.powerOn();
      await time.advance(20_000);
      assert.equal(aula.receiver.get('/rx3/mute_state'), true);
      aula.receiver.powerOff();
      await time.advance(30_000);
      assert.deepEqual(failures(), ['update 3', 'update 3', 'update 4', 'update 4']);
    });
  });
});
