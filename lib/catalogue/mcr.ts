import { flag, named, number, text, texts, under } from './define';
import type { Details, FamilyDefinition, ModelDefinition, Table } from './define';
import { DEVICE_METHODS } from './device';
import { NAME } from './names';
import { IPV6_METHODS, portMethods } from './network';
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
  DISRUPTIVE,
  LINKED,
  LOOSELY_NESTED,
  MAYBE_POLLED,
  METER,
  NETWORK,
  NO_SETTING,
  OWN,
  PERCENT,
  POLLED,
  PROTOCOL,
  SHARED,
} from './traits';

const GAIN: Details = { min: -24, max: 12, step: 6, unit: 'dB', example: 0 };

const CHANNEL_STATES = named({
  NOT_CONNECTED: 'no transmitter linked',
  CONNECTED: 'transmitter linked',
  PAIRING: 'pairing',
  FWU_OTA: 'transmitter update',
  FWU_OTA_CONFIRMATION: 'waiting for transmitter update confirmation',
  TRANSMITTER_UPDATE_FAILED: 'transmitter update failed',
  WALKTEST: 'range test',
});
const SYNC_ROLES = named({
  NOT_SYNCED: 'not synchronised',
  MASTER: 'master',
  FOLLOWER: 'follower',
  UNSYNCED_FOLLOWER: 'follower that has lost sync',
});
const DEVICE_STATES = named({
  NORMAL: 'normal',
  UPDATE: 'firmware update',
  UPDATE_FAILED: 'firmware update failed',
  ERROR: 'error',
});
const DEVICE_WARNINGS = named({
  NONE: 'no warning',
  HW_FAILURE: 'hardware fault found at boot',
  MIXERDSP_FAILURE: 'mixer DSP unreachable',
  SETTINGS_SAVE_FAILED: 'settings could not be stored',
  UPDATE_FAILED: 'firmware update failed',
  SETTINGS_DEFAULTED: 'settings were returned to defaults',
});
const DEFAULTS = named({ FACTORY_DEFAULTS: 'factory defaults', AUDIO_DEFAULTS: 'audio defaults' });
const PORT_MAPPINGS = named({ CONFIG1: 'single cable', CONFIG2: 'redundant audio', CONFIG3: 'split' });

const channels: Table = {
  ...CHANNEL_METHODS,
  ...under('/rx{n}', {
    mute_mode: text('rw', "How the transmitter's mute switch behaves.", SHARED, named(MUTE_MODES), {
      example: 'ON',
      caveat: MUTE_UNTESTED,
    }),
    name: text('rw', 'Channel name, also shown on the transmitter.', OWN, NAME, { maxLength: 8 }),
    state: text('r', 'What the channel is doing.', CHANNEL_STATES),
    mates: texts('r', 'Paths of the transmitters linked to the channel.', LOOSELY_NESTED, {
      example: ['mates/tx1'],
    }),
    'identification/visual': flag('rw', "Blinks the microphone's LEDs, to identify it.", NO_SETTING),
    'pair/enable': flag('rw', 'Starts or stops pairing.', ACTION, { subscribable: true }),
    'pair/progress': number('r', 'Time left for pairing.', { min: 0, max: 120, unit: 's' }),
    'update/confirmation': flag('rw', 'Installs a pending transmitter update; false unpairs.', ACTION, {
      subscribable: true,
    }),
    'update/progress': number('r', 'Progress of the transmitter update.', PERCENT),
    'master_follower/sync_info': text('r', 'Role in radio synchronisation.', SYNC_ROLES, {
      example: 'MASTER',
    }),
  }),
  '/mates/tx{n}/active': flag('r', 'Whether a transmitter is switched on and linked.', CRITICAL),
  ...TRANSMITTER_METHODS,
  ...under('/mates/tx{n}', {
    device_type: text('r', 'Kind of transmitter.', LINKED, named(TRANSMITTER_TYPES)),
    bat_type: text('r', 'Kind of battery.', LINKED, named(BATTERY_TYPES)),
    agc: text('rw', 'Input sensitivity of the transmitter.', SHARED, named(SENSITIVITIES)),
    pairing_button_lock: flag('rw', "Locks the transmitter's pairing button.", SHARED),
    auto_power_off: text('rw', 'How long an unlinked transmitter stays on.', SHARED, named(POWER_OFF_DELAYS)),
  }),
};

