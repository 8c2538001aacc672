// What may be written to the devices of whole rooms. A mistake there would reach all of them at once. No I/O.
import { catalogueFor, isDisruptive, methodsAt } from '../../catalogue';
import { standbyIn, type Assignment, type Written } from '../../client';
import { SscError } from '../../protocol/errors';
import type { DeviceView, SiteView } from '../site-view';

const FOR_ONE_DEVICE =
  'Network settings, resets, pairing and the like are never sent to rooms, so nothing was sent. Choose a single device in the node.';

function reasonToStayAwake(site: SiteView, view: DeviceView): string | undefined {
  if (view.state === 'standby') return 'It is in standby already';
  const awake = site
    .roommatesOf(view.device.id)
    .flatMap((id) => site.device(id) ?? [])
    .filter(({ state }) => state !== 'standby');
  const inRoom = awake.flatMap(({ channels }) => channels);
  if (inRoom.some(({ linked }) => linked)) return 'A microphone in its room is switched on';
  if (view.channels.some(({ heldBy }) => heldBy.length > 0)) return 'An alarm holds it muted';
  if (inRoom.some(({ linked }) => linked === null) || awake.some(({ device }) => device.model === null))
    return 'It is not known whether its room is in use';
  return undefined;
}

/** The outcome of a write that asks only for the standby in which the receiver already is. Else undefined. */
export function standbyInForce(
  site: SiteView,
  id: string,
  assignments: readonly Assignment[],
): Written | undefined {
  if (site.stateOf(id) !== 'standby' || !assignments.every((each) => standbyIn(each) === true))
    return undefined;
  const standby = catalogueFor(site.device(id)?.device.model ?? 'unknown').control('standby');
  if (!standby) return undefined;
  const values = new Map([[standby.address, true]]);
  return { values, requested: values, adapted: false, expanded: false, failures: [] };
}

/** Throws `SSC_BLOCKED` for a write that would interrupt service, except for the standby of an idle receiver. */
export function checkRoomWrite(site: SiteView, id: string, assignments: readonly Assignment[]): void {
  const view = site.device(id);
  if (!view) throw new SscError('SSC_NO_DEVICE', 'It has left these rooms, so nothing was sent.');
  const catalogue = catalogueFor(view.device.model ?? 'unknown');
  const standby = catalogue.control('standby')?.method;
  for (const [address, value] of assignments) {
    const methods = methodsAt(catalogue, address).filter(({ access }) => access !== 'r');
    const isBlocked =
      methods.length === 0
        ? isDisruptive(address)
        : methods.some((each) => each !== standby && (each.disruptive || each.setting === 'network'));
    if (isBlocked) throw new SscError('SSC_BLOCKED', FOR_ONE_DEVICE, address);
    if (!standby || !methods.includes(standby) || standbyIn([standby.address, value]) === false) continue;
    const reason = reasonToStayAwake(site, view);
    if (reason) throw new SscError('SSC_BLOCKED', `${reason}, so no standby was sent.`, address);
  }
}
