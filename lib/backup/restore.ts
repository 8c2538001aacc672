import { ANALOGUE_MIX_GAIN, channelAddresses } from '../catalogue/addresses';
import type { Lease } from '../client';
import { invalid, quote, SscError } from '../protocol/errors';
import { agrees, compare, type Comparison, type Difference } from './compare';
import {
  channelGovernedBy,
  channelsInMuteGroup,
  channelsOf,
  guardAsUnmute,
  keepsMute,
} from './mute-settings';
import type { Source } from './parse';
import { isFinal, needsLink, readValues, readWhole, writeValues } from './read';

export interface Restored extends Comparison {
  /** How many settings the device has confirmed. */
  written: number;
  /** What did not take. */
  readonly failures: SscError[];
}

/** Throws if a value cannot be used, so that a damaged file changes nothing. */
export async function compareSettings(lease: Lease, source: Source, own: boolean): Promise<Comparison> {
  const comparison = compare(source, await readWhole(lease), own);
  const [first] = comparison.unusable;
  if (first)
    throw invalid(`The saved value cannot be used, so nothing was changed. ${first.message}`, first.address);
  return comparison;
}

/**
 * Writes the differences. The mute mode comes last, because it may join a group by the location. `joinsHold` says
 * whether the device is about to come under a hold that does not have it yet.
 */
export async function restore(
  lease: Lease,
  comparison: Comparison,
  joinsHold = () => false,
): Promise<Restored> {
  const { catalogue } = lease;
  const { differences, pending, skipped } = comparison;
  const result: Restored = {
    ...comparison,
    pending: [...pending],
    skipped: [...skipped],
    written: 0,
    failures: [],
  };
  const isPlace = ({ address }: { address: string | null }) =>
    catalogue.roomAddresses.includes(address ?? '');
  const controls = differences.filter(({ address }) => channelGovernedBy(catalogue, address) !== undefined);
  const places = differences.filter(isPlace);
  const grouped = places.length > 0 ? await readChannelsInMuteGroup(lease) : [];
  const guarded = grouped.length > 0 ? places : [];
  const plain = differences.filter((each) => !controls.includes(each) && !guarded.includes(each));
  await write(lease, plain, result);
  for (const place of guarded) await writeUnlessHeld(lease, place, grouped, result);
  if (result.failures.some(isPlace)) return result;
  if (result.skipped.some((each) => isPlace(each) && each.reason === 'muted') || joinsHold())
    for (const control of controls) skipAsMuted(control, result);
  else for (const control of controls) await writeMuteControl(lease, control, result);
  return result;
}

function skipAsMuted({ address, saved }: Difference, result: Restored): void {
  result.skipped.push({ address, saved, reason: 'muted' });
}

async function write(lease: Lease, differences: readonly Difference[], result: Restored): Promise<void> {
  if (differences.length === 0) return;
  const { values, failures } = await writeValues(
    lease,
    differences.map(({ address, saved }) => [address, saved]),
  );
  for (const { address, saved } of differences) {
    const now = values.get(address);
    const failure = failures.find((each) => each.address === address);
    if (!failure && agrees(saved, now)) result.written++;
    else if (failure && needsLink(failure)) result.pending.push({ address, saved });
    // The guide contradicts itself on whether this gain can be written.
    else if (address === ANALOGUE_MIX_GAIN && (!failure || isFinal(failure)))
      result.skipped.push({ address, saved, reason: 'read-only' });
    else {
      const text = `The device answered with ${quote(now)} instead of ${quote(saved)}.`;
      result.failures.push(failure ?? new SscError('SSC_NOT_APPLIED', text, address));
    }
  }
}

async function writeUnlessHeld(
  lease: Lease,
  difference: Difference,
  channels: readonly number[],
  result: Restored,
): Promise<void> {
  const endGuard = guardAsUnmute(lease, difference.address, channels);
  try {
    await write(lease, [difference], result);
  } catch (error) {
    if (!(error instanceof SscError) || error.code !== 'SSC_HELD') throw error;
    skipAsMuted(difference, result);
  } finally {
    endGuard();
  }
}

/** Throws if the device is silent, because then nothing is known. */
async function readKnown(lease: Lease, addresses: readonly string[]) {
  const { values, failures } = await readValues(lease, addresses);
  const failure = failures.find((each) => !isFinal(each));
  if (failure) throw failure;
  return values;
}

async function readChannelsInMuteGroup(lease: Lease): Promise<number[]> {
  const { catalogue } = lease;
  const modes = channelsOf(catalogue).flatMap(
    (channel) => catalogue.control('mute-mode', channel)?.address ?? [],
  );
  return modes.length === 0 ? [] : channelsInMuteGroup(catalogue, await readKnown(lease, modes));
}

/** A channel that is muted stays so. */
async function writeMuteControl(lease: Lease, control: Difference, result: Restored): Promise<void> {
  const channel = channelGovernedBy(lease.catalogue, control.address) ?? 0;
  const mute = channelAddresses(channel).muted;
  const isMuted = async () => (await readKnown(lease, [mute])).get(mute) === true;
  const wasMuted = await isMuted();
  if (wasMuted && !keepsMute(lease.catalogue, control.address, control.saved)) {
    skipAsMuted(control, result);
    return;
  }
  await writeUnlessHeld(lease, control, [channel], result);

  // The guide says that a mode does not itself change the mute, but no hardware has confirmed that.
  if (!wasMuted || (await isMuted())) return;
  const { values } = await writeValues(lease, [[mute, true]]);
  const outcome = values.get(mute) === true ? 'and was muted again' : 'and could not be muted again';
  const text = `The channel went live when its mute mode was written, ${outcome}.`;
  result.failures.unshift(new SscError('SSC_NOT_APPLIED', text, mute));
}
