import type { Change } from '../model/change-feed';
import type { TransmitterInfo } from '../model/snapshots';

export const TRANSMITTER_EVENTS = ['initial', 'docked', 'taken', 'paired', 'update'] as const;

export interface TransmitterEvent {
  readonly event: (typeof TRANSMITTER_EVENTS)[number];
  readonly late: boolean;
}

const channelOf = ({ receiver }: TransmitterInfo) =>
  `${receiver?.device.id ?? ''}/${receiver?.channel ?? ''}`;

/** The events that one change of a transmitter stands for. No I/O. */
export function transmitterEvents(change: Change<'transmitter'>): TransmitterEvent[] {
  const { before: previous, after: next, late, seenToLeave } = change;
  if (!next) return [];
  if (!previous) return [{ event: 'initial', late: false }];
  const events: TransmitterEvent[] = [];
  const paired = channelOf(previous) !== channelOf(next);
  // A transmitter can fall to a channel that paired it long ago. Only a link shows that it was paired just now.
  const pairedLate = late || (paired && next.receiver !== null && next.state !== 'in-use');
  if (!previous.docked && next.docked) events.push({ event: 'docked', late });
  if (previous.docked && !next.docked) events.push({ event: 'taken', late: !seenToLeave });
  if (paired) events.push({ event: 'paired', late: pairedLate });
  return events.length > 0 ? events : [{ event: 'update', late }];
}
