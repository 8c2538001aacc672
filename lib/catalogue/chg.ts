import { flags, number, numbered, numbers, text, texts, under, untyped } from './define';
import type { Details, FamilyDefinition, ModelDefinition } from './define';
import { DEVICE_METHODS, RACK_AND_CHG_DEVICE_METHODS } from './device';
import { RACK_AND_CHG_NETWORK_AMENDMENTS, RACK_AND_CHG_NETWORK_METHODS } from './network';
import { OSC_METHODS } from './osc';
import { ACTION, CRITICAL, LOOSELY_NESTED, MAYBE_POLLED, NO_SETTING, PERCENT, POLLED } from './traits';

/** By the number in the first array of `/bays/state`. */
export const BAY_STATES = ['normal', 'updating', 'error'] as const;

/** The bits in the second array of `/bays/state`. */
export const BAY_ERRORS: readonly { readonly mask: number; readonly label: string }[] = [
  { mask: 1, label: 'communication fault' },
  { mask: 2, label: 'update fault' },
  { mask: 4, label: 'overcurrent' },
  { mask: 8, label: 'no 5 V charging supply' },
];

const ONE_DRIVER: Details = { caveat: 'Known from one driver only.' };
const UNDESCRIBED: Details = { ...MAYBE_POLLED, caveat: 'The guide names it, but gives no type or access.' };

const definition: FamilyDefinition = {
  family: 'chg',
  bayRfpisAddress: '/bays/last_paired_rfpi',
  methods: {
    ...under('/bays', {
      active: flags('r', 'Whether each bay holds a transmitter.', CRITICAL),
      device_type: numbers(
        'r',
        'Kind of transmitter in each bay.',
        numbered('empty', 'handheld', 'bodypack'),
      ),
      serial: texts('r', 'Serial number of the transmitter in each bay.'),
      ipei: texts('r', 'DECT identity (IPEI) of the transmitter in each bay.', ONE_DRIVER),
      last_paired_rfpi: texts('r', 'Receiver (RFPI) that each transmitter was last paired with.', ONE_DRIVER),
      version: texts('r', 'Firmware version of the transmitter in each bay.'),
      linkdate: untyped('r', "Build date of each transmitter's firmware.", { dimensions: 1 }),
      charging: flags('r', 'Whether the battery in each bay is charging.'),
      bat_gauge: numbers('r', 'Battery charge in each bay.', PERCENT, { caveat: 'An empty bay reads 0.' }),
      bat_timetofull: numbers('r', 'Time until the battery in each bay is full.', { unit: 'min' }),
      bat_bars: numbers('r', 'Bars lit in each battery icon.', { min: 0, max: 6, step: 1, unit: 'bars' }),
      bat_health: numbers('r', 'Condition (health) of the battery in each bay.', PERCENT),
      bat_cycles: numbers('r', 'Charge cycles of the battery in each bay.'),
      state: numbers(
        'r',
        'Two arrays: the state of each bay, then its error bits.',
        numbered(...BAY_STATES),
        { ...POLLED, dimensions: 2 },
      ),
      identify: flags('w', 'Blinks each bay for 10 s, to identify it; null leaves a bay alone.', NO_SETTING),
      update: untyped('w', 'Presumably updates the firmware of the transmitters.', ACTION, UNDESCRIBED),
    }),
    ...DEVICE_METHODS,
    ...under('/device', {
      state: number('r', 'Whether the charger is updating itself.', numbered('normal', 'firmware update')),
      progress: number('r', "Progress of the charger's update.", PERCENT),
      warnings: texts('r', 'Warnings of the charger.', LOOSELY_NESTED, POLLED, { example: [''] }),
      ptxversion_sl: text('r', 'SpeechLine transmitter firmware held in the charger.', { example: '0.7.4' }),
      ptxversion_d1: text('r', 'ew D1 transmitter firmware held in the charger.', { example: '0.7.4' }),
      time: untyped('r', 'Presumably the clock.', UNDESCRIBED),
      timeprecision: untyped('r', 'Presumably the resolution of the clock.', UNDESCRIBED),
    }),
    ...RACK_AND_CHG_DEVICE_METHODS,
    ...RACK_AND_CHG_NETWORK_METHODS,
    ...OSC_METHODS,
  },
  amendments: {
    ...RACK_AND_CHG_NETWORK_AMENDMENTS,
    '/device/location': { caveat: 'Some firmware may lack it.' },
  },
  evidence: {
    driver: [
      '/device/identity/serial',
      '/device/network/ether/macs',
      '/bays/active',
      '/bays/device_type',
      '/bays/serial',
      '/bays/charging',
      '/bays/ipei',
      '/bays/last_paired_rfpi',
    ],
    sibling: [
      '/interface/version',
      '/osc/xid',
      '/osc/version',
      '/osc/feature/timetag',
      '/device/identity/vendor',
      '/device/network/*/interfaces',
      '/device/network/ipv4/auto',
      '/device/network/ipv4/ipaddr',
    ],
    guide: ['/device/network/ipv6/interfaces'],
    summary: ['/osc/feature/baseaddr', '/osc/feature/subscription', '/bays/version', '/bays/linkdate'],
  },
};

function model(bays: number): ModelDefinition {
  return { label: `CHG ${bays}N`, product: new RegExp(`^CHG ?${bays} ?N`), channels: 0, bays, definition };
}

export const CHG2 = model(2);
export const CHG4 = model(4);
