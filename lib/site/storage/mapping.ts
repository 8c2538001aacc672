// Between the model and its stored form, which has wall times and only what should outlast a restart. No I/O.
import { roomId } from '../config/place';
import { Scope } from '../config/scope';
import { newDevice, type Channel } from '../model/device';
import type { SiteModel } from '../model/model';
import { awaitsLink, startCommand } from '../mute/desired-state';
import { newTransmitter } from '../transmitters/tracker';
import { siteMemory, type SiteMemory } from './format';
import { copyOf } from './shape';

const BY_EARLIER_RUN = { source: 'node', name: null, client: null } as const;

export function toMemory(model: SiteModel): SiteMemory {
  const withIntent = (channel: Channel) => ({
    ...channel,
    muteAtLink: awaitsLink(channel.command) && channel.command.muted,
  });
  const memory: SiteMemory = {
    searchedWith: model.searchedWith,
    devices: Array.from(model.devices.values(), (device) => ({
      ...device,
      channels: device.channels.map(withIntent),
    })),
    transmitters: [...model.transmitters.values()],
    forgottenTransmitters: [...model.forgottenTransmitters],
    holds: Array.from(model.holds.values(), ({ id, name, scope, settings, reportedOk, claims }) => {
      return { id, name, rooms: [...scope.patterns], restore: settings.restore, ok: reportedOk, claims };
    }),
    problems: Array.from(model.problems, ([key, { id, since, acknowledged }]) => ({
      key,
      id,
      since,
      acknowledged,
    })),
    pauses: [...model.pauses.values()],
    notes: Array.from(model.notes, ([id, value]) => ({ id, value })),
  };
  return copyOf(siteMemory, memory, model.clock.toWall);
}

/** Fills an empty model. */
export function fromMemory(model: SiteModel, stored: SiteMemory): void {
  // A time in the future means that the clock is behind. The memory then counts as just written.
  let latest = Date.now();
  const filled = copyOf(
    siteMemory,
    stored,
    (time) => ((latest = Math.max(latest, time)), model.clock.fromWall(time)),
  );
  const behindMs = latest - Date.now();
  const memory = behindMs > 0 ? copyOf(siteMemory, filled, (time) => time - behindMs) : filled;

  model.searchedWith = memory.searchedWith;
  for (const { channels, bays, ...facts } of memory.devices) {
    const device = newDevice(facts.key, facts);
    device.bays.forEach((bay, index) => Object.assign(bay, bays[index]));
    device.channels.forEach((channel, index) => {
      const { muteAtLink = false, ...known } = channels[index] ?? {};
      const origin = { by: BY_EARLIER_RUN, issuedAt: -Infinity };
      Object.assign(channel, known);
      if (muteAtLink) startCommand(channel, true, origin, -Infinity).state = 'accepted';
    });
    model.devices.set(device.key, device);
  }
  for (const facts of memory.transmitters)
    model.transmitters.set(facts.ipei, { ...newTransmitter(facts.ipei), ...facts });
  for (const ipei of memory.forgottenTransmitters) model.forgottenTransmitters.add(ipei);
  for (const { id, name, rooms, restore, ok, claims } of memory.holds) {
    // The rest of its settings come from its node, when that starts.
    const settings = { restore, limitMs: 0, trustStandby: false };
    model.holds.set(id, {
      id,
      name,
      scope: new Scope(rooms),
      settings,
      claims,
      reportedOk: ok,
      result: null,
    });
  }
  for (const { key, ...problem } of memory.problems) model.problems.set(key, { ...problem, finding: null });
  for (const pause of memory.pauses) model.pauses.set(roomId(pause), pause);
  for (const { id, value } of memory.notes) model.notes.set(id, value);
}
