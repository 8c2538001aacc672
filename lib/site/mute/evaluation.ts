// The one judgement of whether something is muted. Reports, statuses, problems and the board all show its result.
import { SscError } from '../../protocol/errors';
import { hasRoom, type Place, type RoomPlace } from '../config/place';
import type { Scope } from '../config/scope';
import { holdsOn, isLinked, isMuted, mayBeReceiver, neverAnswered } from '../model/device';
import type { Channel, Device } from '../model/device';
import type { Hold, MuteResult, Selection, Unconfirmed } from '../model/entities';
import type { SiteModel } from '../model/model';
import { maySelect, selects, selectsHeld, selectsRoom } from './claims';

export type Verdict = 'confirmed' | 'pending' | SscError;
/** The channels that a command or a hold has reached, by receiver. */
export type Reached = ReadonlyMap<Device, readonly Channel[]>;

export interface MuteTarget {
  readonly muted: boolean;
  readonly scope: Scope;
  readonly selections: readonly Selection[];
  readonly trustStandby: boolean;
}

export const NO_RECEIVER = new SscError(
  'SSC_NO_DEVICE',
  'The site has no such receiver or channel. Check the rooms, and what the message names.',
);
const UNREADABLE = new SscError(
  'SSC_NO_DEVICE',
  "An entry of the site's hosts or devices cannot be read, and may be a receiver. The site's form says why.",
);
const DUPLICATE = new SscError(
  'SSC_WRONG_DEVICE',
  'It gives the serial of another unit, so it cannot be told from that one. Mute it by hand.',
);
const LIVE_AGAIN = new SscError('SSC_NOT_APPLIED', 'It was not muted any more when the report was made.');
const UNANSWERED = new SscError('SSC_TIMEOUT', 'It had not answered when the report was made.');
const CONTESTED = new SscError(
  'SSC_NOT_APPLIED',
  'Something keeps unmuting it. Look for another controller.',
);
const NOT_RUNNING = new SscError(
  'SSC_CLOSED',
  'Its site is not running. Check the site, and make a full deploy.',
);
const WHOLE_DEVICE = new Set(['SSC_TIMEOUT', 'SSC_WRONG_DEVICE', 'SSC_CLOSED', 'SSC_BUSY']);

/** Why nothing can be confirmed of a device that does not answer, or has no connection. */
export function silenceOf(device: Device): SscError {
  if (device.duplicateSerial !== null) return DUPLICATE;
  if (device.monitoring === 'off' && !neverAnswered(device)) return NOT_RUNNING;
  const advice = device.silence ?? 'It is expected, but has never answered. Check that it is connected.';
  return new SscError('SSC_TIMEOUT', `No answer. ${advice}`);
}

/** Whether a channel is silent now. `failure` is why the mute in question was not confirmed, if it was not. */
export function judgeMute(channel: Channel, failure: SscError | undefined, now: number): Verdict {
  if (channel.device.silence !== null) return silenceOf(channel.device);
  if (failure) return failure;
  if (now < channel.contestedUntil) return CONTESTED;
  return isMuted(channel) === true || isLinked(channel) === false ? 'confirmed' : 'pending';
}

/** Whether a device may be a receiver, and its channels or its room are not known. */
export function isUnplaced(device: Device): boolean {
  return mayBeReceiver(device) && (neverAnswered(device) || device.room === null);
}

export function isUncertain(scope: Scope, selection: Selection, device: Device): boolean {
  return maySelect(scope, selection, device) && (neverAnswered(device) || !selects(scope, selection, device));
}

/** What a report says of a channel whose verdict it cannot wait for. */
function whyPending({ device, command }: Channel): SscError {
  if (device.monitoring === 'off') return NOT_RUNNING;
  return command?.muted && command.state === 'unanswered' ? UNANSWERED : LIVE_AGAIN;
}

/** Sums up the verdicts on channels. A cause that concerns a whole receiver is listed once. */
export function tally(
  { muted, trustStandby }: Pick<MuteTarget, 'muted' | 'trustStandby'>,
  reached: Reached,
  verdictOn: (channel: Channel) => Verdict,
): MuteResult {
  const result: MuteResult = {
    muted,
    ok: true,
    confirmed: 0,
    unconfirmed: [],
    pending: [],
    assumed: [],
    leftMuted: [],
  };
  for (const [device, channels] of reached) {
    let failures: (Unconfirmed & { channel: Channel })[] | undefined;
    for (const channel of channels) {
      const verdict = verdictOn(channel);
      if (verdict === 'confirmed') result.confirmed++;
      else if (verdict !== 'pending') (failures ??= []).push({ device, channel, failure: verdict });
      else result.pending.push({ device, channel, failure: whyPending(channel) });
    }
    const first = failures?.[0]?.failure;
    if (!failures || !first) continue;
    const allAlike = failures.every(({ failure }) => failure.code === first.code);
    const asleep = device.standby && device.wake === null && allAlike && first.code === 'SSC_TIMEOUT';
    if (trustStandby && asleep) result.assumed.push(device);
    else if (allAlike && failures.length === device.channels.length && WHOLE_DEVICE.has(first.code))
      result.unconfirmed.push({ device, channel: null, failure: first });
    else result.unconfirmed.push(...failures);
  }
  result.ok = result.unconfirmed.length === 0;
  return result;
}

