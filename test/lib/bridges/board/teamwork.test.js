const assert = require('node:assert/strict');
const { siteOf } = require('../../../support/campus');
const { BOARD, useWeb } = require('./web');

describe("the board's teamwork", () => {
  const { time, room, start, command, watch, withSettings } = useWeb();
  const tomorrow = () => Date.now() + 86_400_000;

  /** Both rooms have a flat battery. */
  async function startWith(board) {
    const rooms = [await room('Aula', { taken: [1] }), await room('Studio', { taken: [1] })];
    const flow = await start([siteOf(rooms), { ...BOARD, control: false, service: true, ...board }]);
    for (const each of rooms) each.setBattery(1, 10);
    const { view } = flow.site();
    await time.within(5000, () => view.problems().length === 2);
    const [problem, elsewhere] = view.problems().map(({ id }) => id);
    return { flow, view, problem, elsewhere, aula: rooms[0] };
  }

  it('reaches every viewer, and is reported', async () => {
    const { flow, problem } = await startWith();
    const stream = await watch('?room=Aula');
    await command({ action: 'acknowledge', problem, name: ' Early  shift ', note: 'Spare pack' });
    await command({ action: 'pause', room: 'aula', until: tomorrow(), name: 'Facilities' });
    await time.within(250, () => stream.all('room')[0].readiness.state === 'paused');
    const [{ acknowledged, paused }] = stream.all('problem');
    assert.deepEqual(
      { by: acknowledged.by, note: acknowledged.note, paused },
      { by: 'Early shift', note: 'Spare pack', paused: true },
    );
    await command({ action: 'resume', room: 'aula' });
    await command({ action: 'unacknowledge', problem });
    await time.within(250, () => stream.all('problem').every((each) => !each.acknowledged && !each.paused));
    assert.deepEqual(
      flow.output('board').all.map((msg) => `${msg.topic} ${msg.room} ${msg.by} ${msg.problem?.kind}`),
      [
        'acknowledge Aula Early shift battery-low',
        'pause Aula Facilities undefined',
        'resume Aula null undefined',
        'unacknowledge Aula null battery-low',
      ],
    );
  });

  it('is refused without service, whatever control says', async () => {
    const { problem, flow } = await startWith({ service: undefined, control: true });
    for (const action of ['acknowledge', 'unacknowledge', 'pause', 'resume']) {
      const { status, body } = await command({ action, problem, room: 'aula', until: tomorrow(), name: 'A' });
      assert.deepEqual({ action, status, code: body.code }, { action, status: 403, code: 'SSC_BLOCKED' });
    }
    assert.deepEqual(flow.output('board').all, []);
  });

  it("allows no unmute, and nothing from another site's page", async () => {
    const { aula, problem } = await startWith();
    const unmute = await command({ action: 'unmute', device: aula.receiver.serial, channel: 1 });
    const foreign = await command(
      { action: 'acknowledge', problem, name: 'A' },
      { 'Sec-Fetch-Site': 'cross-site' },
    );
    assert.deepEqual({ unmute: unmute.status, foreign: foreign.status }, { unmute: 403, foreign: 403 });
  });

  it('goes by the login rather than by a typed name', async () => {
    withSettings({
      httpNodeMiddleware(request, _response, next) {
        if (request.cookies.session) request.user = { username: 'night-shift' };
        next();
      },
    });
    const { view, problem } = await startWith();
    const nameWith = async (headers) => {
      await command({ action: 'acknowledge', problem, name: 'Typed' }, headers);
      return view.problems()[0].acknowledged.by;
    };
    assert.deepEqual(
      {
        middleware: await nameWith({ Cookie: 'session=1' }),
        basic: await nameWith({ Authorization: `Basic ${btoa('av:test')}` }),
        none: await nameWith({}),
      },
      { middleware: 'night-shift', basic: 'av', none: 'Typed' },
    );
  });

  it("says what is wrong, changes nothing, and stays within the node's rooms", async () => {
    const { view, problem, elsewhere } = await startWith({ rooms: 'Aula' });
    const acknowledge = { action: 'acknowledge', problem, name: 'A' };
    const pause = { action: 'pause', room: 'aula', until: tomorrow(), name: 'A' };
    const before = view.problems();
    for (const [query, reason] of [
      [{ ...acknowledge, name: ' ' }, /Give your name/],
      [{ ...acknowledge, name: 'x'.repeat(101) }, /name has 101 characters/],
      [{ ...acknowledge, note: 'x'.repeat(501) }, /note has 501 characters/],
      [{ ...acknowledge, problem: elsewhere }, /no open problem/],
      [{ ...pause, room: 'studio' }, /no room "studio"/],
      [{ ...pause, until: NaN }, /must be a date/],
      [{ ...pause, until: Date.now() - 1 }, /has passed/],
    ]) {
      assert.match((await command(query)).body.message, reason);
    }
    assert.deepEqual(view.problems(), before);
  });
});
