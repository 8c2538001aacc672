import { KNOWN_MODELS, type KnownModel } from '../catalogue/types';
import { IDENTITY } from '../protocol/osc';
import type { Value } from '../protocol/value';

/** Where a unit first listened. Its identities follow from that, so they stay the same from one run to the next. */
export interface FirstEndpoint {
  readonly bind: string;
  readonly port: number;
}

export interface DeviceIdentity {
  readonly model: KnownModel;
  readonly serial?: string;
  readonly name?: string;
  readonly location?: string;
}

export const MACS = '/device/network/ether/macs';

/** Eight digits at most. */
function numberOf({ bind, port }: FirstEndpoint): number {
  const host = bind.split(/[.:]/).reduce((sum, part) => (sum * 601 + (parseInt(part, 16) || 0)) % 997, 0);
  return host * 1e5 + port;
}

/** What sets one device apart from the others of its model. */
export function unitValues(
  { model, serial, name, location }: DeviceIdentity,
  firstEndpoint: FirstEndpoint,
): Map<string, Value> {
  const index = KNOWN_MODELS.indexOf(model);
  const mac = Buffer.from([0x00, 0x1b, 0x66, index, firstEndpoint.port >> 8, firstEndpoint.port & 0xff]);
  const values = new Map<string, Value>([
    [IDENTITY.serial, serial ?? String(1e9 + index * 1e8 + numberOf(firstEndpoint))],
    [MACS, [mac.toString('hex').replace(/..\B/g, '$&:')]],
  ]);
  if (name !== undefined) values.set(IDENTITY.name, name);
  if (location !== undefined) values.set('/device/location', location);
  return values;
}

/** The identities of one of a room's handhelds, and the RFPI of its channel. */
export function handheldIdentity(
  firstEndpoint: FirstEndpoint,
  position: number,
): Record<'ipei' | 'rfpi' | 'serial', string> {
  const room = numberOf(firstEndpoint).toString(16).padStart(8, '0');
  return {
    ipei: `${room}a${position}`,
    rfpi: `${room}b${position}`,
    serial: String(4e9 + position * 1e8 + numberOf(firstEndpoint)),
  };
}
