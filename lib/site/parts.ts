import type { Lease, Log } from '../client';
import { SscError } from '../protocol/errors';
import { deviceNamed } from './commands/device-commands';
import { CommandExecutor } from './commands/executor';
import { MuteCommands } from './commands/mute-commands';
import type { Scope } from './config/scope';
import type { SiteOptions } from './config/site-config';
import { DeviceRegistry } from './devices/registry';
import { DeviceSupervisor } from './devices/supervisor';
import { ChangeFeed } from './model/change-feed';
import { SiteModel } from './model/model';
import { HoldRegistry } from './mute/holds';
import { MuteReconciler } from './mute/reconciler';
import type { MemoryPlace } from './storage/place';
import { SiteStore } from './storage/store';
import { TransmitterTracker } from './transmitters/tracker';
import { SiteUpdater } from './updater';
import { UserRegistry } from './users';

/** Builds the parts of a site. Each may use those built before it, and hears of the others only through the model. */
export function buildParts(options: SiteOptions, place: MemoryPlace, log: Log) {
  const model = new SiteModel(options);
  const store = new SiteStore(model, place, log);
  const registry = new DeviceRegistry(model);
  const supervisor = new DeviceSupervisor(model, registry, log);
  const transmitters = new TransmitterTracker(model, registry);
  const reconciler = new MuteReconciler(model, supervisor);
  const holds = new HoldRegistry(model, reconciler, log);
  const mutes = new MuteCommands(model, registry, holds, reconciler);
  const executor = new CommandExecutor(model, registry, supervisor, transmitters, mutes);
  const users = new UserRegistry(log);
  const feed = new ChangeFeed(model, log);
  const updater = new SiteUpdater(model, { transmitters, holds, mutes, users, store, feed });

  function lease(name: string, scope: Scope): Lease {
    const device = deviceNamed(registry, scope, name);
    if (supervisor.running) return supervisor.acquire(device);
    throw new SscError('SSC_NO_DEVICE', 'The site is not running, because no deployed node uses it.');
  }

  return {
    model,
    store,
    registry,
    supervisor,
    reconciler,
    holds,
    mutes,
    executor,
    users,
    feed,
    updater,
    lease,
  };
}

export type SiteParts = ReturnType<typeof buildParts>;
