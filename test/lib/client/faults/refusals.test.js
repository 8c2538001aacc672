const assert = require('node:assert/strict');
const { BAY, GET, LOCATION, MIC, MUTE, SET } = require('../../../support/field');
const {
  events,
  node,
  payloads,
  requests,
  subscribed,
  useField,
  watching,
} = require('../../../support/field');

const UNKNOWN = { product: 'ACME 9' };
const SCHEMA_OF_RX2 = /"schema":\[\{"rx2":null/;

describe('a device that refuses or ignores', () => {
  const { room, stop, time } = useField();

  /** Answers the requests that match with an error at an address, until the returned function is called. */
  function refuse(device, pattern, address, code, times = Infinity) {
    const error = address.split('/').reduceRight((inner, name) => (name ? { [name]: inner } : inner), [code]);
    device.network.drop = (text, direction) => {
      if (direction !== 'in' || !pattern.test(text) || times-- <= 0) return false;
      device.sendRaw(JSON.stringify({ osc: { xid: JSON.parse(text).osc.xid, error: [error] } }));
      return true;
    };
    return () => (device.network.drop = undefined);
  }
  const ignore = (device, pattern) =>
    (device.network.drop = (text, way) => way === 'in' && pattern.test(text));
  const last = (inbox) => payloads(inbox).at(-1);

  describe('a schema question', () => {
    for (const [which, question, code] of [
      ['a later one', SCHEMA_OF_RX2, 503],
      ['a later one', SCHEMA_OF_RX2, 404],
      ['the first', /"schema":null/, 503],
    ]) {
      it(`fails a wildcard write if ${which} gets ${code}, and asks again next time`, async () => {
        const { device, flow } = await room('mcr2', [SET], { quirks: UNKNOWN });
        refuse(device, question, '/osc/schema', code, 1);
        const muteAll = () => flow.ask('set', { topic: '/rx*/mute_state', payload: true });
        assert.equal((await muteAll()).error?.code, `SSC_${code}`);
        assert.deepEqual(device.writes, []);
        assert.deepEqual((await muteAll()).payload, { rx1: { mute_state: true }, rx2: { mute_state: true } });
      });
    }

    it('gives no listing with a hole in it', async () => {
      const { device, flow } = await room('mcr2', [{ ...GET, read: 'schema' }]);
      refuse(device, SCHEMA_OF_RX2, '/osc/schema', 503);
      assert.equal((await flow.ask('get', { topic: '/' })).error?.code, 'SSC_503');
    });

    it('is asked again for a watcher', async () => {
      const { device, flow } = await room('mcr2', [watching('')], { quirks: UNKNOWN });
      refuse(device, SCHEMA_OF_RX2, '/osc/schema', 503, 1);
      flow.send('watch', { action: 'subscribe', topic: '/rx*/mute_state' });
      await time.advance(3000);
      assert.deepEqual(subscribed(device).sort(), [MUTE, '/rx2/mute_state']);
    });

    it('leaves a 404 standing, and the other addresses read', async () => {
      const { device, flow } = await room('mcr2', [GET, MIC]);
      ignore(device, /schema/);
      assert.equal((await flow.ask('get', { topic: '/nope' })).error.code, 'SSC_404');
      const { payload, errors } = await flow.ask('get', { topic: ['/nope', MUTE] });
      assert.deepEqual([payload, errors[0].code], [{ rx1: { mute_state: false } }, 'SSC_404']);
      assert.deepEqual(payloads(flow.output('mic', 2)), [true]);
    });

    it('leaves a 404 standing for a watcher', async () => {
      const { device, flow } = await room('mcr2', [watching('')]);
      ignore(device, /schema/);
      flow.send('watch', { action: 'subscribe', topic: '/nope' });
      await time.within(5000, () => flow.caught.all.length > 0);
      assert.equal(flow.caught.all[0].errors[0].code, 'SSC_404');
    });

    it('is named as the cause when a wildcard needs it', async () => {
      const { device, flow } = await room('mcr2', [GET], { quirks: UNKNOWN });
      ignore(device, /schema/);
      assert.match((await flow.ask('get', { topic: '/rx*/name' })).error.message, /\/osc\/schema.*in full/);
    });
  });

  describe('a read', () => {
    for (const code of [400, 405, 406, 413, 422, 423, 499]) {
      it(`with ${code} gets no advice about writing`, async () => {
        const { device, flow } = await room('mcr2', [GET]);
        refuse(device, /location/, LOCATION, code);
        const { error } = await flow.ask('get', { topic: LOCATION });
        assert.equal(error.code, `SSC_${code}`);
        assert.doesNotMatch(error.message, /writable|read-only|the value|shorter value|Unlock/);
      });
    }

    for (const code of [404, 424, 503]) {
      it(`of the mute with ${code} makes it unknown, and a change meanwhile is told afterwards`, async () => {
        const { device, flow } = await room('mcr2', [MIC], { quirks: { refuseSubscriptions: [MUTE] } });
        const relent = refuse(device, /mute_state/, MUTE, code);
        await time.within(5000, () => last(flow.output('mic')).muted === null);
        device.set(MUTE, true);
        relent();
        await time.within(30_000, () => last(flow.output('mic')).muted === true);
        assert.deepEqual(events(flow.output('mic')), ['initial', 'update', 'muted']);
      });
    }

    it('of the mute, which it lacks, leaves it unknown', async () => {
      const { flow } = await room('rack', [MIC], { quirks: { missing: [MUTE] } });
      assert.equal(last(flow.output('mic')).muted, null);
    });

    it('of the warnings once the link is lost ends the warning', async () => {
      const { device, flow } = await room('mcr2', [MIC], { quirks: { unmetReads: 403 } });
      device.set('/rx1/warnings', ['Bad Link']);
      await time.advance(1000);
      device.network.drop = (text) => text.includes('No Link');
      device.unlink(1);
      await time.advance(2000);
      const { linked, warnings } = last(flow.output('mic'));
      assert.deepEqual([linked, warnings], [false, []]);
    });

    it('of everything for a while invents no event', async () => {
      const { device, flow } = await room('mcr2', [MIC]);
      device.set('/mates/tx1/bat_gauge', 5);
      device.set('/rx1/warnings', ['Bad Link']);
      await time.advance(1000);
      const before = flow.output('mic').all.splice(0).at(-1).payload;
      device.quirks = { unavailable: true };
      await time.advance(30_000);
      device.quirks = {};
      await time.advance(30_000);
      assert.deepEqual(last(flow.output('mic')) ?? before, before);
      assert.deepEqual(
        events(flow.output('mic')).filter((event) => event !== 'update'),
        [],
      );
    });

    it('of everything for a while takes no transmitter from its bay', async () => {
      const { device, flow } = await room('chg2', [BAY]);
      device.quirks = { unavailable: true };
      await time.advance(30_000);
      device.quirks = {};
      await time.advance(30_000);
      assert.deepEqual(events(flow.output('bay')), ['initial']);
    });

    it('after a write that only a notification has answered leaves the write unconfirmed', async () => {
      for (const treat of [ignore, (device, pattern) => refuse(device, pattern, LOCATION, 503)]) {
        const { device, flow } = await room('mcr2', [SET, watching(LOCATION)], { quirks: { noXid: true } });
        ignore(device, /Ours/);
        flow.send('set', { topic: LOCATION, payload: 'Ours' });
        await time.settle();
        treat(device, /location/);
        device.set(LOCATION, 'Theirs');
        await time.advance(3000);
        assert.deepEqual(payloads(flow.output('set')), []);
        assert.match(flow.caught.all[0].error.message, /may or may not/);
        await stop();
      }
    });
  });

  describe('a value while idle', () => {
    const PROGRESS = '/rx1/pair/progress';

    async function idle() {
      const { device, flow } = await room('mcr2', [watching(''), { ...SET, allowDisruptive: true }]);
      const relent = refuse(device, /progress/, PROGRESS, 424);
      flow.send('watch', { action: 'subscribe', topic: PROGRESS });
      await time.advance(10_000);
      relent();
      return { device, flow };
    }

    it('is subscribed again once it has one', async () => {
      const { device, flow } = await idle();
      await time.within(5000, () => flow.output('watch').all.length > 0);
      assert.deepEqual(subscribed(device), [PROGRESS]);
    });

    it('is subscribed again at once when the flow starts an action', async () => {
      const { device, flow } = await idle();
      await flow.ask('set', { topic: '/rx1/pair/enable', payload: true });
      await time.advance(10);
      assert.deepEqual(subscribed(device), [PROGRESS]);
    });
  });

  describe('a write to a read-only method', () => {
    for (const topic of ['/', '/rx1']) {
      it(`is never sent when a reading of ${topic} is written back`, async () => {
        const { device, flow } = await room('mcr2', [GET, SET]);
        const { payload } = await flow.ask('get', { topic });
        const { errors } = await flow.ask('set', { payload });
        assert.deepEqual([errors.length, errors[0].code, device.writes], [1, 'SSC_INVALID', []]);
        assert.match(errors[0].message, /read-only.*ssc-backup/);
      });
    }
  });

  describe('or answers in its own way', () => {
    for (const [address, alias] of [
      ['/mates/tx1/bat_state', '/mates/tx1/bat_lifetime'],
      ['/mates/tx1/bat_type', '/mates/tx1/bat_ type'],
    ]) {
      it(`is heard at once when it notifies ${address} as ${alias}`, async () => {
        const { device, flow } = await room('rack', [watching(address)], {
          quirks: { misspeltBatType: true },
        });
        const value = address.endsWith('state') ? 1234 : 1 - device.get(address);
        device.set(address, value);
        await time.advance(10);
        assert.equal(last(flow.output('watch')), value);
      });
    }

    it('does not have its gauge taken for bat_state', async () => {
      const { device, flow } = await room('rack', [watching('/mates/tx1/bat_state'), MIC]);
      const before = device.received.length;
      device.set('/mates/tx1/bat_gauge', 33);
      await time.advance(200);
      assert.equal(flow.output('watch').all.length, 1);
      assert.ok(device.received.length - before <= 5);
    });

    for (const [pace, pauseMs] of [
      ['one by one', 1],
      ['in a burst', undefined],
    ]) {
      it(`is asked about each uncatalogued address a fixed number of times, ${pace}`, async () => {
        const addresses = Array.from({ length: 40 }, (_, index) => `/fog/n${index}`);
        const extra = Object.fromEntries(addresses.slice(20).map((address) => [address, 1]));
        const { device, flow } = await room('mcr2', [node('watch', 'subscribe')], { quirks: { extra } });
        for (const action of ['subscribe', 'unsubscribe']) {
          for (const topic of addresses) {
            flow.send('watch', { action, topic });
            if (pauseMs) await time.advance(pauseMs);
          }
          await time.advance(10);
          assert.equal(subscribed(device).length, action === 'subscribe' ? 20 : 0);
        }
        for (const name of addresses.map((address) => `"${address.slice(5)}"`)) {
          const mentions = requests(device).filter(({ text }) => text.includes(name)).length;
          assert.ok(mentions <= 8, `${name} was in ${mentions} datagrams`);
        }
      });
    }
  });
});
