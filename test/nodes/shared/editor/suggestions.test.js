const assert = require('node:assert/strict');
const { KNOWN_MODELS } = require('../../../../lib/catalogue/types');
const { parseAddresses } = require('../../../../lib/protocol/address');
const { listMethods } = require('../../../../nodes/ssc-device/admin/method-list');
const { splitLastEntry, suggest } = require('../../../../nodes/shared/editor/suggestions');

const offered = (text, model = 'mcr4', use = 'read') =>
  suggest(text, listMethods(model), use).map(({ address }) => address);

describe('address completion', () => {
  const FIRST = [
    ['mcr4', '/rx*/mute_state', ['mute', ' MUTE ', 'stumm', 'Stummschaltung', 'mute st', '/rx*/mute_s']],
    ['mcr4', '/rx2/mute_state', ['mute 2', 'stumm Kanal 2', 'rx2.mute_state', 'RX2/Mute_State']],
    ['mcr4', '/mates/tx*/bat_gauge', ['battery', 'bat', 'Akku', 'Batterie', 'Akkustand']],
    ['mcr4', '/mates/tx*/bat_lifetime', ['Restlaufzeit', 'battery runtime']],
    ['rack', '/audio/out1/gain_db', ['volume', 'Lautstärke', 'Lautstaerke', 'lautst', 'gain']],
    ['rack', '/rx1/rf_quality', ['signal', 'Funk']],
    ['rack', '/device/name', ['name']],
    ['chg4', '/bays/bat_gauge', ['battery', 'Ladezustand']],
    ['chg4', '/device/identity', ['/device/identity']],
  ];
  for (const [model, address, texts] of FIRST) {
    it(`puts ${address} first for ${texts.join(', ')}`, () => {
      for (const text of texts) assert.equal(offered(text, model)[0], address, text);
    });
  }

  it('offers the channels that the model has, and the patterns for them', () => {
    assert.deepEqual(offered('mute_state', 'mcr2'), [
      '/rx*/mute_state',
      '/rx1/mute_state',
      '/rx2/mute_state',
      '/rx{channel}/mute_state',
    ]);
    assert.deepEqual(offered('mute_state', 'rack'), ['/rx1/mute_state']);
    assert.deepEqual(offered('mute_state', 'chg2'), []);
  });

  it('offers only what suits the node', () => {
    assert.deepEqual(offered('bat_gauge', 'rack', 'write'), []);
    assert.deepEqual(offered('/device/restart', 'mcr4', 'read'), []);
    assert.deepEqual(offered('Neustart', 'mcr4', 'write'), ['/device/restart']);
    assert.ok(!offered('/audio', 'mcr4', 'write').includes('/audio'));
    assert.deepEqual(offered('/osc/state/close', 'mcr4', 'write'), []);
  });

  it('offers all families, each address once, where the model is not known', () => {
    const all = offered('', 'auto');
    assert.equal(new Set(all).size, all.length);
    for (const model of KNOWN_MODELS) {
      assert.deepEqual(
        offered('', model).filter((address) => !all.includes(address)),
        [],
      );
    }
  });

  it('claims no options for a method on which the families differ', () => {
    const muteMode = listMethods('auto').find(({ address }) => address === '/rx1/mute_mode');
    assert.deepEqual(
      [muteMode.type, muteMode.options, muteMode.families],
      ['unknown', undefined, ['rack', 'mcr']],
    );
  });

  it("marks the rack's gain as an index, and nothing that a flow could take for decibels besides", () => {
    const marked = listMethods('auto').filter(({ gainIndex }) => gainIndex);
    assert.deepEqual(
      marked.map(({ address }) => address),
      ['/audio/out1/gain_db'],
    );
  });

  it('offers only addresses that the runtime takes as they are', () => {
    for (const address of [...offered('/', 'auto'), ...offered('', 'auto', 'write')]) {
      assert.deepEqual(parseAddresses(address, 3), [address.replace('{channel}', '3')]);
    }
  });

  it('offers nothing for nonsense', () => {
    for (const text of ['xyzzy', '(', '[zz-', '\\', '???', '/no/such'])
      assert.deepEqual(offered(text), [], text);
  });

  it('completes the last entry of a list', () => {
    assert.deepEqual(splitLastEntry('/a/b, /c,mute '), { finished: '/a/b, /c, ', last: 'mute' });
    assert.deepEqual(splitLastEntry('mute'), { finished: '', last: 'mute' });
  });
});
