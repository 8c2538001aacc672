const assert = require('node:assert/strict');
const { createNodeApi } = require('@node-red/registry/lib/util');
const { parsePath } = require('../../../../lib/bridges/board');
const { siteOf } = require('../../../support/campus');
const { BOARD, useWeb } = require('./web');

describe("the board's addresses", () => {
  const { time, room, start, begin, finish, request, watch, withSettings } = useWeb();
  const statusOf = async (path, options) => (await request(path, options)).status;
  const errorsOf = (flow) => flow.log.map(({ msg }) => msg).join('\n');

  it('takes a path as people type it, and says what is wrong with a bad one', () => {
    for (const typed of ['av/mics', '/av/mics/', ' //av / mics// '])
      assert.equal(parsePath(typed), '/av/mics');
    assert.equal(parsePath('/'), '/');
    for (const typed of [
      'http://127.0.0.1:1880/mics',
      '/mics?room=Aula',
      '/:room',
      '/a/../b',
      '\\mics',
      '/*',
    ])
      assert.throws(() => parsePath(typed), /The path must be one such as/, typed);
  });

  it('answers in any letter case, with a final slash, at the root, and nowhere else', async () => {
    withSettings({ httpAdminRoot: '/red/' });
    const boards = [BOARD, { ...BOARD, id: 'b', path: 'Hörsaal 1/' }, { ...BOARD, id: 'c', path: '/' }];
    await start([siteOf([await room('Aula')]), ...boards]);
    for (const path of ['/microphones', '/Microphones/', '/h%C3%B6rsaal%201', '/?room=Aula', '/state'])
      assert.equal(await statusOf(path), 200, path);
    for (const path of ['/microphones/more', '/microphones2', '/%E0%A4%A'])
      assert.equal(await statusOf(path), 404, path);
    assert.equal(await statusOf('/microphones/command?action=mute'), 405);
    assert.equal(await statusOf('/microphones/events', { method: 'HEAD' }), 200);
    assert.equal(await statusOf(`/microphones?room=${'*a'.repeat(9)}`), 400);
  });

  it('gives the state as the site does, but not before the site is ready', async () => {
    const [aula, studio] = [await room('Aula'), await room('Studio')];
    studio.charger.powerOff();
    const flow = await start([siteOf([aula, studio]), BOARD], { wait: false });
    const early = begin('/microphones/state');
    assert.equal(flow.site().ready, false);
    const { body } = await finish(early);
    const { view } = flow.site();
    const expected = {
      devices: view.devices(),
      transmitters: view.transmitters(),
      problems: view.problems(),
      rooms: view.readiness(),
      holds: [],
    };
    const { channels, ...others } = body;
    assert.deepEqual(others, expected);
    assert.deepEqual(channels[0], { ...view.channel(aula.receiver.serial, 1), ipei: aula.ipei(1) });
    assert.deepEqual([body.devices.length, body.transmitters.length, body.problems.length], [4, 8, 1]);
    const { body: own } = await request('/microphones/state?room=aula');
    assert.deepEqual(
      { transmitters: own.transmitters.length, channels: own.channels.length, rooms: own.rooms.length },
      { transmitters: 4, channels: 4, rooms: 1 },
    );
  });

  it('refuses a second board on a path, and leaves the first at work', async () => {
    const rivals = ['MICROPHONES/', '/microphones/state'].map((path, id) => ({
      ...BOARD,
      id: `b${id}`,
      path,
    }));
    const flow = await start([siteOf([await room('Aula')]), BOARD, ...rivals]);
    assert.equal(errorsOf(flow).match(/The board "board" already answers at "\/microphones/g).length, 2);
    assert.equal(flow.status('b0').text, 'status.badSettings');
    assert.equal((await request('/microphones/state')).body.devices.length, 2);
  });

  for (const [settings, path, reason] of [
    [{ httpNodeRoot: false }, '/microphones', /httpNodeRoot is false/],
    [{ httpNodeRoot: '/', httpAdminRoot: '/' }, '/', /The editor is at "\/"/],
    [{ httpNodeRoot: '/av/', httpAdminRoot: '/av/red/' }, 'red', /The editor is at "\/av\/red"/],
  ]) {
    it(`says why ${path} cannot be served with ${JSON.stringify(settings)}`, async () => {
      withSettings(settings);
      const flow = await start([siteOf([]), { ...BOARD, path }], { wait: false });
      assert.match(errorsOf(flow), reason);
    });
  }

  const login = (request, response, next) =>
    request.cookies.key === 'a b' ? next() : response.sendStatus(401);
  const passing = (_request, _response, next) => next();
  for (const [form, httpNodeMiddleware] of Object.entries({ function: login, array: [passing, login] })) {
    it(`puts all of it, and nothing else, behind an httpNodeMiddleware ${form}`, async () => {
      withSettings({ httpNodeMiddleware });
      await start([siteOf([await room('Aula')]), BOARD]);
      for (const place of ['', '/state', '/events'])
        assert.equal(await statusOf(`/microphones${place}`), 401);
      assert.equal(await statusOf('/microphones/command', { method: 'POST' }), 401);
      assert.equal(await statusOf('/microphones/state', { headers: { Cookie: 'x=1; key=a%20b' } }), 200);
      assert.equal(await statusOf('/other'), 404);
    });
  }

  it('ends its streams at each of ten deploys, adds no route, and leaves its old path', async () => {
    const site = siteOf([await room('Aula')]);
    const flow = await start([site, BOARD]);
    const layers = () => createNodeApi({}).httpNode._router.stack.length;
    const atFirst = layers();
    for (let deploy = 0; deploy < 10; deploy++) {
      const stream = await watch();
      await flow.deploy([site, { ...BOARD, name: `Deploy ${deploy}` }], deploy % 2 ? 'full' : 'nodes');
      await time.within(5000, () => stream.ended);
    }
    assert.equal((await watch()).all('site')[0].title, 'Deploy 9');
    await flow.deploy([site, { ...BOARD, path: 'moved' }]);
    assert.deepEqual(
      [await statusOf('/microphones'), await statusOf('/moved'), layers()],
      [404, 200, atFirst],
    );
  });

  it('lets no other site frame a board that controls', async () => {
    const wall = { ...BOARD, id: 'wall', path: 'wall', control: false };
    await start([siteOf([]), BOARD, wall, { ...wall, id: 'team', path: 'team', service: true }]);
    const policyOf = async (path) => (await request(path)).headers['content-security-policy'];
    assert.match(
      await policyOf('/microphones'),
      /^default-src 'none'; script-src 'sha256-.*ancestors 'self'$/,
    );
    assert.match(await policyOf('/team'), /frame-ancestors 'self'$/);
    assert.doesNotMatch(await policyOf('/wall'), /frame-ancestors|unsafe/);
  });
});
