const assert = require('node:assert/strict');
const { createRequire } = require('node:module');
const fc = require('fast-check');
const { MAX_PACKET_BYTES, PacketLimit } = require('../../../../lib/bridges/mqtt/packet-limit');

const { generate } = createRequire(require.resolve('mqtt'))('mqtt-packet');

/** With the topic `t`, a packet has three bytes before its payload. */
const LONGEST = MAX_PACKET_BYTES - 3;
const packetOf = (bytes) => generate({ cmd: 'publish', topic: 't', payload: Buffer.alloc(bytes, 'ä') });

describe('the limit on MQTT packets', () => {
  it('cuts large packets and passes the others unchanged, wherever the stream is split', () => {
    const sizes = fc.array(fc.constantFrom(0, 124, 125, 16_380, 16_381, LONGEST, LONGEST + 1, 300_000), {
      maxLength: 4,
    });
    const ping = generate({ cmd: 'pingresp' });
    const streamOf = (list) => Buffer.concat(list.flatMap((bytes) => [packetOf(bytes), ping]));
    const property = fc.property(sizes, fc.array(fc.constantFrom(1, 2, 127, 65_536)), (list, steps) => {
      const [limit, input] = [new PacketLimit(), streamOf(list)];
      let at = 0;
      const output = [...steps, input.length].map((step) => limit.filter(input.subarray(at, (at += step))));
      assert.ok(Buffer.concat(output).equals(streamOf(list.map((bytes) => Math.min(bytes, LONGEST)))));
    });
    fc.assert(property);
  });
});
