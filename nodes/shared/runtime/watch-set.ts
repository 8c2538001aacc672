import type { Watch } from '../../../lib/watch/watch';
import { openTarget, type Target } from './device-source';

/** A node's watches, one for each device, however messages name it. */
export class WatchSet<W extends Watch<unknown>> {
  private readonly targets = new Map<W, Target | undefined>();
  private readonly byKey = new Map<string, W>();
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
  }

  withKey(key: string): W | undefined {
    return this.byKey.get(key);
  }

  /** The watch on the target's unit. Without a serial, that is the one at its address. */
  find({ key, endpoint, options: { serial } }: Target): W | undefined {
    const same = this.byKey.get(key);
    if (same) return same;
    for (const watch of this.byKey.values()) {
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
    return this.targets.delete(watch);
  }

  private await(released: Promise<void>): void {
    this.leaving.add(released);
    void released.then(() => this.leaving.delete(released));
  }
}
