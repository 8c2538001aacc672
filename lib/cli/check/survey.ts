import { normaliseValue } from '../../catalogue/normalise';
import { unmetPrecondition } from '../../catalogue/preconditions';
import type { Catalogue, Method } from '../../catalogue/types';
import type { Value } from '../../protocol/value';
import type { RawConnection } from './raw-connection';

export interface Finding {
  readonly kind:
    'missing' | 'extra' | 'unlisted' | 'refused' | 'type' | 'value' | 'limits' | 'subscription' | 'product';
  readonly address: string;
  readonly detail: string;
}

/** What the steps of one check have found so far. */
export class Survey {
  /** Where the device contradicts the catalogue. */
  readonly differences: Finding[] = [];
  /** What the device tells where the catalogue says nothing. */
  readonly additions: Finding[] = [];
  /** How the device behaves, by question. */
  readonly behaviour: Record<string, string> = {};
  /** The methods that `/osc/schema` lists. */
  readonly listed = new Set<string>();
  schemaIsComplete = false;
  readonly values = new Map<string, Value>();
  readonly refusals = new Map<string, number>();
  readonly unanswered = new Set<string>();

  constructor(
    readonly connection: RawConnection,
    readonly catalogue: Catalogue,
  ) {}

  differs(kind: Finding['kind'], address: string, detail: string): void {
    this.differences.push({ kind, address, detail });
  }

  adds(kind: Finding['kind'], address: string, detail: string): void {
    this.additions.push({ kind, address, detail });
  }

  /** What else a method needs that is not so at present, in words. */
  lacks({ address }: Method): string | undefined {
    const { catalogue, values } = this;
    const valueAt = (other: string) => normaliseValue(catalogue.find(other), values.get(other) ?? null);
    return unmetPrecondition(catalogue, address, valueAt)?.needs;
  }

  /** Whether a method has no meaning at present, for want of a transmitter. */
  lacksLink({ needsLink }: Method): boolean {
    if (needsLink === undefined) return false;
    const address = this.catalogue.linkAddress(needsLink);
    return address !== undefined && this.catalogue.isLinked(this.values.get(address)) === false;
  }
}

/** Actions are left alone altogether, in case some firmware takes a read of one for a call. */
export function isSafeToRead(method: Method): boolean {
  return method.access !== 'w' && !method.oneShot && !method.protocol;
}
