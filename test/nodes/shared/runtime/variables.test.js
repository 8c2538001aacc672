const assert = require('node:assert/strict');
const { answer, failure, node, useDevice } = require('../../../support/one-device');

const LOCATION = '/device/location';

describe('environment variables in settings', () => {
  const { simulate, start, startFlow } = useDevice();
  const VARIABLES = {
    SSC_ROOM: '12',
    SSC_RX: '2',
    SSC_EMPTY: '',
    SSC_ODD: '$& ${SSC_ROOM}',
    SSC_EVENT: 'un',
  };
  beforeEach(() => Object.assign(process.env, VARIABLES));
  afterEach(() => Object.keys(VARIABLES).forEach((name) => delete process.env[name]));

  it('are filled in within a value', async () => {
    const cases = [
      ['env', 'Room ${SSC_ROOM}', 'Room 12'],
      ['env', 'SSC_ROOM', '12'],
      ['str', 'Room ${SSC_ROOM}.${SSC_RX}${SSC_EMPTY}', 'Room 12.2'],
      ['str', 'A ${SSC_ODD}', 'A $& ${SSC_ROOM}'],
      ['json', '"Room ${SSC_ROOM}"', 'Room 12'],
      // In JSONata this groups the message, and is no variable.
      ['jsonata', '(${"room": payload}).room', 'Hall'],
    ];
    const nodes = cases.map(([valueType, value], index) =>
      node('set', { id: `set${index}`, address: LOCATION, valueType, value }),
    );
    const { flow } = await start('mcr2', nodes);
    for (const [index, [, value, expected]] of cases.entries()) {
      assert.equal((await answer(flow, `set${index}`, { payload: 'Hall' })).payload, expected, value);
    }
  });

  it('are filled in within an address and a list', async () => {
    const { flow, sim } = await start('mcr2', [
      node('get', { address: '/rx${SSC_RX}/name' }),
      node('microphone', { channel: '1', events: ['initial', '${SSC_EVENT}linked'] }),
    ]);
    assert.equal((await answer(flow, 'get')).topic, '/rx2/name');
    await flow.output('microphone').next();
    sim.unlink(1);
    assert.equal((await flow.output('microphone').next()).event, 'unlinked');
  });

  it('that are not set spoil only their own entry among hosts to search', async () => {
    const sim = await simulate('rack');
    process.env.SSC_ROOM = String(sim.port);
    const flow = await startFlow([
      node('discover', { mdns: false, hosts: '${SSC_UNSET}, 127.0.0.1:${SSC_ROOM}' }),
    ]);
    assert.equal((await flow.output('discover').next()).device.port, sim.port);
  });

  it('never leave a gap where one is not set', async () => {
    const { flow, sim } = await start(
      'mcr2',
      node('set', { address: LOCATION, valueType: 'env', value: 'Room ${SSC_ROOM}${SSC_UNSET}' }),
    );
    await failure(flow, 'set', {}, 'SSC_INVALID', /variable "SSC_UNSET" is not set/);
    assert.deepEqual(sim.writes, []);
  });
});
