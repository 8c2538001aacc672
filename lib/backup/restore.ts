import type { Lease } from '../client';
import { invalid, quote, SscError } from '../protocol/errors';
import { agrees, compare, isOption, type Comparison, type Difference } from './compare';
import type { Source } from './parse';
import { isFinal, needsLink, readValues, readWhole, writeValues } from './read';

/** The guide contradicts itself on whether this can be written. */
const MIXER_GAIN = '/audio/out1/mixer/gain';
const PLACES = ['/device/location', '/device/group'];
const MUTE_CONTROL = /\/(mute_mode|mute_switch_active)$/;
/** Under the other modes the channel is live unless a button is held, or follows other receivers. */
const MODES_THAT_KEEP_A_MUTE = ['ON', 'PUSH_TO_TALK'];

export interface Restored extends Comparison {
  /** How many settings the device has confirmed. */
  written: number;
  /** What did not take. */
  readonly failures: SscError[];
}

const muteAddressOf = (control: string) => control.replace(MUTE_CONTROL, '/mute_state');

/** Throws if a value cannot be used, so that a damaged file changes nothing. */
export async function compareSettings(lease: Lease, source: Source, own: boolean): Promise<Comparison> {
  const comparison = compare(source, await readWhole(lease), own);
  const [first] = comparison.unusable;
  if (first)
    throw invalid(`The saved value cannot be used, so nothing was changed. ${first.message}`, first.address);
  return comparison;
}

/** Writes the differences. The mute mode comes last, because it may join a group by the location. */
export async function restore(lease: Lease, comparison: Comparison): Promise<Restored> {
  const { differences, pending, skipped } = comparison;
  const result: Restored = {
    ...comparison,
    pending: [...pending],
    skipped: [...skipped],
    written: 0,
    failures: [],
  };
  const controls = differences.filter(({ address }) => MUTE_CONTROL.test(address));
  await write(
    lease,
    differences.filter((difference) => !controls.includes(difference)),
    result,
  );
  const misplaced = result.failures.some(({ address }) => PLACES.includes(address ?? ''));
  if (controls.length > 0 && !misplaced) await writeMuteControls(lease, controls, result);
  return result;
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
    else if (address === MIXER_GAIN && (!failure || isFinal(failure)))
      result.skipped.push({ address, saved, reason: 'read-only' });
    else {
      const text = `The device answered with ${quote(now)} instead of ${quote(saved)}.`;
      result.failures.push(failure ?? new SscError('SSC_NOT_APPLIED', text, address));
    }
  }
}

/** Which of these mutes are on. Throws if the device is silent, because then nothing is known. */
async function mutedAmong(lease: Lease, addresses: readonly string[]): Promise<string[]> {
  const { values, failures } = await readValues(lease, addresses);
  const failure = failures.find((each) => !isFinal(each));
  if (failure) throw failure;
  return addresses.filter((address) => values.get(address) === true);
}

function keepsMute(lease: Lease, { address, saved }: Difference): boolean {
  const method = lease.catalogue.find(address);
  return saved === true || MODES_THAT_KEEP_A_MUTE.some((mode) => method && isOption(method, saved, mode));
}

/** A channel that is muted stays so. */
async function writeMuteControls(
  lease: Lease,
  controls: readonly Difference[],
  result: Restored,
): Promise<void> {
  const muted = await mutedAmong(lease, [...new Set(controls.map(({ address }) => muteAddressOf(address)))]);
  const risky = controls.filter(
    (each) => muted.includes(muteAddressOf(each.address)) && !keepsMute(lease, each),
  );
  for (const { address, saved } of risky) result.skipped.push({ address, saved, reason: 'muted' });
  const safe = controls.filter((each) => !risky.includes(each));
  await write(lease, safe, result);

  // The guide says that a mode does not itself change the mute, but no hardware has confirmed that.
  const touched = muted.filter((mute) => safe.some(({ address }) => muteAddressOf(address) === mute));
  if (touched.length === 0) return;
  const stillMuted = await mutedAmong(lease, touched);
  for (const address of touched.filter((mute) => !stillMuted.includes(mute))) {
    const { values } = await writeValues(lease, [[address, true]]);
    const outcome = values.get(address) === true ? 'and was muted again' : 'and could not be muted again';
    const text = `The channel went live when its mute mode was written, ${outcome}.`;
    result.failures.unshift(new SscError('SSC_NOT_APPLIED', text, address));
  }
}
