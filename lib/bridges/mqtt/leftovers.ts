import { isRecord } from '../../protocol/value';
import { presence, topicId, type Topics } from './topics';

/** Long enough for the retained messages to arrive, and for another node with our prefix to make itself known. */
const WAIT_MS = 2000;
/** More than a site has devices. */
const MAX_CANDIDATES = 5000;
const MAX_ID_LENGTH = 100;
const MAX_UNIT_BYTES = 4096;
/** The first channel or bay, which every device has, and fields that this package has always given it. */
const FIRST_UNITS: Readonly<Record<string, readonly string[]>> = {
  rx1: ['channel', 'linked', 'muted', 'ipei'],
  bay1: ['bay', 'occupied', 'ipei'],
};

export interface LeftoverHost {
  /** False while the site's devices are not all known, or another node has our prefix. */
  mayJudge(): boolean;
  /** Whether the publisher keeps this id's topics up to date. */
  knows(id: string): boolean;
  /** Asks for the retained messages of these topics, which then come to `heard`. */
  fetch(topics: string[]): void;
  withdraw(statusTopic: string): void;
}

function hasFields(payload: Buffer, fields: readonly string[]): boolean {
  try {
    const unit: unknown = payload.length <= MAX_UNIT_BYTES && JSON.parse(payload.toString());
    return isRecord(unit) && fields.every((field) => field in unit);
  } catch {
    return false;
  }
}

/**
 * Withdraws the `online` of devices that an earlier node or flow has left under our prefix, since our own `online`
 * would vouch for them. Other products may use the prefix too, so a status counts as a device's only if a channel
 * or bay in this package's format is retained beside it.
 */
export class Leftovers {
  /** Ids that are said to be online, and are not among our devices. */
  private readonly candidates = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly topics: Topics,
    private readonly host: LeftoverHost,
  ) {}

  /** For a new connection, and for the end of a clash. */
  checkSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.check(), WAIT_MS);
  }

  heard(id: string, leaf: string, payload: Buffer): void {
    const { candidates, host } = this;
    if (leaf === 'status') {
      const mayBeDevice = id.length <= MAX_ID_LENGTH && id === topicId(id) && !host.knows(id);
      if (!mayBeDevice || !payload.equals(Buffer.from(presence(true)))) candidates.delete(id);
      else if (candidates.size < MAX_CANDIDATES) candidates.add(id);
      return;
    }
    const fields = Object.hasOwn(FIRST_UNITS, leaf) ? FIRST_UNITS[leaf] : undefined;
    if (!fields || !candidates.has(id) || !host.mayJudge() || !hasFields(payload, fields)) return;
    candidates.delete(id);
    if (!host.knows(id)) host.withdraw(this.topics.of(id, 'status'));
  }

  /** For a lost connection too, since the next one brings the retained messages anew. */
  stop(): void {
    clearTimeout(this.timer);
    this.candidates.clear();
  }

  private check(): void {
    if (!this.host.mayJudge()) {
      this.checkSoon();
      return;
    }
    for (const id of this.candidates) {
      if (this.host.knows(id)) this.candidates.delete(id);
      else this.host.fetch(Object.keys(FIRST_UNITS).map((leaf) => this.topics.of(id, leaf)));
    }
  }
}
