const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatEndpoint } = require('../../../lib/protocol/endpoint');
const { MAX_HOSTS, parseHosts } = require('../../../lib/discovery');

const listed = (input) => parseHosts(input).endpoints.map(formatEndpoint);

describe('the hosts list', () => {
  const THREE = ['10.0.0.1:45', '10.0.0.2:45', '10.0.0.3:45'];
  const accepted = [
    ['10.0.0.1,10.0.0.2,10.0.0.3', THREE],
    [' 10.0.0.1 ;10.0.0.2\r\n\t10.0.0.3, ', THREE],
    ['10.0.0.1\u00a010.0.0.2 10.0.0.3 10.0.0.1', THREE],
    [['10.0.0.1', '10.0.0.2, 10.0.0.3', ''], THREE],
    ['10.0.0.1-3', THREE],
    ['10.0.0.1-10.0.0.3', THREE],
    ['10.0.0.1  -  3', THREE],
    ['10.0.0.1 – 10.0.0.3', THREE],
    ['10.0.0.1 to 10.0.0.3', THREE],
    ['010.000.000.001-003', THREE],
    ['10.0.0.1-2, 10.0.0.2-3', THREE],
    ['10.0.0.255-10.0.1.0:46', ['10.0.0.255:46', '10.0.1.0:46']],
    ['192.168.001.020', ['192.168.1.20:45']],
    ['192.168.1.6/30', ['192.168.1.5:45', '192.168.1.6:45']],
    ['192.168.1.4 / 31 : 46', ['192.168.1.4:46', '192.168.1.5:46']],
    ['192.168.1.4/32', ['192.168.1.4:45']],
    ['127.0.0.1:4545 - 4546', ['127.0.0.1:4545', '127.0.0.1:4546']],
    ['10.0.0.1-2:7-8', ['10.0.0.1:7', '10.0.0.1:8', '10.0.0.2:7', '10.0.0.2:8']],
    ['Room-1-2.local, udp://rack:46/', ['room-1-2.local:45', 'rack:46']],
    ['10.0.0.1 ::1 [fd00:0::1]:46-47', ['10.0.0.1:45', '[::1]:45', '[fd00::1]:46', '[fd00::1]:47']],
    ['FE80::1%eth0', ['[fe80::1%eth0]:45']],
    ['', []],
    [undefined, []],
  ];
  for (const [input, expected] of accepted) {
    it(`takes ${JSON.stringify(input)}`, () => {
      assert.deepEqual(parseHosts(input).problems, []);
      assert.deepEqual(listed(input), expected);
    });
  }

  const refused = [
    ['10.0.0.256', /not a host/],
    ['10.0.0', /not a host/],
    ['10.0.0.x', /Write it like/],
    ['10.0.0.*', /Write it like/],
    ['10.0.0.1-', /Write it like/],
    ['10.0.0.1-0.9', /Write it like/],
    ['10.0.0.9-1', /upwards/],
    ['10.0.0.1-300', /not a host/],
    ['10.0.0.0/33', /32 at most/],
    ['fd00::/120', /Write it like/],
    ['10.0.0.1:0', /port/],
    ['10.0.0.1:', /port/],
    ['10.0.0.1:1-70000', /port/],
    ['${ROOMS}', /environment variable/],
    ['10.0.0.0/8', /16777214 addresses.*4096/],
    ['0.0.0.0/0:1-65535', /limit is 4096/],
    ['10.0.0.0/24:45-64', /5080 addresses/],
  ];
  for (const [entry, reason] of refused) {
    it(`names ${entry} in the error and keeps the rest`, () => {
      const input = `10.0.0.1, ${entry}, 10.0.0.2-3`;
      const { problems } = parseHosts(input);
      assert.equal(problems.length, 1);
      assert.ok(problems[0].includes(`entry "${entry}"`), problems[0]);
      assert.match(problems[0], reason);
      assert.deepEqual(listed(input), THREE);
    });
  }

  it('takes 4,096 addresses, and names the entry that goes over', () => {
    const { endpoints, problems } = parseHosts('10.0.0.0/20, 10.0.0.7, 10.1.0.1-2, 10.2.0.1');
    assert.equal(endpoints.length, 4096);
    assert.equal(problems.length, 1);
    assert.match(problems[0], /"10\.2\.0\.1".*over the limit/);
  });

  it('refuses what is not text', () => {
    assert.match(parseHosts([{}]).problems[0], /an object.*must be text/);
    assert.match(parseHosts(7).problems[0], /7.*must be text/);
  });

  it('stays within its limits, with printable errors, for any text', () => {
    const piece = fc.constantFrom(
      '10.0.0.',
      '1',
      '255',
      '-',
      '/',
      ':',
      ' ',
      ',',
      '[',
      ']',
      '\u001b',
      'a',
      '.',
    );
    const text = fc.oneof(fc.string({ unit: piece, maxLength: 30 }), fc.string({ unit: 'binary' }));
    const holds = (input) => {
      const { endpoints, problems } = parseHosts(input);
      return endpoints.length <= MAX_HOSTS && problems.every((problem) => !/\p{Cc}/u.test(problem));
    };
    fc.assert(fc.property(text, holds), { seed: 1, numRuns: 1000 });
  });
});
