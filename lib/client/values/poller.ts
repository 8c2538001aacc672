import { IDENTITY } from '../../protocol/osc';
import { Call, MY_TURN, type Task } from '../requests/call';
import type { Entry } from './entry';
import type { ValueStore } from './value-store';

const BEATS_PER_POLL = 2;
const BEATS_PER_AUDIT = 10;

function routineRead(address: string): Call {
  const call = new Call('read', address);
  call.routine = true;
  return call;
}

/** Reads what subscriptions cannot be trusted to deliver. Its heartbeat also shows that the device is alive. */
export class Poller {
  // A random start keeps a fleet's audits apart.
  private beats = Math.floor(Math.random() * BEATS_PER_AUDIT);
  private heartbeatDue = false;

  constructor(private readonly store: ValueStore) {}

  get hasWork(): boolean {
    if (this.heartbeatDue) return true;
    for (const entry of this.store.entries.values()) if (entry.read !== 'no') return true;
    return false;
  }

  beat(): void {
    this.beats++;
    this.heartbeatDue = true;
    for (const entry of this.store.entries.values()) {
      if (entry.read === 'no' && entry.gate === 'open' && this.isDue(entry)) entry.read = 'routine';
    }
  }

  *work(): Task<void> {
    yield MY_TURN;
    // The name goes first: if it has changed, the other values may be another unit's.
    const calls = this.heartbeatDue ? [routineRead(IDENTITY.name)] : [];
    this.heartbeatDue = false;
    for (const entry of this.store.entries.values()) {
      if (entry.read === 'no') continue;
      calls.push(entry.read === 'routine' ? routineRead(entry.address) : new Call('read', entry.address));
      entry.read = 'no';
    }
    yield calls;
  }

  private isDue({ method, value, missing, subscription }: Entry): boolean {
    if (method?.constant && value !== undefined) return false;
    if (this.beats % BEATS_PER_AUDIT === 0) return true;
    if (missing) return false;
    return method?.critical === true || (subscription !== 'live' && this.beats % BEATS_PER_POLL === 0);
  }
}
