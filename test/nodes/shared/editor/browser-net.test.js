const assert = require('node:assert/strict');
const net = require('node:net');
const fc = require('fast-check');
const standIn = require('../../../../nodes/shared/editor/browser-net');

describe("the browser's stand-in for node:net", () => {
  it('tells IP addresses from other text as Node.js does', () => {
    const examples = [
      '',
      '::',
      '::1',
      'fe80::1%eth0',
      'fe80::1%',
      '1::2::3',
      'rack:45',
      '1.2.3',
      '1.2.3.256',
    ];
    const host = fc.oneof(fc.ipV4(), fc.ipV6(), fc.domain(), fc.string());
    fc.assert(
      fc.property(host, (text) => assert.equal(standIn.isIP(text), net.isIP(text))),
      { seed: 1, numRuns: 500, examples: examples.map((text) => [text]) },
    );
  });
});
