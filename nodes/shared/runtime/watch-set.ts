import type { Endpoint } from '../../../lib/protocol/endpoint';
import type { Watch } from '../../../lib/watch/watch';
import { openTarget, type Target } from './device-source';

function deviceKeys(serial: string | null | undefined, endpoint: Endpoint | undefined): string[] {
  return [
    ...(serial ? [`serial ${serial}`] : []),
    ...(endpoint ? [`at ${endpoint.host} ${endpoint.port}`] : []),
  ];
}

/** A node's watches, one for each device, however messages name it. */
export class WatchSet<W extends Watch<unknown>> {
  private readonly targets = new Map<W, Target | undefined>();
  private readonly byKey = new Map<string, W>();
  /** The watches by the serial and by the address of their device, so that a message need not look at all. */
  private readonly byDevice = new Map<string, Set<W>>();
  private readonly indexed = new Map<W, readonly string[]>();
  private readonly leaving = new Set<Promise<void>>();

  /** All but the borrowed ones. */
  get all(): W[] {
    return [...this.byKey.values()];
  }

  has(watch: W): boolean {
    return this.targets.has(watch);
  }

  /** Without a target the watch is borrowed: it is closed with the others, but never found. */
  add(target: Target | undefined, watch: W): void {
    this.targets.set(watch, target);
    if (target) this.byKey.set(target.key, watch);
    this.reindex(watch);
  }

  /** Call it whenever a watch's device may have told its serial or changed its address. */
  reindex(watch: W): void {
    for (const key of this.indexed.get(watch) ?? []) {
      const watches = this.byDevice.get(key);
      if (watches?.delete(watch) && watches.size === 0) this.byDevice.delete(key);
    }
    this.indexed.delete(watch);
    if (!this.targets.get(watch)) return;
    const keys = deviceKeys(watch.lease.serial, watch.lease.endpoint);
    for (const key of keys) this.byDevice.set(key, (this.byDevice.get(key) ?? new Set<W>()).add(watch));
    this.indexed.set(watch, keys);
  }

  withKey(key: string): W | undefined {
    return this.byKey.get(key);
  }

  /** The watch on the target's unit. Without a serial, that is the one at its address. */
  find({ key, endpoint, options: { serial } }: Target): W | undefined {
    const same = this.byKey.get(key);
    if (same) return same;
    const candidates = deviceKeys(serial, endpoint).flatMap((each) => [...(this.byDevice.get(each) ?? [])]);
    for (const watch of candidates) {
      const { lease } = watch;
      const here =
        !lease.displaced && lease.endpoint.host === endpoint?.host && lease.endpoint.port === endpoint.port;
      if (serial === undefined || lease.serial === null ? here : lease.serial === serial) return watch;
    }
    return undefined;
  }

  /** The same, but the watch learns what the target adds: a serial, or an address where the unit may be. */
  follow(target: Target): W | undefined {
    const watch = this.find(target);
    if (!watch || target.options.serial === undefined) return watch;
    const { serial, configId } = watch.lease.options;
    if (serial === undefined && configId === undefined) this.retarget(watch, target);
    if (target.endpoint && target.options.configId === undefined) watch.lease.suggest(target.endpoint);
    return watch;
  }

  retarget(watch: W, target: Target): void {
    const lease = openTarget(target);
    this.forget(watch);
    this.add(target, watch);
    this.await(watch.moveTo(lease));
  }

  remove(watch: W): void {
    if (this.forget(watch)) this.await(watch.close());
  }

  close(): Promise<unknown> {
    for (const watch of this.targets.keys()) this.remove(watch);
    return Promise.all(this.leaving);
  }

  private forget(watch: W): boolean {
    const target = this.targets.get(watch);
    if (target) this.byKey.delete(target.key);
    const known = this.targets.delete(watch);
    this.reindex(watch);
    return known;
  }

  private await(released: Promise<void>): void {
    this.leaving.add(released);
    void released.then(() => this.leaving.delete(released));
  }
}
