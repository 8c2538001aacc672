// The device form's Search. A building has many devices of one name, so each is also asked where it is.
import { catalogueFor } from '../../../lib/catalogue';
import type { DeviceInfo } from '../../../lib/client';
import { search } from '../../../lib/discovery';
import { ownRoomIn } from '../../../lib/site';
import type { SearchedDevice, SearchReply } from '../../shared/admin/api';
import { foundDevice, liveValues } from './probe';
import type { RequestBody } from './request-body';

const ASKED_AT_ONCE = 32;
const TIMEOUT_MS = 1000;

async function withRoom(device: DeviceInfo): Promise<SearchedDevice> {
  const endpoint = { host: device.host, port: device.port };
  const { roomAddresses } = catalogueFor('unknown');
  const { values } = await liveValues({ endpoint, timeout: TIMEOUT_MS, gap: 0 }, roomAddresses);
  const room = ownRoomIn(roomAddresses.map((address) => values[address]));
  return { ...foundDevice(device), room };
}

export async function searchDevices(body: RequestBody): Promise<SearchReply> {
  const found = await search({ mdns: body.flag('mdns', true), hosts: body.text('hosts') });
  const devices: SearchedDevice[] = [];
  for (let from = 0; from < found.devices.length; from += ASKED_AT_ONCE) {
    devices.push(...(await Promise.all(found.devices.slice(from, from + ASKED_AT_ONCE).map(withRoom))));
  }
  return { devices, problems: found.problems, causes: found.causes };
}
