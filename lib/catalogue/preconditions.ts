import type { Value } from '../protocol/value';
import type { Catalogue, Family } from './types';

/** Whether the value at an address is or holds one of those listed. `#` stands for the channel in question. */
type Is = (address: string, ...values: readonly Value[]) => boolean;

export interface Precondition {
  /** What it governs: telling the value, or writing it. */
  readonly of: 'read' | 'write';
  /** What has to be so, in words. */
  readonly needs: string;
  readonly holds: (is: Is) => boolean;
}

const toRead = (needs: string, holds: Precondition['holds']): Precondition => ({ of: 'read', needs, holds });
const toWrite = (needs: string, holds: Precondition['holds']): Precondition => ({
  of: 'write',
  needs,
  holds,
});

// The rack numbers what the MCR names.
const rechargeable = (is: Is) => is('/mates/tx#/bat_type', 1, 'RECHARGEABLE');
const tableStand = (is: Is) => is('/mates/tx#/device_type', 2, 'TABLE-STAND');
const boundary = (is: Is) => is('/mates/tx#/device_type', 3, 'BOUNDARY');

const linked = (is: Is) => is('/mates/tx#/active', true) || is('/mates/active', 'tx1');
const pairing = (is: Is) => is('/rx#/pair', true) || is('/rx#/pair/enable', true);
const identifying = (is: Is) => is('/rx#/identify', true) || is('/rx#/identification/visual', true);
const walking = (is: Is) => is('/rx#/walktest', true);

const PACK = toRead('a rechargeable pack', rechargeable);
const NO_UPDATE = toWrite('no update to be running', (is) => !is('/device/state', 'UPDATE'));

const OF_RECEIVERS = {
  '/rx#/walktest': toWrite(
    'a linked transmitter, and no pairing or identifying',
    (is) => linked(is) && !pairing(is) && !identifying(is),
  ),
  '/mates/tx#/bat_bars': PACK,
  '/mates/tx#/bat_cycles': PACK,
  '/mates/tx#/bat_health': PACK,
  '/mates/tx#/bat_lifetime': PACK,
  '/mates/tx#/bat_charging': toRead(
    'a table stand or boundary microphone with a rechargeable pack',
    (is) => rechargeable(is) && (tableStand(is) || boundary(is)),
  ),
  '/mates/tx#/gooseneck_state': toRead('a table stand', tableStand),
};

const PRECONDITIONS: Record<Family, Readonly<Record<string, Precondition>>> = {
  rack: {
    ...OF_RECEIVERS,
    '/device/progress': toRead('pairing or an update', (is) => is('/device/state', 1, 2, 3)),
    '/device/update/confirmation': toWrite('an update that waits', (is) => is('/device/state', 4)),
    '/rx#/pair': toWrite('no walk test', (is) => !walking(is)),
  },
  mcr: {
    ...OF_RECEIVERS,
    '/device/identification/visual': NO_UPDATE,
    '/device/update/enable': NO_UPDATE,
    '/device/update/progress': toRead('an update', (is) => is('/device/state', 'UPDATE')),
    '/rx#/identification/visual': toWrite('no pairing or walk test', (is) => !pairing(is) && !walking(is)),
    '/rx#/pair/enable': toWrite('no walk test or identifying', (is) => !walking(is) && !identifying(is)),
    '/rx#/pair/progress': toRead('pairing', (is) => is('/rx#/state', 'PAIRING')),
    '/rx#/update/confirmation': toWrite('an update that waits', (is) =>
      is('/rx#/state', 'FWU_OTA_CONFIRMATION'),
    ),
    '/rx#/update/progress': toRead('an update', (is) => is('/rx#/state', 'FWU_OTA')),
    '/rx#/warnings': toRead('a linked transmitter', linked),
  },
  chg: {},
};

const CHANNEL = /(?<=\/[rt]x)\d/;

export function preconditionOf({ family }: Catalogue, address: string): Precondition | undefined {
  return family ? PRECONDITIONS[family][address.replace(CHANNEL, '#')] : undefined;
}

/** What a method needs, beyond its `needsLink`, that the device's values do not show to be so. */
export function unmetPrecondition(
  catalogue: Catalogue,
  address: string,
  valueAt: (address: string) => Value | undefined,
): Precondition | undefined {
  const precondition = preconditionOf(catalogue, address);
  const channel = CHANNEL.exec(address)?.[0] ?? '';
  const is: Is = (other, ...values) =>
    [valueAt(other.replace('#', channel)) ?? null].flat().some((value) => values.includes(value));
  return precondition?.holds(is) ? undefined : precondition;
}
