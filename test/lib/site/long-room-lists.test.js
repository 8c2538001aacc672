const assert = require('node:assert/strict');
const { Session } = require('node:inspector/promises');
const { onSite, siteOf, useCampus } = require('../../support/campus');

/** Counts the calls of the package's own functions, which unlike time is the same on any machine. */
async function callsDuring(work) {
  const session = new Session();
  session.connect();
  try {
    await session.post('Profiler.enable');
    await session.post('Profiler.startPreciseCoverage', { callCount: true });
    await work();
    const { result } = await session.post('Profiler.takePreciseCoverage');
    return result
      .filter(({ url }) => /\/(lib|nodes)\//.test(url) && !/\/(node_modules|test)\//.test(url))
      .flatMap(({ functions }) => functions)
      .reduce((sum, { ranges: [{ count }] }) => sum + count, 0);
  } finally {
    session.disconnect();
  }
}

describe('nodes with very many lines of rooms', () => {
  const { time, room, start } = useCampus();

  it('cost work in proportion to their number at a deploy and an alarm', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), onSite('mics', 'transmitter')]);
    const workFor = (lines) =>
      callsDuring(async () => {
        const rooms = ['Aula', ...Array.from({ length: lines }, (_, index) => `Hall ${lines}.${index}`)];
        const types = ['mute', 'transmitter', 'alert', 'inventory'];
        await flow.deploy([siteOf([aula]), ...types.map((type) => onSite(type, type, { rooms }))]);
        await time.advance(15_000);
        await flow.ask('mute', { payload: true });
        await flow.ask('mute', { payload: false });
      });
    const [few, many] = [await workFor(200), await workFor(2000)];
    assert.ok(many > few && many < 15 * few, `${few} calls for 200 lines, and ${many} for 2,000`);
  });
});
