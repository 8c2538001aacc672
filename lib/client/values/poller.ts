import { IDENTITY } from '../../protocol/osc';
import { Call, MY_TURN, type Task } from '../requests/call';
import type { CachedValue } from './cached-value';
import type { ValueStore } from './value-store';

const BEATS_PER_POLL = 2;
/** A value is read after this many heartbeats without news of it. A renewal that sends the values comes sooner. */
const BEATS_UNHEARD = { least: 10, most: 12 };

function readOf(address: string, routine: boolean, alone = false): Call {
  const call = new Call('read', address);
  call.routine = routine;
  call.alone = alone;
  return call;
}

/** Polls the values that subscriptions may fail to deliver. Its heartbeat also shows that the device is alive. */
export class Poller {
  // The interval is random, so that many devices are not polled at the same moment.
  private readonly patience =
    BEATS_UNHEARD.least + Math.floor(Math.random() * (BEATS_UNHEARD.most - BEATS_UNHEARD.least + 1));
  private beats = this.patience;
  private heartbeatDue = false;

  constructor(
    private readonly store: ValueStore,
    private readonly heartbeat: () => readonly string[],
  ) {}

  get hasWork(): boolean {
    if (this.heartbeatDue) return true;
    for (const entry of this.store.entries.values()) if (entry.read !== 'no') return true;
    return false;
  }

  beat(): void {
    this.beats++;
    this.heartbeatDue = true;
    for (const entry of this.store.entries.values()) {
      entry.beatsUnheard++;
      if (entry.read === 'no' && entry.availability === 'available' && this.isDue(entry))
        entry.read = 'routine';
    }
  }

  *work(): Task<void> {
    yield MY_TURN;
    if (!this.hasWork) return;
    // The serial is read first in every poll. If it has changed, the other values belong to another device.
    const identity = this.heartbeat().filter((address) => this.heartbeatDue || address === IDENTITY.serial);
    const calls = identity.map((address) => readOf(address, true));
    this.heartbeatDue = false;
    for (const entry of this.store.entries.values()) {
      if (entry.read === 'no') continue;
      // A method that may answer under another address is read alone, or its answer could be taken for another
      // method's.
      calls.push(readOf(entry.address, entry.read === 'routine', entry.method?.answersAs !== undefined));
      entry.read = 'no';
    }
    yield calls;
  }

  private isDue({ method, value, answer, subscription, beatsUnheard }: CachedValue): boolean {
    if (method?.constant && value !== undefined) return false;
    if (beatsUnheard >= this.patience) return true;
    if (answer === 'missing') return false;
    const served = subscription.state === 'live' && answer !== 'refused';
    return method?.critical === true || (!served && this.beats % BEATS_PER_POLL === 0);
  }
}
