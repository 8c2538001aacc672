// The commands for one device or transmitter. Each throws an SscError that says why it cannot be carried out.
import type { Assignment } from '../../client';
import { invalid, printable, quote, SscError } from '../../protocol/errors';
import { bays } from '../../watch/bay';
import { microphones } from '../../watch/microphone';
import { NOWHERE } from '../config/place';
import type { Scope } from '../config/scope';
import type { DeviceRegistry } from '../devices/registry';
import { nameOf, neverAnswered, stateOf, type Device } from '../model/device';
import type { SiteModel } from '../model/model';
import { dectIdentity } from '../transmitters/ipei';

const CHANNELS = microphones({ lowBattery: 0, rf: false });

export function deviceNamed(registry: DeviceRegistry, scope: Scope, name: string): Device {
  const device = registry.find(name);
  if (device && scope.concerns(device)) return device;
  throw new SscError('SSC_NO_DEVICE', `The site has no device ${quote(name)} in these rooms.`);
}

/** Gives the IPEI of a transmitter within the scope. */
export function transmitterNamed({ transmitters }: SiteModel, scope: Scope, given: unknown): string {
  const ipei = dectIdentity(given);
  if (ipei === null) throw invalid(`${quote(given)} is not an IPEI, which has ten hexadecimal digits.`);
  const transmitter = transmitters.get(ipei);
  if (transmitter && scope.concerns(transmitter.home ?? NOWHERE)) return ipei;
  throw new SscError('SSC_NO_DEVICE', `The site has no transmitter ${ipei} in these rooms.`);
}

export function forgetDevice(registry: DeviceRegistry, device: Device): void {
  const entry = registry.expectationOf(device);
  if (entry) {
    const where = entry.line === null ? 'its hosts' : `line ${entry.line} of its devices`;
    throw invalid(
      `The site still expects ${printable(nameOf(device))}: ${printable(entry.key)} is in ${where}. Remove it there, and deploy.`,
    );
  }
  registry.forget(device);
}

/** Throws unless `successor` can take the place of `old`. */
export function checkReplacement(old: Device, successor: Device): void {
  const [oldName, newName] = [printable(nameOf(old)), printable(nameOf(successor))];
  if (old.presence !== 'offline' && stateOf(old) !== 'offline')
    throw invalid(`${oldName} is not offline. Only a device that does not answer can be replaced.`);
  if (successor.presence !== 'online') throw invalid(`${newName} does not answer, so it cannot take over.`);
  if (!neverAnswered(old) && old.catalogue.kind !== successor.catalogue.kind)
    throw invalid('A receiver and a charger cannot replace each other.');
}

/** The writes that blink a channel or bay, or the device itself. */
export function identifyWrites({ catalogue }: Device, unit: number | undefined): Assignment[] {
  const whole = unit === undefined ? catalogue.control('identify') : undefined;
  if (whole) return [[whole.address, whole.encode(true)]];
  const kind = catalogue.kind === 'receiver' ? CHANNELS : bays;
  const all = Array.from({ length: kind.count(catalogue) }, (_, index) => index + 1);
  if (unit !== undefined && !all.includes(unit))
    throw invalid(`A ${catalogue.label} has no ${kind.noun} ${unit}.`);
  return kind.identify(catalogue, unit === undefined ? all : [unit]);
}
