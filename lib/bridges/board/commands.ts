import { asSscError, invalid, quote, SscError, type ErrorCode } from '../../protocol/errors';
import type { DeviceView, MemberInfo, SiteAccess } from '../../site';
import { ACTIONS, type Action } from './wire';

/** A click that was stuck in a browser or a network for longer must not open a microphone. */
const MAX_UNMUTE_AGE_MS = 5000;

/** What became of a command. What it did not name, or named wrongly, is null. */
export interface Outcome {
  action: Action | null;
  device: MemberInfo | null;
  channel: number | null;
  bay: number | null;
  failure: { code: ErrorCode; message: string; heldBy?: string[] } | null;
}

function actionIn(query: URLSearchParams): Action {
  const given = query.get('action') ?? '';
  const action = ACTIONS.find((each) => each === given);
  if (action) return action;
  throw invalid(`The action must be one of ${ACTIONS.join(', ')}, not ${quote(given)}.`);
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

function checkAge(query: URLSearchParams): void {
  const at = query.get('at');
  if (at === null || Math.abs(Date.now() - Number(at)) <= MAX_UNMUTE_AGE_MS) return;
  throw invalid('The command took too long to arrive, so nothing was sent.');
}

async function perform(site: SiteAccess, query: URLSearchParams, outcome: Outcome): Promise<void> {
  const action = (outcome.action = actionIn(query));
  const { device, channels, bays } = deviceIn(query, site);
  const { id, name, host, port, model, product, serial, firmware, room } = device;
  outcome.device = { id, name, host, port, model, product, serial, firmware, room };
  const channel = (outcome.channel = unitIn(query, 'channel', channels.length));
  const bay = (outcome.bay = unitIn(query, 'bay', bays.length));
  if (action === 'identify') return site.identify(id, channel ?? bay ?? undefined);
  if (channel === null) throw invalid('The command must name a channel.');
  if (action === 'unmute') checkAge(query);
  return new Promise((resolve, reject) => {
    site.mute({ device: id, channel }, action === 'mute', ({ payload }) => {
      const [miss] = payload.unconfirmed;
      if (miss) reject(new SscError(miss.code, miss.message));
      else resolve();
    });
  });
}

/** Carries out a command within the site's scope. It never rejects. */
export async function carryOut(site: SiteAccess, query: URLSearchParams): Promise<Outcome> {
  const outcome: Outcome = { action: null, device: null, channel: null, bay: null, failure: null };
  try {
    await perform(site, query, outcome);
  } catch (error) {
    const { code, message } = asSscError(error);
    const { device, channel } = outcome;
    outcome.failure = { code, message };
    if (code === 'SSC_HELD' && device && channel !== null)
      outcome.failure.heldBy = site.device(device.id)?.channels[channel - 1]?.heldBy ?? [];
  }
  return outcome;
}
