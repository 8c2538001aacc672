const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatEndpoint, parseEndpoint } = require('../../../lib/protocol/endpoint');

describe('a host as people type it', () => {
  const TAKEN = [
    ['192.168.1.20', '192.168.1.20', 45],
    ['  192.168.1.20\r\n', '192.168.1.20', 45],
    ['\u00a0192.168.1.20\t', '192.168.1.20', 45],
    ['192.168.001.020', '192.168.1.20', 45],
    ['010.008.009.000', '10.8.9.0', 45],
    ['192. 168. 1. 20', '192.168.1.20', 45],
    ['192.168.1.20:6970', '192.168.1.20', 6970],
    ['192.168.1.20 : 6970', '192.168.1.20', 6970],
    ['[192.168.1.20]:6970', '192.168.1.20', 6970],
    ['udp://192.168.1.20', '192.168.1.20', 45],
    [' UDP://192.168.001.020:0045/ ', '192.168.1.20', 45],
    ['Rack-1.Example.org', 'rack-1.example.org', 45],
    ['SLDW4CH_a1.local.:46', 'sldw4ch_a1.local.', 46],
    ['fd00::20', 'fd00::20', 45],
    ['FD00:0000:0:0:0:0:0:0020', 'fd00::20', 45],
    ['[fd00::20]', 'fd00::20', 45],
    ['udp://[ fd00::20 ]:6970', 'fd00::20', 6970],
    ['fe80::2%Eth0', 'fe80::2%Eth0', 45],
    ['[FE80::2%12]:46', 'fe80::2%12', 46],
    ['fe80::2%br_av.20', 'fe80::2%br_av.20', 45],
  ];
  for (const [text, host, port] of TAKEN) {
    it(`takes ${JSON.stringify(text)}`, () => assert.deepEqual(parseEndpoint(text), { host, port }));
  }

  const REFUSED = [
    ['', /not a host/],
    ['192.168.1', /"192.168.1" is not a host.*such as/],
    ['192.168.1.256', /not a host/],
    ['192.168.1.20.5', /not a host/],
    ['192,168,1,20', /not a host/],
    ['192.168.1.20/24', /not a host/],
    ['http://192.168.1.20', /not a host/],
    ['45', /not a host/],
    ['room 1', /not a host/],
    ['fd00::20::1', /not a host/],
    ['[fd00::20', /not a host/],
    ['192.168.1.20:', /port must be from 1 to 65535/],
    ['192.168.1.20:0', /port must be from 1 to 65535/],
    ['192.168.1.20:65536', /port must be from 1 to 65535/],
    ['192.168.1.20:ssc', /port must be from 1 to 65535, not "ssc"/],
    ['${RACK}', /RACK.*environment variable/],
    ['a'.repeat(400), /too long/],
  ];
  for (const [text, message] of REFUSED) {
    it(`says what is wrong with ${JSON.stringify(text.slice(0, 30))}`, () => {
      assert.throws(() => parseEndpoint(text), { code: 'SSC_INVALID', message });
    });
  }

  it('takes a separate port as a number or text, unless the host has one', () => {
    assert.equal(parseEndpoint('rack', 46).port, 46);
    assert.equal(parseEndpoint('rack', ' 46 ').port, 46);
    assert.equal(parseEndpoint('rack:47', 46).port, 47);
    for (const port of [0, -1, 45.5, '4 5', true, {}]) {
      assert.throws(() => parseEndpoint('rack', port), { code: 'SSC_INVALID' });
    }
  });

  it('reads back what it writes', () => {
    const endpoints = fc.tuple(
      fc.oneof(fc.ipV4(), fc.ipV6(), fc.domain()),
      fc.integer({ min: 1, max: 65535 }),
    );
    const property = fc.property(endpoints, ([host, port]) => {
      const endpoint = parseEndpoint(host, port);
      assert.deepEqual(parseEndpoint(formatEndpoint(endpoint)), endpoint);
    });
    fc.assert(property, { seed: 1 });
  });
});