const audio: Table = {
  ...under('/audio', {
    'rx{n}/gain': number('rw', 'Gain (volume) of the channel.', SHARED, GAIN),
    'rx{n}/equalizer/preset': text('rw', 'Equaliser (EQ) sound profile.', SHARED, named(EQUALIZER_PRESETS)),
    'rx{n}/low_cut': flag('rw', 'Low-cut filter.', SHARED),
    'rx{n}/restore': flag('rw', "Returns the channel's audio settings to their defaults.", ACTION),
    'out1/mixer/gain': number('rw', 'Gain (volume) of the mix on the analogue output.', SHARED, GAIN, {
      caveat: 'Write access is inferred: the guide lists it as read-only, yet describes setting it.',
    }),
    'out1/label': text('r', 'Caption of the analogue output.', CONSTANT, { example: 'Analog Out' }),
    'out1/desc': text('r', 'Description of the analogue output.', CONSTANT, {
      example: 'Analog audio output',
    }),
    'dante/mixer/gain': number('rw', 'Gain (volume) of the mix on the Dante output.', SHARED, GAIN),
    'out2/identity/version': text('r', 'Software version of the Dante module.', CONSTANT, {
      example: '4.2.1',
    }),
  }),
  ...under('/audio/out2/network', portMethods('Dante port', 'manual')),
  '/m/rx{n}/level': number('r', 'Level meter of the audio from the transmitter.', METER),
  '/m/rx{n}/channel_level': number('r', 'Level meter of the channel after its first gain stage.', METER),
  '/m/mixer/level': number('r', 'Level meter of the mix.', METER),
};

const device: Table = {
  ...DEVICE_METHODS,
  ...under('/device', {
    position: text('rw', 'Free text for the spot in the room.', OWN, {
      maxLength: 30,
      example: 'Over the table',
    }),
    system: text('rw', 'Free text naming the system that the receiver belongs to.', OWN),
    'dante/name': text('rw', 'Name on the Dante network.', OWN, { maxLength: 16 }),
    'identification/visual': flag('rw', "Blinks the receiver's LEDs, to identify it.", NO_SETTING),
    'led/brightness': number('rw', 'Brightness of the LEDs; 0 is off.', SHARED, {
      min: 0,
      max: 5,
      step: 1,
      example: 5,
    }),
    state: text('r', 'Overall condition of the receiver.', DEVICE_STATES),
    warnings: text('r', 'Warnings of the receiver as a whole.', LOOSELY_NESTED, DEVICE_WARNINGS, {
      caveat: 'May come as an array.',
    }),
    rfpi: text('r', 'DECT identity (RFPI) of the receiver.', { caveat: 'No example shows this address.' }),
    date: text('r', 'The clock as UTC text.', POLLED),
    time: number('rw', 'The clock, counted from 2000-01-01 00:00 UTC.', NO_SETTING, POLLED, {
      unit: 's',
      example: 657200038,
    }),
    timeprecision: number('r', 'Resolution of the clock.', CONSTANT, { unit: 's', example: 1 }),
    'update/enable': flag('rw', 'Installs uploaded receiver firmware.', ACTION, MAYBE_POLLED),
    'update/progress': number('r', 'Progress of the receiver update.', PERCENT),
    restart: flag('rw', 'Restarts (reboots) the receiver.', ACTION),
    standby: flag('rw', 'Puts the receiver in standby, until Wake-on-LAN.', ACTION),
    restore: text('rw', 'Returns settings to their defaults.', ACTION, DEFAULTS, {
      example: 'AUDIO_DEFAULTS',
    }),
  }),
  ...under('/device/network', {
    ...portMethods('control port', 'manual'),
    mdns: flag('rw', 'mDNS discovery.', NETWORK, DISRUPTIVE),
    interface_mapping: text(
      'rw',
      'How control and Dante share the ports.',
      NETWORK,
      DISRUPTIVE,
      PORT_MAPPINGS,
      {
        reboots: true,
      },
    ),
  }),
  ...IPV6_METHODS,
};

