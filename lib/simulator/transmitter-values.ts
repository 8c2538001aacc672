import type { Catalogue } from '../catalogue/types';
import type { Value } from '../protocol/value';
import {
  batteryBars,
  standardTransmitter,
  TRANSMITTER_TYPES,
  type Transmitter,
  type TransmitterDetails,
} from './transmitter';

type AddressValue = [address: string, value: Value];

const SECONDS_PER_PERCENT = 540;
const LOW_BATTERY = 5;
const GOOD_RF_QUALITY = 95;
export const SILENCE_DB = -60;

/** One bay's element of each array under `/bays`, by name. */
export type BayValues = Record<string, Value>;

/** In the order of the charger's numbering, which starts at 1. */
export const CHARGEABLE = ['handheld', 'bodypack'] as const;
const MINUTES_PER_PERCENT = 1.6;

/** What a receiver shows for the details given. */
export function transmitterValues(
  { family }: Catalogue,
  channel: number,
  { type, battery, health, ipei }: TransmitterDetails,
): AddressValue[] {
  const tx = `/mates/tx${channel}`;
  const entries: AddressValue[] = [];
  if (ipei !== undefined) entries.push([`/rx${channel}/last_paired_ipei`, ipei]);
  if (health !== undefined) entries.push([`${tx}/bat_health`, health]);
  if (type !== undefined) {
    entries.push(
      [`${tx}/device_type`, family === 'rack' ? TRANSMITTER_TYPES.indexOf(type) : type.toUpperCase()],
      [`${tx}/bat_type`, family === 'rack' ? 1 : 'RECHARGEABLE'],
    );
  }
  if (battery !== undefined) {
    entries.push(
      [`${tx}/bat_gauge`, battery],
      [`${tx}/bat_lifetime`, battery * SECONDS_PER_PERCENT],
      [`${tx}/bat_state`, battery * SECONDS_PER_PERCENT],
      [`${tx}/bat_bars`, batteryBars(battery)],
      [`${tx}/warnings`, [battery <= LOW_BATTERY ? 'Low Bat' : '']],
    );
  }
  return entries;
}

/** What follows from a link, the link state itself first. */
export function linkValues({ family }: Catalogue, channel: number, linked: boolean): AddressValue[] {
  const rx = `/rx${channel}`;
  const link: AddressValue[] =
    family === 'rack'
      ? [['/mates/active', linked ? ['tx1'] : []]]
      : [
          [`/mates/tx${channel}/active`, linked],
          [`${rx}/state`, linked ? 'CONNECTED' : 'NOT_CONNECTED'],
          [`${rx}/mates`, linked ? [`mates/tx${channel}`] : []],
        ];
  return [
    ...link,
    [`${rx}/warnings`, [linked ? '' : 'No Link']],
    [`${rx}/rf_quality`, linked ? GOOD_RF_QUALITY : 0],
    [`/mates/tx${channel}/acoustic`, linked ? 'MD42' : ''],
  ];
}

export function chargeValues(battery: number): BayValues {
  return {
    bat_gauge: battery,
    bat_bars: batteryBars(battery),
    bat_timetofull: Math.ceil((100 - battery) * MINUTES_PER_PERCENT),
    charging: battery < 100,
  };
}

export function bayValues({ type, battery, health, ipei, serial, rfpi }: Transmitter): BayValues {
  return {
    active: true,
    device_type: CHARGEABLE.findIndex((candidate) => candidate === type) + 1,
    serial,
    ipei,
    version: '2.6.2',
    linkdate: '2020-06-01',
    last_paired_rfpi: rfpi ?? `0281b0000${ipei.slice(-1)}`,
    ...chargeValues(battery),
    bat_health: health,
    bat_cycles: 12,
  };
}

export const EMPTY_BAY: BayValues = Object.fromEntries(
  Object.entries(bayValues(standardTransmitter(1))).map(([name, value]) => [
    name,
    typeof value === 'string' ? '' : typeof value === 'number' ? 0 : false,
  ]),
);