/** Each target answers for itself, so this lists the rooms and devices for which no receiver was reached. */
function emptyTargets(
  { scope, selections }: MuteTarget,
  reached: Reached,
  uncertain: readonly Device[],
): Unconfirmed[] {
  const rooms: RoomPlace[] = [];
  const addRoom = (place: Place) => hasRoom(place) && rooms.push(place);
  uncertain.forEach(addRoom);
  for (const [device, channels] of reached) {
    addRoom(device);
    for (const { held } of channels) held?.rooms.forEach(addRoom);
  }
  const isServed = (selection: Selection) => {
    if (selection.room !== null) return rooms.some((room) => selectsRoom(scope, selection, room));
    if (uncertain.some((device) => maySelect(scope, selection, device))) return true;
    for (const channels of reached.values())
      if (channels.some((channel) => selectsHeld(scope, selection, channel))) return true;
    return false;
  };
  const names = selections.flatMap((selection) => {
    if (selection.room === null && selection.device === null && !scope.isWholeSite)
      return scope.unmatched(rooms);
    return isServed(selection) ? [] : [selection.room];
  });
  return names.map((room) => ({ device: null, channel: null, room, failure: NO_RECEIVER }));
}

/** The verdicts on what was reached, and all that the target may mean besides. `unplaced` are by `isUnplaced`. */
export function evaluateMute(
  model: Pick<SiteModel, 'config' | 'searched'>,
  target: MuteTarget,
  reached: Reached,
  unplaced: readonly Device[],
  verdictOn: (channel: Channel) => Verdict,
): MuteResult {
  const { scope, selections } = target;
  const result = tally(target, reached, verdictOn);
  const { unconfirmed, pending } = result;
  const uncertain = unplaced.filter(
    (device) => !reached.has(device) && selections.some((selection) => isUncertain(scope, selection, device)),
  );
  for (const device of uncertain)
    (device.presence === 'connecting' ? pending : unconfirmed).push({
      device,
      channel: null,
      failure: silenceOf(device),
    });
  const mayYetBeFound = !model.searched || uncertain.some(({ presence }) => presence === 'connecting');
  (mayYetBeFound ? pending : unconfirmed).push(...emptyTargets(target, reached, uncertain));
  for (const { line, room, building } of model.config.unread) {
    const mayMean = (selection: Selection) =>
      selection.device === null && (room === null || selectsRoom(scope, selection, { room, building }));
    if (selections.some(mayMean))
      unconfirmed.push({ device: null, channel: null, room, building, line, failure: UNREADABLE });
  }
  result.ok = unconfirmed.length > 0 ? false : pending.length > 0 || !model.searched ? null : true;
  return result;
}

/** How each hold stands. One pass over the devices serves all, because each room may have its own. */
export function evaluateHolds(model: SiteModel, now: number): Map<Hold, MuteResult> {
  const reached = new Map(Array.from(model.holds.keys(), (id) => [id, new Map<Device, Channel[]>()]));
  const unplaced: Device[] = [];
  for (const device of model.holds.size > 0 ? model.devices.values() : []) {
    if (isUnplaced(device)) unplaced.push(device);
    for (const channel of device.channels) {
      for (const id of holdsOn(channel)) {
        const receivers = reached.get(id);
        receivers?.set(device, [...(receivers.get(device) ?? []), channel]);
      }
    }
  }
  const verdictOn = (channel: Channel) =>
    judgeMute(channel, channel.command?.muted ? channel.command.failure : undefined, now);
  return new Map(
    Array.from(model.holds.values(), (hold) => {
      const {
        id,
        scope,
        claims,
        settings: { trustStandby },
      } = hold;
      const target = {
        muted: true,
        scope,
        selections: claims.map(({ selection }) => selection),
        trustStandby,
      };
      return [hold, evaluateMute(model, target, reached.get(id) ?? new Map(), unplaced, verdictOn)];
    }),
  );
}
