const assert = require('node:assert/strict');
const { countTokens, encodeQuery, encodeRequest } = require('../../../lib/protocol/encode');
const { OSC } = require('../../../lib/protocol/osc');

describe('encoding a request', () => {
  it('nests reads and writes in one tree, with no terminator', () => {
    const text = encodeRequest(
      [
        ['/rx1/mute_state', true],
        ['/rx1/name', null],
        ['/osc/version', null],
      ],
      4,
    );
    assert.equal(text, '{"osc":{"xid":4,"version":null},"rx1":{"mute_state":true,"name":null}}');
  });

  it('leaves out an xid that is not given, and keeps an xid of 0', () => {
    assert.equal(encodeRequest([['/a', [true, null]]]), '{"a":[true,null]}');
    assert.equal(encodeRequest([], 0), '{"osc":{"xid":0}}');
  });

  it('keeps text that looks like JSON as text', () => {
    const name = '"},"device":{"restart":true}';
    assert.deepEqual(JSON.parse(encodeRequest([['/device/name', name]])), { device: { name } });
  });

  it('writes "#" first, even before a name that looks like an integer', () => {
    assert.equal(
      encodeQuery(OSC.subscribe, ['/1/a', '/rx1/name'], 9, { lifetime: 60 }),
      '{"osc":{"xid":9,"state":{"subscribe":[{"#":{"lifetime":60},"1":{"a":null},"rx1":{"name":null}}]}}}',
    );
  });

  it('writes no "#" without options', () => {
    assert.equal(encodeQuery(OSC.limits, ['/a'], 1), '{"osc":{"xid":1,"limits":[{"a":null}]}}');
  });

  it('treats constructor as any other name', () => {
    assert.equal(encodeRequest([['/constructor/name', 1]]), '{"constructor":{"name":1}}');
  });

  it('counts a token for each object, array, key and scalar', () => {
    const tokens = (...addresses) =>
      countTokens(JSON.parse(encodeQuery(OSC.subscribe, addresses, 1, { lifetime: 60 })));
    assert.equal(tokens('/mates/tx1/bat_gauge'), 20);
    assert.equal(tokens('/mates/tx1/bat_gauge', '/mates/tx1/bat_bars'), 22);
  });
});
