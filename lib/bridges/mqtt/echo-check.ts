// A broker acknowledges a message even if its access list or its size limit drops it. Only a message that comes
// back on our own subscription is known to have been published. No I/O.
import { printable } from '../../protocol/errors';
import { MAX_PACKET_BYTES } from './packet-limit';

// Time is counted in answered pings, so that a stall of the network or of either process never looks like a loss.
const MISSING_AFTER_PINGS = 3;
const RETRY_AFTER_PINGS = 5;
const PROBE_AFTER_PINGS = 10;

export interface EchoHost {
  /** Publishes a message, without telling `expect`. */
  send(topic: string, payload: string, retain: boolean): void;
  warn(text: string): void;
  /** A missing message has got through, so whatever else was dropped may get through now. */
  recovered(): void;
}

function isEcho(received: Buffer, sent: string): boolean {
  const mayBeCut = received.length > MAX_PACKET_BYTES / 2;
  return received.equals(Buffer.from(sent).subarray(0, mayBeCut ? received.length : undefined));
}

/** Checks that the retained messages of one connection come back, and repeats those that do not. */
export class EchoCheck {
  private readonly awaited = new Map<string, { readonly payload: string; pings: number }>();
  private hasHeardOwn = false;
  /** The lists that the broker is known to have, and to let us read. */
  private readonly retainedLists = new Set<string>();
  private pingsUntilRetry = RETRY_AFTER_PINGS;
  private retries = 0;
  /** The probe is repeated only once it has come back, because an access list need not allow its topic. */
  private pingsUntilProbe = Infinity;

  constructor(
    private readonly listTopics: readonly string[],
    /** A message that is not retained. Repeating it reveals an access list that changes while we are connected. */
    private readonly probe: { readonly topic: string; readonly payload: string },
    private readonly host: EchoHost,
  ) {}

  get result(): 'pending' | 'confirmed' | 'missing' {
    if (this.missing().length > 0) return 'missing';
    return this.hasHeardOwn ? 'confirmed' : 'pending';
  }

  /** A newer message takes the place of an older one, and is as overdue as that was. */
  expect(topic: string, payload: string): void {
    this.awaited.set(topic, { payload, pings: this.awaited.get(topic)?.pings ?? 0 });
  }

  heard(topic: string, payload: Buffer, retained: boolean): void {
    if (payload.length === 0) this.retainedLists.delete(topic);
    else if (this.listTopics.includes(topic)) this.retainedLists.add(topic);
    if (topic === this.probe.topic && isEcho(payload, this.probe.payload))
      this.pingsUntilProbe = PROBE_AFTER_PINGS;
    const awaited = this.awaited.get(topic);
    if (retained || !awaited) return;
    const wasMissing = awaited.pings >= MISSING_AFTER_PINGS;
    if (isEcho(payload, awaited.payload)) {
      this.awaited.delete(topic);
      this.hasHeardOwn = true;
      if (wasMissing) this.host.recovered();
    } else if (!wasMissing) {
      // The echo of an older message shows that a topic which changes all the time gets through.
      awaited.pings = 0;
    }
  }

  pingAnswered(): void {
    for (const awaited of this.awaited.values()) awaited.pings++;
    if (--this.pingsUntilProbe === 0) {
      this.expect(this.probe.topic, this.probe.payload);
      this.host.send(this.probe.topic, this.probe.payload, false);
    }
    const missing = this.missing();
    // One message at a time is tried again, and they take turns.
    const [topic, payload] = missing[this.retries % missing.length] ?? [];
    if (topic === undefined || payload === undefined) return;
    this.host.warn(
      `What this node publishes does not come back from the broker, as on ${printable(topic, 300)}. ` +
        "Let it write and read its topics in the broker's access list, and check the broker's limit on message size.",
    );
    // An outdated list, such as an empty one, must not pass for the present one.
    for (const [each] of missing) if (this.retainedLists.delete(each)) this.host.send(each, '', true);
    if (--this.pingsUntilRetry > 0) return;
    this.pingsUntilRetry = RETRY_AFTER_PINGS;
    this.retries++;
    this.host.send(topic, payload, topic !== this.probe.topic);
  }

  private missing(): [topic: string, payload: string][] {
    return [...this.awaited]
      .filter(([, { pings }]) => pings >= MISSING_AFTER_PINGS)
      .map(([topic, { payload }]) => [topic, payload]);
  }
}
