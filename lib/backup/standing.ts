// Whether a device that could replace another is a spare, or is needed where it is. No I/O.
import { invalid, printable, quote } from '../protocol/errors';
import { hasRoom, isSamePlace, roomId, type DeviceView, type Site } from '../site';

export interface Standing {
  /** A microphone of its own is linked or in a charger. For a charger: it holds one. */
  readonly inService: boolean;
  /** Nothing says that it serves a room, so it may be suggested. */
  readonly looksSpare: boolean;
}

export const hasAddressOf = ({ device: a }: DeviceView, { device: b }: DeviceView) =>
  a.host === b.host && a.port === b.port;

const isInService = ({ channels, bays }: DeviceView) =>
  channels.some(({ linked, docked }) => linked === true || docked === true) ||
  bays.some(({ transmitter }) => transmitter !== null);

/** A location alone does not tell, since a spare keeps the one that it last had. */
function belongsToRoom(site: Site, old: DeviceView, view: DeviceView): boolean {
  if (hasAddressOf(view, old) && isSamePlace(view, old)) return false;
  const neighbours = hasRoom(view) ? (site.view.room({ id: roomId(view) })?.devices ?? []) : [];
  return (
    view.line !== null ||
    neighbours.some(({ device }) => ![old, view].some((own) => own.device.id === device.id))
  );
}

export function standingOf(site: Site, old: DeviceView, view: DeviceView): Standing {
  const inService = isInService(view);
  // A battery level is known only of a microphone that the site has seen at work.
  const hadMicrophones = view.channels.some(({ transmitter }) => (transmitter?.battery ?? null) !== null);
  return { inService, looksSpare: !inService && !hadMicrophones && !belongsToRoom(site, old, view) };
}

/**
 * Throws if a device in service would be taken without a confirmation. A request that says nothing of one may be from
 * a script whose spare has its microphones already, so it is refused only if the device also belongs to a room.
 */
export function checkConfirmed(
  site: Site,
  old: DeviceView,
  view: DeviceView,
  confirmed: boolean | undefined,
): void {
  if (confirmed === true || !isInService(view)) return;
  if (confirmed === undefined && !belongsToRoom(site, old, view)) return;
  const where = view.room === null ? '' : ` in ${quote(view.room)}`;
  throw invalid(
    `${printable(view.device.name)} is in service${where}, so nothing was changed. To take it all the same, press Look again and confirm that, or send "confirmed": true.`,
  );
}
