const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM, IN_THE_CHARGER, SET, SWITCH, unmuteWrites, write } = require('../../support/muting');

const MUTE = '/rx1/mute_state';

describe('a Node-RED that stands still', () => {
  const { time, room, start } = useCampus();
  let aula, flow;

  async function begin(nodes, options) {
    aula = await room('Aula', options);
    flow = await start([siteOf([aula]), ...nodes]);
    await time.advance(3000);
  }
  const lateness = (event) =>
    flow
      .output('mics')
      .all.filter((msg) => msg.event === event && msg.topic === aula.ipei(1))
      .map(({ late }) => late);

  for (const first of ['timers', 'datagrams']) {
    describe(`and then serves its ${first} first`, () => {
      const stall = (ms, meanwhile) => time.stall(ms, meanwhile, { first });

      for (const [ms, lost] of [
        [20_000, false],
        [20_000, true],
        [6500, false],
        [120_000, false],
      ]) {
        it(`does not unmute a presenter who took a microphone, spoke and muted in those ${ms} ms (notifications lost: ${lost})`, async () => {
          await begin(IN_THE_CHARGER, { taken: [] });
          await stall(ms, async () => {
            aula.charger.network.drop = () => lost;
            aula.take(1);
            await time.advance(2500);
            aula.receiver.set(MUTE, false);
            await time.advance(2000);
            aula.receiver.set(MUTE, true);
            aula.charger.network.drop = undefined;
          });
          await time.advance(10_000);
          assert.deepEqual(
            { late: lateness('taken'), unmutes: unmuteWrites(aula) },
            { late: [true], unmutes: [] },
          );
        });
      }

      it('does not unmute a channel that was paired meanwhile', async () => {
        await begin(IN_THE_CHARGER, { taken: [1] });
        aula.receiver.set('/rx2/mute_state', true);
        await stall(20_000, () => {
          aula.switchOff(1);
          aula.receiver.link(2, { ipei: aula.ipei(1) });
        });
        await time.advance(10_000);
        assert.deepEqual(
          { late: lateness('paired'), unmutes: unmuteWrites(aula) },
          { late: [true], unmutes: [] },
        );
      });

      it('still mutes a microphone that was docked meanwhile', async () => {
        await begin(IN_THE_CHARGER);
        await stall(20_000, () => aula.putBack(1));
        await time.advance(5000);
        assert.deepEqual(
          { late: lateness('docked'), muted: mutesOf(aula)[0] },
          { late: [true], muted: true },
        );
      });

      it('unmutes one that is taken during a stall of 3 s, or 3 s after a long one', async () => {
        await begin(IN_THE_CHARGER, { taken: [] });
        await stall(3000, () => aula.take(1));
        await time.advance(5000);
        await stall(20_000);
        await time.advance(3000);
        aula.take(2);
        await time.advance(5000);
        assert.deepEqual(mutesOf(aula), [false, false, true, true]);
      });

      it('keeps its hold, and undoes an unmute that it has missed', async () => {
        await begin([ALARM]);
        await flow.ask('alarm', { payload: true });
        await stall(60_000, () => aula.receiver.set(MUTE, false));
        await time.within(1000, () => mutesOf(aula)[0]);
        await time.advance(5000);
        assert.deepEqual(
          { status: flow.status('alarm').fill, problems: flow.kinds() },
          { status: 'green', problems: [] },
        );
        await flow.ask('alarm', { payload: false });
        assert.deepEqual(mutesOf(aula), LIVE);
      });

      for (const [id, unmute] of [
        ['alarm', () => ({ payload: false })],
        ['switch', () => ({ room: 'Aula', payload: false })],
        ['set', () => write(aula, MUTE, false)],
      ]) {
        it(`does not repeat an unmute by "${id}" that was lost just before`, async () => {
          await begin([ALARM, SWITCH, SET]);
          await flow.ask(id === 'alarm' ? id : 'switch', { room: 'Aula', payload: true });
          await time.advance(2000);
          aula.receiver.network.drop = () => true;
          flow.send(id, unmute());
          await stall(20_000, () => (aula.receiver.network.drop = undefined));
          await time.advance(10_000);
          const ended = flow.output(id, 2).all.length + flow.caught.all.length;
          assert.deepEqual({ mutes: mutesOf(aula), failures: ended }, { mutes: MUTED, failures: 1 });
        });

        it(`does not unmute by "${id}" for a message that may have waited in a socket`, async () => {
          await begin([ALARM, SWITCH, SET]);
          await flow.ask(id === 'alarm' ? id : 'switch', { room: 'Aula', payload: true });
          await stall(8000);
          flow.send(id, unmute());
          await time.advance(10_000);
          const afterTheStall = mutesOf(aula);
          await flow.ask(id, unmute());
          assert.deepEqual(
            { afterTheStall, afresh: mutesOf(aula)[0] },
            { afterTheStall: MUTED, afresh: false },
          );
        });

        it(`does not send an unmute by "${id}" that was waiting its turn`, async () => {
          await begin([ALARM, SWITCH, SET]);
          await flow.ask(id === 'alarm' ? id : 'switch', { room: 'Aula', payload: true });
          await flow.ask('set', write(aula, '/audio/rx1/gain', 0));
          aula.receiver.network.answerMs = 50;
          flow.send('set', write(aula, '/audio/rx1/gain', 6));
          await time.settle();
          flow.send(id, unmute());
          await stall(7000);
          await time.advance(10_000);
          assert.deepEqual(mutesOf(aula), MUTED);
        });
      }

      it('does not give a waiting unmute to a presenter who linked and muted meanwhile', async () => {
        await begin([SWITCH], { taken: [], quirks: { muteWithoutLink: 'refused' } });
        aula.receiver.set(MUTE, true);
        await flow.ask('switch', { device: hostOf(aula.receiver), channel: 1, payload: false });
        await stall(20_000, async () => {
          aula.take(1);
          await time.advance(3000);
          aula.receiver.set(MUTE, false);
          await time.advance(3000);
          aula.receiver.set(MUTE, true);
        });
        await time.advance(10_000);
        assert.deepEqual(unmuteWrites(aula), []);
      });
    });
  }

  it("counts that time towards a hold's limit", async () => {
    await begin([{ ...ALARM, limit: 1 }]);
    await flow.ask('alarm', { payload: true });
    await time.stall(70_000);
    await time.advance(1000);
    assert.deepEqual({ holds: flow.site().view.holds(), mutes: mutesOf(aula) }, { holds: [], mutes: MUTED });
  });
});
