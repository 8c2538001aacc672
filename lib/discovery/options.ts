import { catalogueFor } from '../catalogue';
import type { Model } from '../catalogue/types';
import type { DeviceInfo } from '../client';
import type { Endpoint } from '../protocol/endpoint';
import type { ProblemCause } from './problems';

export const FAMILY_FILTERS = ['all', 'receivers', 'chargers'] as const;
export type FamilyFilter = (typeof FAMILY_FILTERS)[number];

/** Other products are in no family. */
export function inFamily(model: Model, family: FamilyFilter): boolean {
  if (model === 'unknown') return false;
  return family === 'all' || (catalogueFor(model).family === 'chg') === (family === 'chargers');
}

export interface DiscoveryOptions {
  readonly mdns: boolean;
  readonly hosts: readonly Endpoint[];
  readonly family: FamilyFilter;
  /**
   * The devices remembered from an earlier run. Each counts as silent until it answers, and is searched for if it
   * does not.
   */
  readonly known?: readonly DeviceInfo[];
  /** How long the first search lasts at most, besides the time to probe each of `hosts` once. */
  readonly firstSearchMs?: number;
}

export interface DiscoveryListener {
  /** A device is new, or has a new address. */
  onFound?(device: DeviceInfo): void;
  /**
   * An address is identified for the first time, or another unit answers there. Unlike `onFound` it has that
   * address, even if it is a known unit's second one, and also tells of other products.
   */
  onAnswer?(device: DeviceInfo): void;
  /** `size`, `silent` or `settled` has changed. */
  onChange(): void;
  /** Reports something that hinders the search, which goes on. Each problem is reported once. */
  onProblem(text: string, cause: ProblemCause): void;
}
