import type { SiteAccess } from './access';
import type { SiteChange } from './model/change-feed';
import { transmitterEvents, type TransmitterEvent } from './transmitters/events';
import type { TransmitterInfo } from './model/snapshots';

export interface TransmitterNews extends TransmitterEvent {
  readonly payload: TransmitterInfo;
  readonly previous: TransmitterInfo | null;
}

const UNSEEN = { late: true, seenToLeave: false };

/** Turns the changes of a site into one node's transmitter events. */
export class TransmitterFeed {
  private readonly told = new Map<string, TransmitterInfo>();

  /** The records are shared, so copy them before handing them on. */
  take(site: SiteAccess, change: SiteChange): TransmitterNews[] {
    const all = change.everything ? site.transmitters().map(({ ipei }) => ipei) : [];
    return [...new Set([...all, ...change.transmitters.keys()])].flatMap((ipei) => {
      const payload = site.transmitter(ipei);
      if (!payload) this.told.delete(ipei);
      if (!payload || !site.isSettled(ipei)) return [];
      const previous = this.told.get(ipei);
      this.told.set(ipei, payload);
      const events = transmitterEvents(previous, payload, change.transmitters.get(ipei) ?? UNSEEN);
      return events.map((event) => ({ ...event, payload, previous: previous ?? null }));
    });
  }
}
