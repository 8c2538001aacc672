// Which building a device is in, if the site's list does not say. No I/O.
import { roomKey } from '../config/scope';
import type { Device } from '../model/device';
import type { SiteModel } from '../model/model';

/** The buildings that have a room of this name, by the list or by the location of a device with a listed building. */
export function buildingsWith(
  { config, rooms }: Pick<SiteModel, 'config' | 'rooms'>,
  name: string,
): string[] {
  const isListed = ({ listedBuilding }: Device) => listedBuilding !== null;
  const located = rooms.called(name).filter(({ devices }) => [...devices].some(isListed));
  const all = [
    ...(config.buildingsByRoom.get(roomKey(name)) ?? []),
    ...located.flatMap(({ building }) => building ?? []),
  ];
  return [...new Map(all.map((building) => [roomKey(building), building])).values()];
}

/** A device without a building joins the only room of its name. */
export function buildingOf(model: SiteModel, { listedBuilding }: Device, room: string | null): string | null {
  if (room === null || !model.options.buildings) return null;
  const [only, other] = listedBuilding === null ? buildingsWith(model, room) : [listedBuilding];
  return other === undefined ? (only ?? null) : null;
}
