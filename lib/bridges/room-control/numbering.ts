// Which number of a room means which channel of which receiver. No I/O.
import { catalogueFor } from '../../catalogue';
import { printable } from '../../protocol/errors';
import type { DeviceSnapshot } from '../../site';

/** A receiver's place in its room, and how many numbers go with it. */
export type Place = readonly [id: string, numbers: number];

export interface Slot {
  readonly device: string;
  readonly channel: number;
}

export interface Numbering {
  /** Why the room cannot be served at all. It then has no receivers and no slots. */
  readonly obstacle?: string;
  /** The ids of its receivers, and of listed devices that have never answered and so may be receivers. */
  readonly receivers: readonly string[];
  /** Number 1 comes first. A gap is a channel that the replacement of a receiver lacks. */
  readonly slots: readonly (Slot | undefined)[];
  /** Why nothing is known of the numbers after the slots. */
  readonly doubt?: string;
  /** What to remember, so that the numbers survive a replacement. */
  readonly places: readonly Place[];
}

const nameOf = ({ device }: DeviceSnapshot) => printable(device.name);
const catalogueOf = ({ device }: DeviceSnapshot) => catalogueFor(device.model ?? 'unknown');
const hasAnswered = ({ device }: DeviceSnapshot) => device.model !== null;

export function unserved(obstacle: string): Numbering {
  return { obstacle, receivers: [], slots: [], places: [] };
}

/** A unit that another has pushed off its address stays in the site until it is replaced or forgotten. */
function isSuperseded({ device, line, state }: DeviceSnapshot, all: readonly DeviceSnapshot[]): boolean {
  const hasItsAddress = (other: DeviceSnapshot) =>
    (other.line !== null || other.state === 'online') &&
    other.device.host === device.host &&
    other.device.port === device.port;
  return line === null && state !== 'online' && all.some(hasItsAddress);
}

/** Whether each receiver is in its old place, or in the place of one that has gone. */
function keepsPlaces(ids: readonly string[], before: readonly Place[]): boolean {
  return (
    ids.length === before.length && before.every(([id], index) => ids[index] === id || !ids.includes(id))
  );
}

/** `devices` are in the order of the site's list. `before` are the places as last worked out. */
export function numberRoom(devices: readonly DeviceSnapshot[], before: readonly Place[]): Numbering {
  const units = devices.filter(
    (each) => catalogueOf(each).kind !== 'charger' && !isSuperseded(each, devices),
  );
  if (units.length === 0) return unserved('The room has no receiver.');
  const unlisted = units.find(({ line }) => line === null);
  if (unlisted && units.length > 1) {
    return unserved(
      `The room has several receivers, so their order must be given. Add ${nameOf(unlisted)} to the site's devices, or replace or forget a receiver that has gone.`,
    );
  }

  const receivers = units.map(({ device }) => device.id);
  const inherited = keepsPlaces(receivers, before) ? before : [];
  const slots: (Slot | undefined)[] = [];
  const places: Place[] = [];
  for (const [index, unit] of units.entries()) {
    const { device } = unit;
    const channelCount = catalogueOf(unit).channels;
    if (!hasAnswered(unit)) {
      const doubt = `${nameOf(unit)} has never answered, so the numbers from ${slots.length + 1} on are not known. Connect it, or take it out of the site's devices.`;
      return { receivers, slots, doubt, places: before };
    }
    // The last receiver has nobody to displace, so it always has a number for each channel.
    const numbers = (index < units.length - 1 ? inherited[index]?.[1] : undefined) ?? channelCount;
    for (let channel = 1; channel <= numbers; channel++)
      slots.push(channel <= channelCount ? { device: device.id, channel } : undefined);
    places.push([device.id, numbers]);
  }
  return { receivers, slots, places };
}
