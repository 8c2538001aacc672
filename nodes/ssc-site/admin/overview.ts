import { catalogueFor } from '../../../lib/catalogue';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import type { Site, ListedDeviceInfo, TransmitterInfo } from '../../../lib/site';
import type { Language } from '../../../lib/text';
import type { DeviceRow, SiteOverview, TransmitterRow } from './api';

export const NOTHING = { devices: [], transmitters: [], holds: [], problems: [] };

function deviceRow({ view }: Site, device: ListedDeviceInfo): DeviceRow {
  const { id, name, room, model, host, port, serial, since } = device;
  const label = model === null ? null : catalogueFor(model).label;
  const address = host === null || port === null ? null : formatEndpoint({ host, port });
  return { id, name, room, label, address, serial, since, state: view.stateOf(id) ?? 'connecting' };
}

function placeOf({ docked, charger, receiver }: TransmitterInfo): TransmitterRow['at'] {
  if (docked && charger) return { device: charger.device.id, name: charger.device.name, unit: charger.bay };
  return receiver && { device: receiver.device.id, name: receiver.device.name, unit: receiver.channel };
}

function transmitterRow(transmitter: TransmitterInfo): TransmitterRow {
  const { ipei, name, room, state, since, battery } = transmitter;
  return { ipei, name, room, state, since, battery, at: placeOf(transmitter) };
}

/** All that the site's form shows. A site that is not running has nothing to say of problems. */
export function overviewOf(site: Site, language: Language): SiteOverview {
  const { view, running, ready } = site;
  const problems = running ? view.problems(language) : [];
  const progress = ready ? 'ready' : 'starting';
  return {
    state: running ? progress : 'unused',
    devices: view.devices().map((device) => deviceRow(site, device)),
    transmitters: view.transmitters().map(transmitterRow),
    holds: view.holds(),
    problems: problems.map(({ id, kind, text, room, since }) => ({ id, kind, text, room, since })),
  };
}
