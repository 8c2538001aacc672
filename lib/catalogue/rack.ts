import { flag, number, numbered, renumbered, text, texts, under, untyped } from './define';
import type { FamilyDefinition, ModelDefinition } from './define';
import { DEVICE_METHODS, RACK_AND_CHG_DEVICE_METHODS } from './device';
import { RACK_AND_CHG_NETWORK_AMENDMENTS, RACK_AND_CHG_NETWORK_METHODS } from './network';
import { OSC_METHODS } from './osc';
import { CHANNEL_METHODS, EQUALIZER_PRESETS, MUTE_MODES, MUTE_UNTESTED } from './receiver';
import {
  BATTERY_TYPES,
  POWER_OFF_DELAYS,
  SENSITIVITIES,
  TRANSMITTER_METHODS,
  TRANSMITTER_TYPES,
} from './transmitter';
import {
  ACTION,
  CONSTANT,
  CRITICAL,
  LINKED,
  LOOSELY_NESTED,
  MAYBE_POLLED,
  METER,
  NO_SETTING,
  PERCENT,
  PROTOCOL,
  SHARED,
} from './traits';

const STATES = numbered(
  'normal',
  'pairing',
  'receiver update',
  'transmitter update',
  'waiting for transmitter update confirmation',
  'transmitter update failed',
);
const SYNC_ROLES = numbered('unknown', 'master', 'follower', 'follower that has lost sync');
const GAINS = numbered('-24 dB', '-18 dB', '-12 dB', '-6 dB', '0 dB', '+6 dB', '+12 dB');

const definition: FamilyDefinition = {
  family: 'rack',
  rfpiAddress: '/rx{n}/rfpi',
  identifyAddress: '/rx{n}/identify',
  methods: {
    ...CHANNEL_METHODS,
    ...under('/rx{n}', {
      mute_mode: number('rw', "How the transmitter's mute switch behaves.", SHARED, renumbered(MUTE_MODES), {
        ...MAYBE_POLLED,
        caveat: MUTE_UNTESTED,
      }),
      mute_switch_active: flag('rw', "Whether the transmitter's mute switch has any effect.", SHARED),
      identify: flag('rw', 'Blinks the front LED, to identify the unit.', NO_SETTING),
      pair: flag('rw', 'Starts or stops pairing.', ACTION, MAYBE_POLLED),
      sync_info: number('r', 'Role in radio synchronisation.', SYNC_ROLES, MAYBE_POLLED),
      autolock: flag('rw', 'Locks the front panel automatically.', SHARED, MAYBE_POLLED),
    }),
    '/mates/active': texts('r', 'Holds "tx1" while a transmitter is linked.', LOOSELY_NESTED, CRITICAL, {
      example: ['tx1'],
    }),
    ...TRANSMITTER_METHODS,
    ...under('/mates/tx{n}', {
      device_type: number('r', 'Kind of transmitter.', LINKED, renumbered(TRANSMITTER_TYPES)),
      bat_type: number('r', 'Kind of battery.', LINKED, renumbered(BATTERY_TYPES), {
        answersAs: ['/mates/tx{n}/bat_ type'],
      }),
      'switch1/state': flag('r', "Position of the transmitter's mute switch.", LINKED, {
        caveat: 'The receiver may be set to ignore the switch, so true need not mean muted.',
      }),
      agc: number(
        'rw',
        'Input sensitivity of the transmitter.',
        SHARED,
        renumbered(SENSITIVITIES),
        MAYBE_POLLED,
      ),
      pairing_lock: flag('rw', "Locks the transmitter's pairing button.", SHARED, LINKED),
      auto_power_off: text(
        'rw',
        'How long an unlinked transmitter stays on.',
        SHARED,
        renumbered(POWER_OFF_DELAYS, String),
        { example: '1', caveat: 'The guide declares a number, but quotes it in every example.' },
      ),
    }),
    ...under('/audio', {
      'out1/gain_db': number(
        'rw',
        'Output gain (volume), as a step index rather than decibels.',
        SHARED,
        GAINS,
        {
          min: 0,
          max: 6,
          step: 1,
          example: 5,
          caveat: 'A larger number is taken as 6, which is +12 dB.',
        },
      ),
      'out1/level_db': number('r', 'Level meter of the output.', METER),
      'out1/label': texts('r', 'Names of the analogue outputs.', LOOSELY_NESTED, CONSTANT, {
        example: ['AF OUT BAL +18 dBu max', 'AF OUT UNBAL'],
      }),
      'equalizer/preset': number(
        'rw',
        'Equaliser (EQ) sound profile.',
        SHARED,
        renumbered(EQUALIZER_PRESETS),
      ),
      low_cut: flag('rw', 'Low-cut filter.', SHARED),
      effects_reset: flag('w', 'Returns the audio processing to its defaults.', ACTION, MAYBE_POLLED),
    }),
    '/brightness': number('rw', 'Brightness of the display.', SHARED, PERCENT, { example: 75 }),
    ...DEVICE_METHODS,
    ...under('/device', {
      state: number('r', 'What the receiver is busy with.', STATES),
      progress: number('r', 'Progress of pairing or an update.', PERCENT),
      'update/confirmation': flag('rw', 'Accepts or declines a pending transmitter update.', ACTION),
    }),
    ...RACK_AND_CHG_DEVICE_METHODS,
    ...RACK_AND_CHG_NETWORK_METHODS,
    ...OSC_METHODS,
    '/osc/ping': untyped('rw', 'Echoes its argument.', PROTOCOL, MAYBE_POLLED, {
      caveat: 'Appears in one example, but not in the list of methods.',
    }),
  },
  amendments: {
    ...RACK_AND_CHG_NETWORK_AMENDMENTS,
    '/device/identity/product': { example: 'SLDW' },
    '/mates/tx*/gooseneck_state': MAYBE_POLLED,
    '/mates/tx*/power_lock': MAYBE_POLLED,
    '/mates/tx*/led_active': LINKED,
  },
  evidence: {
    driver: [
      '/rx1',
      '/audio',
      '/brightness',
      '/device/network/ether/macs',
      '/mates/tx1/bat_state',
      '/mates/tx1/bat_charging',
      '/mates/tx1/bat_gauge',
    ],
    guide: ['/rx1/mute_state', '/osc/feature/timetag'],
    sibling: [
      '/osc/schema',
      '/osc/limits',
      '/osc/state/close',
      '/osc/state/prettyprint',
      '/device/identity/vendor',
      '/device/network',
      '/device/progress',
      '/device/*reset',
      '/rx1/walktest',
      '/audio/out1/label',
    ],
    summary: [
      '/osc/feature',
      '/device/state',
      '/device/update',
      '/rx1/sync_info',
      '/rx1/autolock',
      '/rx1/mute_mode',
      '/mates/tx1/gooseneck_state',
      '/mates/tx1/agc',
      '/mates/tx1/power_lock',
      '/audio/effects_reset',
    ],
  },
};

export const RACK: ModelDefinition = {
  label: 'SL Rack Receiver DW',
  // A suffix is allowed, unless it counts channels.
  product: /^SL ?DW\b(?! \d+ ?CH)/,
  channels: 1,
  bays: 0,
  definition,
};
