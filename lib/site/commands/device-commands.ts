// What a user does to a site by hand. Each throws an SscError that says why it cannot be done.
import { invalid, printable, quote, SscError } from '../../protocol/errors';
import { bays } from '../../watch/bay';
import { microphones } from '../../watch/microphone';
import type { Member } from '../model/device';
import { dectIdentity } from '../transmitters/ipei';
import type { Scope } from '../config/scope';
import type { SiteState } from '../model/model';

const CHANNELS = microphones({ lowBattery: 0, rf: false });

export function memberNamed({ registry }: SiteState, scope: Scope, name: string): Member {
  const member = registry.find(name);
  if (member && scope.concerns(member.room)) return member;
  throw new SscError('SSC_NO_DEVICE', `The site has no device ${quote(name)} in these rooms.`);
}

export function forgetDevice({ registry }: SiteState, member: Member): void {
  const entry = registry.expectationOf(member);
  if (entry) {
    const where = entry.line === null ? 'its hosts' : `line ${entry.line} of its devices`;
    throw invalid(
      `The site still expects ${printable(member.name)}: ${printable(entry.key)} is in ${where}. Remove it there, and deploy.`,
    );
  }
  registry.forget(member);
}

export function forgetTransmitter(state: SiteState, scope: Scope, given: unknown): void {
  const { transmitters } = state;
  const ipei = dectIdentity(given);
  if (ipei === null) throw invalid(`${quote(given)} is not an IPEI, which has ten hexadecimal digits.`);
  const transmitter = transmitters.all.get(ipei);
  if (!transmitter || !scope.concerns(transmitters.homeOf(transmitter)?.room ?? null))
    throw new SscError('SSC_NO_DEVICE', `The site has no transmitter ${ipei} in these rooms.`);
  transmitters.forget(ipei);
  state.layoutChanged();
}

/** Throws unless `successor` can take the place of `old`. */
export function checkReplacement(old: Member, successor: Member): void {
  const [oldName, newName] = [printable(old.name), printable(successor.name)];
  if (old.presence !== 'offline')
    throw invalid(`${oldName} is not offline. Only a device that does not answer can be replaced.`);
  if (successor.presence !== 'online') throw invalid(`${newName} does not answer, so it cannot take over.`);
  if (!old.neverAnswered && old.bays.length > 0 !== successor.bays.length > 0)
    throw invalid('A receiver and a charger cannot replace each other.');
}

/** Blinks a channel or bay, or all that the device has. */
export function identify(
  { lease, catalogue, channels, name }: Member,
  unit: number | undefined,
): Promise<void> {
  if (!lease)
    throw new SscError('SSC_TIMEOUT', `${printable(name)} has not answered, or the site is not in use.`);
  const kind = channels.length > 0 ? CHANNELS : bays;
  const all = Array.from({ length: kind.count(catalogue) }, (_, index) => index + 1);
  if (unit !== undefined && !all.includes(unit))
    throw invalid(`A ${catalogue.label} has no ${kind.noun} ${unit}.`);
  return new Promise((resolve, reject) => {
    lease.write(kind.identify(catalogue, unit === undefined ? all : [unit]), false, (result) => {
      const failure = result.error ?? result.value.failures[0];
      if (failure) reject(failure);
      else resolve();
    });
  });
}
