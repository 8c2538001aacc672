const assert = require('node:assert/strict');
const { CONTROL_NAMES } = require('../../../../lib/catalogue/controls');
const { suggestControls } = require('../../../../nodes/shared/editor/control-suggestions');
const { listControls } = require('../../../../nodes/ssc-device/admin/control-list');
const { adviceOn } = require('../../../../nodes/ssc-set/editor/value-advice');

const offered = (text, use = 'write', model = undefined) =>
  suggestControls(text, listControls(model), use).map(({ address }) => address);

describe('the controls that a form offers', () => {
  it('are those that the node can use on the model', () => {
    const all = new Set([...offered('', 'write'), ...offered('', 'read')]);
    assert.deepEqual(all, new Set(CONTROL_NAMES.map((name) => `@${name}`)));
    assert.deepEqual(offered('', 'write', 'chg2'), ['@location', '@identify']);
    assert.deepEqual(offered('battery', 'write'), []);
  });

  it('are found by their names and by plain words in both languages', () => {
    const first = (text) => offered(text)[0];
    assert.deepEqual(
      Object.fromEntries(
        ['low cut', 'lowcut', '@low', 'Lautstärke', 'stumm', 'gain 2', '/audio'].map((text) => [
          text,
          first(text),
        ]),
      ),
      {
        'low cut': '@low-cut',
        lowcut: '@low-cut',
        '@low': '@low-cut',
        Lautstärke: '@gain',
        stumm: '@mute',
        'gain 2': '@gain:2',
        '/audio': undefined,
      },
    );
    assert.deepEqual(offered('@gain:', 'write', 'mcr2'), ['@gain:1', '@gain:2', '@gain:{channel}']);
  });

  it('get a warning for just those values that the runtime refuses', () => {
    const gain = listControls().find(({ address }) => address === '@gain');
    const warned = ['6', '-6 dB', '+12', 'up', '5', '18', 'loud'].filter((text) => adviceOn(gain, text));
    assert.deepEqual(warned, ['5', '18', 'loud']);
  });
});
