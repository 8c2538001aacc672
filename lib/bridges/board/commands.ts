import { earliestArrival, type Actor } from '../../client';
import { asSscError, invalid, quote, SscError, type ErrorCode } from '../../protocol/errors';
import { NOWHERE, placeOf, tidyName, TOO_LATE } from '../../site';
import type { DeviceView, Place, Problem, SiteAccess, SiteDeviceInfo } from '../../site';
import { ACTIONS, type Action, type DeviceAction, type TeamAction } from './wire';

const ALL_ACTIONS = [...ACTIONS.control, ...ACTIONS.service];

/** What became of a command. What it did not name, or named wrongly, is null. */
export interface Outcome {
  action: Action | null;
  by: Actor;
  place: Place;
  /** As it was before the command. */
  problem: Problem | null;
  device: SiteDeviceInfo | null;
  channel: number | null;
  bay: number | null;
  failure: { code: ErrorCode; message: string; heldBy?: string[] } | null;
}

export function isTeamAction(action: string | null): action is TeamAction {
  return ACTIONS.service.some((each) => each === action);
}

function actionIn(query: URLSearchParams): Action {
  const given = query.get('action') ?? '';
  const action = ALL_ACTIONS.find((each) => each === given);
  if (action) return action;
  throw invalid(`The action must be one of ${ALL_ACTIONS.join(', ')}, not ${quote(given)}.`);
}

function deviceIn(query: URLSearchParams, site: SiteAccess): DeviceView {
  const name = query.get('device') ?? '';
  const view = site.device(site.idOf(name) ?? name);
  if (view) return view;
  throw new SscError('SSC_NO_DEVICE', `The board has no device ${quote(name)}.`);
}

function unitIn(query: URLSearchParams, noun: 'channel' | 'bay', count: number): number | null {
  const given = query.get(noun);
  if (given === null) return null;
  if (/^[1-9]$/.test(given) && Number(given) <= count) return Number(given);
  throw invalid(`The device has no ${noun} ${quote(given)}.`);
}

/** The page gives the time of a click by the server's wall clock. One that is not a time counts as late. */
function issuedAt(query: URLSearchParams): number {
  const age = Math.abs(Date.now() - Number(query.get('at') ?? Date.now()));
  return Number.isNaN(age) ? -Infinity : Math.min(earliestArrival(), performance.now() - age);
}

async function actForTeam(
  site: SiteAccess,
  action: TeamAction,
  query: URLSearchParams,
  outcome: Outcome,
): Promise<void> {
  const { by } = outcome;
  const note = query.get('note');
  if (by.name === null && (action === 'acknowledge' || action === 'pause'))
    throw invalid('Give your name, so that the others know whom to ask.');
  if (action === 'pause' || action === 'resume') {
    const roomId = query.get('room') ?? '';
    outcome.place = placeOf(site.room({ id: roomId }) ?? NOWHERE);
    return site.execute({ action, target: { roomId }, until: query.get('until'), note, by });
  }
  const problem = query.get('problem') ?? '';
  outcome.problem = site.problems().find(({ id }) => id === problem) ?? null;
  outcome.place = placeOf(outcome.problem ?? NOWHERE);
  return site.execute({ action, target: { problem }, note, by });
}

async function actOnDevice(
  site: SiteAccess,
  action: DeviceAction,
  query: URLSearchParams,
  outcome: Outcome,
): Promise<void> {
  const origin = { by: outcome.by, issuedAt: issuedAt(query) };
  const { device, channels, bays } = deviceIn(query, site);
  const { id, name, host, port, model, product, serial, firmware, room, building } = device;
  outcome.device = { id, name, host, port, model, product, serial, firmware, room, building };
  outcome.place = placeOf(device);
  const channel = (outcome.channel = unitIn(query, 'channel', channels.length));
  const bay = (outcome.bay = unitIn(query, 'bay', bays.length));
  if (action === 'identify')
    return site.execute({ action, target: { device: id, unit: channel ?? bay ?? undefined }, ...origin });
  if (channel === null) throw invalid('The command must name a channel.');
  const { payload } = await site.execute({ action, target: { device: id, channel }, ...origin });
  const [miss] = payload.unconfirmed;
  if (miss?.code === TOO_LATE.code) throw TOO_LATE;
  if (miss) throw new SscError(miss.code, miss.message);
}

/** Carries out a command within the site's scope. It never rejects. */
export async function carryOut(
  site: SiteAccess,
  query: URLSearchParams,
  { login, client }: { login: string | null; client: string | null },
): Promise<Outcome> {
  // The site bounds the name of these actions. No other takes a typed one.
  const typed = isTeamAction(query.get('action')) ? tidyName(query.get('name') ?? '') : '';
  const outcome: Outcome = {
    action: null,
    by: { source: 'board', name: login ?? (typed || null), client },
    place: NOWHERE,
    problem: null,
    device: null,
    channel: null,
    bay: null,
    failure: null,
  };
  try {
    const action = (outcome.action = actionIn(query));
    if (isTeamAction(action)) await actForTeam(site, action, query, outcome);
    else await actOnDevice(site, action, query, outcome);
  } catch (error) {
    const { code, message } =
      error === TOO_LATE
        ? invalid('The command took too long to arrive, so nothing was sent.')
        : asSscError(error);
    const { device, channel } = outcome;
    outcome.failure = { code, message };
    if (code === 'SSC_HELD' && device && channel !== null)
      outcome.failure.heldBy = site.device(device.id)?.channels[channel - 1]?.heldBy ?? [];
  }
  return outcome;
}
