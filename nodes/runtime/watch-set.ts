import { formatEndpoint } from '../../lib/protocol/endpoint';
import type { Watch } from '../../lib/watch/watch';
import { openTarget, type Target } from './device-source';

/** A node's watches, one for each device, wherever that device moves. */
export class WatchSet<W extends Watch<unknown>> {
  private readonly addresses = new Map<W, string | undefined>();
  private readonly byAddress = new Map<string, W>();
  private readonly leaving = new Set<Promise<void>>();

  /** All but the borrowed ones. */
  get all(): W[] {
    return [...this.byAddress.values()];
  }

  has(watch: W): boolean {
    return this.addresses.has(watch);
  }

  /** Without a target the watch is borrowed: it is closed with the others, but never found. */
  add(target: Target | undefined, watch: W): void {
    const address = target && formatEndpoint(target.endpoint);
    this.addresses.set(watch, address);
    if (address !== undefined) this.byAddress.set(address, watch);
  }

  /** The watch on the target's serial number, or else on its address. */
  find({ endpoint, options: { serial } }: Target): W | undefined {
    const here = this.byAddress.get(formatEndpoint(endpoint));
    if (serial === undefined || here?.lease.serial === serial) return here;
    for (const watch of this.byAddress.values()) if (watch.lease.serial === serial) return watch;
    return here;
  }

  /** The same, but a watch on the device's old address moves to the new one. */
  follow(target: Target): W | undefined {
    const watch = this.find(target);
    const here = this.byAddress.get(formatEndpoint(target.endpoint));
    if (!watch || watch === here) return watch;
    const lease = openTarget(target);
    if (here) this.remove(here);
    this.forget(watch);
    this.add(target, watch);
    this.await(watch.moveTo(lease));
    return watch;
  }

  remove(watch: W): void {
    if (this.forget(watch)) this.await(watch.close());
  }

  close(): Promise<unknown> {
    for (const watch of this.addresses.keys()) this.remove(watch);
    return Promise.all(this.leaving);
  }

  private forget(watch: W): boolean {
    const address = this.addresses.get(watch);
    if (address !== undefined) this.byAddress.delete(address);
    return this.addresses.delete(watch);
  }

  private await(released: Promise<void>): void {
    this.leaving.add(released);
    void released.then(() => this.leaving.delete(released));
  }
}
