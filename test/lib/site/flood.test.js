const assert = require('node:assert/strict');
const { Scope } = require('../../../lib/site');
const { MUTED, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');

describe('a flood of commands', () => {
  const { time, room, start } = useCampus();

  it('is refused past 20,000 that wait, except for an alarm, and leaves nothing behind', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), onSite('user', 'mute')]);
    const holding = { restore: true, limitMs: 0, trustStandby: false };
    const site = flow.site().use({ id: 'flood', name: 'flood', scope: new Scope([]), holding });
    const target = { device: aula.receiver.get('/device/identity/serial') };
    const outcome = (command) =>
      site.execute({ target, ...command }).then(
        () => 'done',
        ({ code }) => code,
      );
    // These count until the loop has ended, and then fail without a datagram, which keeps the test quick.
    const flood = Array.from({ length: 20_000 }, () =>
      outcome({ action: 'write', assignments: [['/audio/rx1/gain', 'loud']] }),
    );
    const [mute, hold] = await time.during(
      Promise.all([outcome({ action: 'mute' }), outcome({ action: 'hold' }), ...flood]),
    );
    const later = await time.during(outcome({ action: 'mute' }));
    assert.deepEqual({ mute, hold, later }, { mute: 'SSC_BUSY', hold: 'done', later: 'done' });
    assert.deepEqual(mutesOf(aula), MUTED);
    await time.during(site.close());
  });
});
