import { printable } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { fold } from './convert-scalar';
import { onChannel } from './define';
import type { Family, Fault } from './types';

/** The addresses that can report a fault. A charger's own state cannot, and its bays have their own errors. */
const SOURCES: Readonly<Record<Family, readonly string[]>> = {
  rack: ['/device/state', '/rx{n}/warnings'],
  mcr: ['/device/state', '/device/warnings', '/rx{n}/state', '/rx{n}/warnings'],
  chg: ['/device/warnings'],
};

const TRANSMITTER_UPDATE: Omit<Fault, 'channel'> = { kind: 'update', label: 'transmitter update failed' };
const DEFAULTED: Omit<Fault, 'channel'> = { kind: 'settings', label: 'settings were returned to defaults' };

/** Words are folded, because the sources spell them with spaces or underscores, and in either letter case. */
const FAULTS = new Map(
  Object.entries<Omit<Fault, 'channel'>>({
    HW_FAILURE: { kind: 'hardware', label: 'hardware fault found at boot' },
    MIXERDSP_FAILURE: { kind: 'hardware', label: 'mixer DSP unreachable' },
    ERROR: { kind: 'hardware', label: 'error state' },
    UPDATE_FAILED: { kind: 'update', label: 'firmware update failed' },
    TRANSMITTER_UPDATE_FAILED: TRANSMITTER_UPDATE,
    'TX OTA FWU failed': TRANSMITTER_UPDATE,
    'No FW Image': { kind: 'update', label: 'no firmware stored for the transmitter' },
    SETTINGS_SAVE_FAILED: { kind: 'settings', label: 'settings could not be stored' },
    SETTINGS_DEFAULTED: DEFAULTED,
    SETTINGS_DEFAULTD: DEFAULTED,
  }).map(([word, fault]) => [fold(word), fault]),
);

/** The guide declares the charger's warnings a boolean, so false is among the ways to say "no warning". */
const HARMLESS_WARNINGS = new Set(['', 'NONE', 'No Link', 'Bad Link', 'Low Bat', 'false', '0'].map(fold));
const RACK_TRANSMITTER_UPDATE_FAILED = '5';
const MAX_FAULTS = 16;

function wordsIn(value: Value | undefined): string[] {
  if (Array.isArray(value)) return value.flatMap(wordsIn);
  return value === undefined || typeof value === 'object' ? [] : [String(value).trim()];
}

function faultOf(family: Family, address: string, channel: number | null, word: string): Fault | undefined {
  const known = FAULTS.get(fold(word));
  if (known) return { channel, ...known };
  if (address.endsWith('/state')) {
    const failed = family === 'rack' && word === RACK_TRANSMITTER_UPDATE_FAILED;
    return failed ? { channel: 1, ...TRANSMITTER_UPDATE } : undefined;
  }
  if (HARMLESS_WARNINGS.has(fold(word))) return undefined;
  // No source lists a charger's warnings, so an unknown warning must not pass for "no problems".
  const label = word === 'true' ? 'unspecified warning' : `warning "${printable(word, 60)}"`;
  return { channel, kind: 'hardware', label };
}

export function buildFaults(family: Family, channels: number) {
  const channelByAddress = new Map<string, number | null>();
  for (const template of SOURCES[family]) {
    if (!template.includes('{n}')) channelByAddress.set(template, null);
    else for (let n = 1; n <= channels; n++) channelByAddress.set(onChannel(template, n), n);
  }
  return {
    faultAddresses: [...channelByAddress.keys()],
    faultsIn(address: string, value: Value | undefined): Fault[] {
      const lower = address.toLowerCase();
      const channel = channelByAddress.get(lower);
      if (channel === undefined) return [];
      const faults = wordsIn(value).flatMap((word) => faultOf(family, lower, channel, word) ?? []);
      return [...new Map(faults.map((fault) => [fault.label, fault])).values()].slice(0, MAX_FAULTS);
    },
  };
}
