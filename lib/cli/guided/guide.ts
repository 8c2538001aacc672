import { messageOf, printable } from '../../protocol/errors';
import { IDENTITY } from '../../protocol/osc';
import { maskPatterns } from '../check/mask';
import { section } from '../check/report';
import type { Io } from '../io';
import { isLinked, Mute, muteWord } from './channel';
import { tryDocking } from './docking';
import { MUTE_QUESTIONS, tryMuting } from './muting';
import { Owner } from './owner';
import { ChannelCheck, type Result } from './channel-check';
import { show, type CheckedDevice } from './checked-device';

/** The mute mode that shares a mute by location, as the rack and the MCR give it. */
const SHARED_MUTE: readonly unknown[] = [4, 'ROOM_MUTE'];

export interface GuidedReport {
  readonly results: Result[];
  /** Each channel whose mute may differ from its original state, and why. */
  readonly notPutBack: string[];
  /** Why the guided check did not reach its end. */
  readonly incomplete: string[];
}

async function chooseChannel(owner: Owner, receiver: CheckedDevice): Promise<number> {
  const { channels } = receiver.catalogue;
  if (channels === 1) return 1;
  const linked: number[] = [];
  for (let channel = 1; channel <= channels; channel++)
    if (await isLinked(receiver, channel)) linked.push(channel);
  owner.say(`Channels with a linked microphone: ${linked.join(', ') || 'none'}.`);
  return owner.chooses('Which channel is free for the test?', channels, linked[0] ?? 1);
}

/** Gives the reason instead, if the mute is not to be tried. */
async function obtainMute(check: ChannelCheck): Promise<Mute | string> {
  const { owner, receiver, channel } = check;
  if (SHARED_MUTE.includes((await receiver.read(`/rx${channel}/mute_mode`)).value)) {
    return 'its mute mode is location-based, so other channels would change too';
  }
  const question = `May I mute and unmute channel ${channel}? Its microphone will be live at times. I put it back afterwards.`;
  if (!(await owner.allows(question))) return 'not allowed';
  if (!(await check.bringLink(true))) return 'skipped';
  // Read only now: it may change while a question stands, or when the microphone links.
  return Mute.of(receiver, channel);
}

async function muteAndPutBack(check: ChannelCheck, report: GuidedReport): Promise<void> {
  const { owner, receiver, channel } = check;
  const mute = await obtainMute(check);
  if (typeof mute === 'string') {
    owner.say(`The mute is not tried: ${printable(mute, 200)}.`);
    check.leavesOpen(MUTE_QUESTIONS, mute);
    return;
  }
  try {
    await tryMuting(check, mute);
  } finally {
    const problem = await mute.putBack((text) => owner.say(text));
    const state = muteWord(mute.original);
    if (problem === undefined) owner.say(`Channel ${channel} has been put back to ${state}.`);
    else {
      const line = `Channel ${channel} of device ${receiver.number} was ${state}, and may not be now: ${problem}`;
      report.notPutBack.push(line);
      owner.say(`NOT PUT BACK. ${printable(line, 300)}. Check it by hand.`);
    }
  }
}

async function walk(owner: Owner, devices: readonly CheckedDevice[], report: GuidedReport): Promise<void> {
  const receivers = devices.filter(({ catalogue }) => catalogue.channels > 0);
  const chargers = devices.filter(({ catalogue }) => catalogue.bays > 0);
  if (receivers.length === 0)
    report.incomplete.push('No receiver of a known model answered. Name one, and its charger');
  else
    owner.say('\nThe guided part needs a microphone, and a loudspeaker on which to hear it. Ctrl-C ends it.');
  for (const receiver of receivers) {
    const name = printable(show(await receiver.read(IDENTITY.name)), 60);
    owner.say(`\nDevice ${receiver.number}: ${receiver.catalogue.label} ${name} at ${receiver.endpoint}`);
    const check = new ChannelCheck(owner, receiver, await chooseChannel(owner, receiver), report.results);
    await muteAndPutBack(check, report);
    await tryDocking(check, chargers);
  }
}

/** Walks the owner through each receiver. However it ends, it tries to put back what it changed. */
export async function guide(devices: readonly CheckedDevice[], io: Io): Promise<GuidedReport> {
  const owner = new Owner(io);
  const report: GuidedReport = { results: [], notPutBack: [], incomplete: [] };
  io.catchSignals(owner.interrupt);
  try {
    await walk(owner, devices, report);
  } catch (error) {
    report.incomplete.push(`Stopped early: ${messageOf(error)}`);
  }
  return {
    results: report.results.map((result) => ({ ...result, detail: maskPatterns(result.detail) })),
    notPutBack: report.notPutBack.map(maskPatterns),
    incomplete: report.incomplete.map(maskPatterns),
  };
}

export function formatGuided({ results, notPutBack, incomplete }: GuidedReport): string {
  const line = ({ device, channel, question, verdict, detail }: Result) =>
    `device ${device}, channel ${channel}  ${question.padEnd(23)}${verdict.padEnd(11)}${detail}`;
  return [
    ...section('Guided check', results.map(line)),
    ...(incomplete.length > 0 ? section('Guided check incomplete', incomplete) : []),
    ...(notPutBack.length > 0 ? section('NOT PUT BACK', notPutBack) : []),
  ].join('\n');
}
