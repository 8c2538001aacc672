import { modelOf } from '../catalogue';
import type { Model } from '../catalogue/types';
import { identityFrom, isTransient, type Identity as ReportedIdentity } from '../client';
import type { Message } from '../protocol/decode';
import { encodeRequest } from '../protocol/encode';
import { IDENTITY } from '../protocol/osc';
import { isRefusal } from '../protocol/status';
import type { Value } from '../protocol/value';

export interface Identity extends Readonly<ReportedIdentity> {
  readonly model: Model;
}

const ADDRESSES: readonly string[] = Object.values(IDENTITY);
/** An error that names neither xid nor address may be a duplicate that belongs to the question before. */
const ANONYMOUS_REFUSALS = 3;

let lastXid = 0;

export function withModel(reported: ReportedIdentity): Identity {
  return { ...reported, model: reported.product === null ? 'unknown' : modelOf(reported.product) };
}

/**
 * Finds the identity of the device at an address: in one request if the firmware allows, else method by method. It
 * does no I/O.
 */
export class IdentityQuery {
  private readonly answers = new Map<string, Value>();
  private asked: readonly string[] = [];
  private xid = 0;
  private singly = false;
  private refusals = 0;

  /** Whether the device has answered any question so far. */
  get begun(): boolean {
    return this.singly;
  }

  /** The result, once nothing is left to ask. */
  get identity(): Identity | undefined {
    if (!this.answers.has(IDENTITY.product)) return undefined;
    const identity = withModel(identityFrom((address) => this.answers.get(address)));
    return identity.model === 'unknown' || this.answers.size === ADDRESSES.length ? identity : undefined;
  }

  /** The next request. A `cautious` one asks for one method, in case the firmware drops a batch unanswered. */
  question(cautious: boolean): string {
    const open = ADDRESSES.filter((address) => !this.answers.has(address));
    this.asked = this.singly || cautious ? open.slice(0, 1) : open;
    this.xid = lastXid = (lastXid % 1_000_000) + 1;
    return encodeRequest(
      this.asked.map((address) => [address, null]),
      this.xid,
    );
  }

  /** Takes a message from the device, and tells whether it answers the last question. */
  hear(message: Message): boolean {
    for (const address of ADDRESSES) {
      const value = message.values.get(address);
      if (value !== undefined) this.answers.set(address, value);
    }
    const answered = this.asked.some((address) => this.answers.has(address));
    if (!answered && !this.takeRefusal(message)) return false;
    if (this.asked.some((address) => this.answers.has(address))) this.refusals = 0;
    this.singly = true;
    return true;
  }

  private takeRefusal({ xid, statuses, readable }: Message): boolean {
    if (xid !== undefined && xid !== this.xid) return false;
    const refusals = statuses.filter(isRefusal);
    // Some firmware garbles its errors beyond recognition.
    if (readable && refusals.length === 0) return false;
    const [address, ...others] = this.asked;
    if (address === undefined || others.length > 0) return true;
    // A busy device is asked again later, rather than taken for one without a product or serial.
    const essential = address === IDENTITY.product || address === IDENTITY.serial;
    if (essential && refusals.some(isTransient)) return false;
    const certain = xid !== undefined || refusals.some((status) => status.address === address);
    if (certain || ++this.refusals >= ANONYMOUS_REFUSALS) this.answers.set(address, null);
    return true;
  }
}
