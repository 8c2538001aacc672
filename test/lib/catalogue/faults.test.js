const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { normaliseValue } = require('../../../lib/catalogue/normalise');

describe('the faults that a device reports', () => {
  for (const [model, addresses] of Object.entries({
    rack: ['/device/state', '/rx1/warnings'],
    mcr2: ['/device/state', '/device/warnings', '/rx1/state', '/rx2/state', '/rx1/warnings', '/rx2/warnings'],
    chg4: ['/device/warnings'],
    unknown: [],
  })) {
    it(`are found at ${addresses.length} addresses of ${model}`, () => {
      const catalogue = catalogueFor(model);
      assert.deepEqual(catalogue.faultAddresses, addresses);
      for (const address of addresses) assert.ok(catalogue.methods.has(address), address);
    });
  }

  const fault = (kind, label, channel = null) => ({ channel, kind, label });
  const boot = (channel) => fault('hardware', 'hardware fault found at boot', channel);
  const transmitterUpdate = (channel) => fault('update', 'transmitter update failed', channel);
  const update = fault('update', 'firmware update failed');
  const defaulted = fault('settings', 'settings were returned to defaults');

  for (const [model, address, values, ...faults] of [
    ['mcr4', '/device/warnings', ['NONE', ['NONE'], '', [''], [], [[]]]],
    [
      'mcr4',
      '/device/warnings',
      ['HW_FAILURE', ['HW_FAILURE'], [['hw failure']], ['HW_FAILURE', 'HW Failure']],
      boot(),
    ],
    ['mcr4', '/device/warnings', ['MIXERDSP_FAILURE'], fault('hardware', 'mixer DSP unreachable')],
    ['mcr4', '/device/warnings', ['SETTINGS_SAVE_FAILED'], fault('settings', 'settings could not be stored')],
    ['mcr4', '/device/warnings', ['SETTINGS_DEFAULTED', 'SETTINGS_DEFAULTD'], defaulted],
    ['mcr4', '/device/warnings', [['UPDATE_FAILED', 'SETTINGS_DEFAULTED']], update, defaulted],
    ['mcr4', '/device/state', ['NORMAL', 'UPDATE', 'SOMETHING_NEW']],
    ['mcr4', '/device/state', ['UPDATE_FAILED'], update],
    ['mcr4', '/device/state', ['ERROR'], fault('hardware', 'error state')],
    [
      'mcr4',
      '/rx3/state',
      ['NOT_CONNECTED', 'CONNECTED', 'PAIRING', 'FWU_OTA', 'FWU_OTA_CONFIRMATION', 'WALKTEST'],
    ],
    ['mcr4', '/rx3/state', ['TRANSMITTER_UPDATE_FAILED'], transmitterUpdate(3)],
    ['mcr4', '/rx2/warnings', ['', [''], [], 'No Link', ['Bad Link', 'No Link']]],
    ['mcr4', '/RX2/Warnings', ['HW Failure', ['No Link', 'HW Failure']], boot(2)],
    ['mcr4', '/rx4/warnings', [['TX OTA FWU failed']], transmitterUpdate(4)],
    ['mcr2', '/rx3/warnings', [['HW Failure']]],
    ['mcr4', '/rx1/name', ['ERROR']],
    ['rack', '/rx1/warnings', [['HW Failure']], boot(1)],
    [
      'rack',
      '/rx1/warnings',
      [['No FW Image']],
      fault('update', 'no firmware stored for the transmitter', 1),
    ],
    ['rack', '/device/state', [0, 1, 2, 3, 4]],
    ['rack', '/device/state', [5, '5'], transmitterUpdate(1)],
    ['chg4', '/device/warnings', [[''], '', [], false]],
    ['chg4', '/device/warnings', [true], fault('hardware', 'unspecified warning')],
    ['chg4', '/device/warnings', [['Too\nhot']], fault('hardware', 'warning "Too\\u000ahot"')],
    ['unknown', '/device/warnings', ['HW_FAILURE']],
  ]) {
    it(`are ${faults.length} for ${JSON.stringify(values[0])} at ${address} of ${model}`, () => {
      const catalogue = catalogueFor(model);
      for (const value of values) {
        const received = normaliseValue(catalogue.find(address), value);
        assert.deepEqual(catalogue.faultsIn(address, value), faults, JSON.stringify(value));
        assert.deepEqual(
          catalogue.faultsIn(address, received),
          faults,
          `normalised ${JSON.stringify(value)}`,
        );
      }
    });
  }

  it('are none while the value is unknown', () => {
    for (const value of [undefined, null]) {
      assert.deepEqual(catalogueFor('mcr4').faultsIn('/device/warnings', value), []);
    }
  });
});
