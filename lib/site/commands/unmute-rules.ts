// The only two reasons for which a site refuses an unmute, whichever node or bridge asks. No I/O.
import { printable, SscError } from '../../protocol/errors';
import type { Channel } from '../model/device';
import type { SiteModel } from '../model/model';
import { holdNamesOn } from '../model/snapshots';

export const MAX_COMMAND_AGE_MS = 5000;

export const TOO_LATE = new SscError(
  'SSC_BLOCKED',
  'Delayed or retained messages never unmute, so it stays muted. Send false again to unmute it.',
);

/** Whether a command is recent, and no deploy has come since. `queuedMs` allows for its time in a device's queue. */
export function isTimely({ deployedAt }: SiteModel, issuedAt: number, queuedMs = 0): boolean {
  return issuedAt >= deployedAt && performance.now() - issuedAt <= MAX_COMMAND_AGE_MS + queuedMs;
}

/** Why the channel must not be unmuted, if it is held. */
export function heldError(model: SiteModel, channel: Channel): SscError | undefined {
  const names = holdNamesOn(model, channel).map((name) => `"${printable(name)}"`);
  if (names.length === 0) return undefined;
  const text = `It is held muted by ${names.join(' and ')}, so nothing was sent. Send false to that node, or press End hold in the site's form.`;
  return new SscError('SSC_HELD', text, channel.device.catalogue.control('mute', channel.number)?.address);
}