const definition: FamilyDefinition = {
  family: 'mcr',
  rfpiAddress: '/rx{n}/rfpi',
  identifyAddress: '/rx{n}/identification/visual',
  methods: {
    ...channels,
    ...audio,
    ...device,
    ...OSC_METHODS,
    '/osc/feature/pattern': flag('r', 'Whether the device takes wildcards.', CONSTANT, { example: false }),
    '/osc/ping': text('rw', 'Echoes its argument.', PROTOCOL),
  },
  amendments: {
    '/rx*/rfpi': { ...POLLED, caveat: 'The guide calls it subscribable, but real devices refuse.' },
    '/mates/tx*/power_down': { ...MAYBE_POLLED, access: 'rw' },
    '/audio/out2/network/ipv4/auto': { reboots: true },
    '/audio/out2/network/ipv4/manual_*': { reboots: true },
    '/audio/out2/network/ipv4/manual_netmask': MAYBE_POLLED,
    '/audio/out2/network/ipv4/manual_gateway': MAYBE_POLLED,
    '/device/name': { ...NAME, maxLength: 29 },
    '/device/language': MAYBE_POLLED,
    '/device/network/ipv4/interfaces': MAYBE_POLLED,
    '/device/network/ipv4/auto': MAYBE_POLLED,
    '/device/network/ipv4/gateway': MAYBE_POLLED,
    '/device/network/ipv4/manual_*': { caveat: 'Applies at once, if auto is false.' },
    '/device/network/ipv4/manual_ipaddr': MAYBE_POLLED,
    '/device/network/ipv4/manual_netmask': MAYBE_POLLED,
    '/device/network/ipv6/ipaddr': { caveat: 'May come as one array per port.' },
    '/interface/version': MAYBE_POLLED,
    '/osc/xid': MAYBE_POLLED,
    '/osc/version': MAYBE_POLLED,
    '/osc/error': MAYBE_POLLED,
    '/osc/limits': { ...MAYBE_POLLED, access: 'rw' },
    '/osc/feature/timetag': MAYBE_POLLED,
    '/osc/state/subscribe': MAYBE_POLLED,
    '/osc/state/prettyprint': { ...POLLED, access: 'r' },
  },
  evidence: {
    guide: [
      '/osc/feature/pattern',
      '/device/network/ether',
      '/device/network/ipv4/manual_netmask',
      '/device/network/ipv4/manual_gateway',
      '/device/network/ipv6/interfaces',
    ],
    driver: [
      '/device/location',
      '/device/position',
      '/rx*/identification',
      '/mates/tx*/active',
      '/mates/tx*/bat_state',
      '/mates/tx*/*_type',
      '/audio/dante',
      '/audio/rx*/gain',
      '/audio/rx*/low_cut',
      '/m',
    ],
    sibling: ['/interface/version', '/osc/xid'],
    summary: [
      '/osc/feature',
      '/device/system',
      '/device/network',
      '/device/state',
      '/device/update',
      '/rx*/state',
      '/rx*/update/confirmation',
      '/mates/tx*/gooseneck_state',
      '/mates/tx*/led_active',
      '/mates/tx*/switch1',
      '/mates/tx*/power_down',
      '/audio/out2/network/ipv4/manual_netmask',
      '/audio/out2/network/ipv4/manual_gateway',
      '/audio/rx*/restore',
      '/m/rx*/channel_level',
    ],
  },
};

function model(channels: number): ModelDefinition {
  const product = new RegExp(`^SL ?(?:DW ?${channels} ?CH|MCR ?${channels}(?!\\d))`);
  return { label: `SL MCR ${channels} DW`, product, channels, bays: 0, definition };
}

export const MCR2 = model(2);
export const MCR4 = model(4);
