const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');

const methodsOf = (model) => [...catalogueFor(model).methods.values()];
const everyMethod = KNOWN_MODELS.flatMap(methodsOf);
const addresses = (methods) => methods.map(({ address }) => address);
const isRestored = ({ setting }) => setting === 'shared' || setting === 'own';

describe('the classes of settings', () => {
  it('leave no writable method unclassed', () => {
    assert.deepEqual(addresses(everyMethod.filter(({ access, setting }) => access !== 'r' && !setting)), []);
  });

  it('let nothing be restored that mutes, acts, interrupts service or cannot be read back', () => {
    const isUnfit = ({ address, access, disruptive, oneShot, reboots, protocol, dimensions }) =>
      access !== 'rw' ||
      disruptive ||
      oneShot ||
      reboots ||
      protocol ||
      dimensions > 0 ||
      /mute_state/.test(address);
    assert.deepEqual(addresses(everyMethod.filter(isRestored).filter(isUnfit)), []);
  });

  it('make every writable method under a network container a network setting, and no other', () => {
    assert.deepEqual(
      addresses(everyMethod.filter(({ setting }) => setting === 'network')),
      addresses(everyMethod.filter(({ address, access }) => access !== 'r' && address.includes('/network/'))),
    );
  });

  const CLASSES = {
    rack: {
      shared:
        'agc auto_power_off autolock brightness gain_db led_active low_cut mute_mode mute_switch_active pairing_lock power_lock preset',
      own: 'group location name',
    },
    mcr4: {
      shared:
        'agc auto_power_off brightness gain led_active low_cut mute_mode pairing_button_lock power_lock preset',
      own: 'location name position system',
    },
    chg4: { shared: '', own: 'group location name' },
  };
  for (const [model, expected] of Object.entries(CLASSES)) {
    it(`of ${model} are the expected ones`, () => {
      const names = (wanted) => {
        const classed = addresses(methodsOf(model).filter(({ setting }) => setting === wanted));
        return [...new Set(classed.map((address) => address.split('/').at(-1)))].sort().join(' ');
      };
      assert.deepEqual({ shared: names('shared'), own: names('own') }, expected);
    });
  }
});
