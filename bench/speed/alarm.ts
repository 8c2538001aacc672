import type { BareCommands } from './bare';
import type { Campus, Running } from './campus';
import { withChild } from './child';
import { check } from './results';

export interface Took {
  readonly ms: number;
  readonly cpuMs: number;
}

/** What one receiver was sent. */
export interface Recording {
  readonly subscriptions: string[];
  readonly mute: string;
}

async function checkMuted(campus: Campus, muted: boolean): Promise<void> {
  check('Muted channels', [await campus.simulators('mutedChannels')], [muted ? campus.channels : 0]);
}

/** Sends true or false to `ssc-mute`, and checks its report, the devices, the board and the control system. */
export async function hold(
  campus: Campus,
  { nodeRed, board, control }: Running,
  muted: boolean,
): Promise<Took> {
  const { values, ms, cpuMs } = await nodeRed('ask', 'alarm', 'report', { payload: muted });
  check('The report', values, [{ ok: true, muted, confirmed: campus.channels, unconfirmed: [] }]);
  await checkMuted(campus, muted);
  await board.shows(muted ? 'muted' : 'live', ({ channels }) =>
    channels.every((each) => each.muted === muted),
  );
  await control.hears(muted ? 'MUTE 1 ON' : 'MUTE 1 OFF');
  return { ms, cpuMs };
}

/** Picks the subscriptions and the mute from all that a receiver got, without renewals and resends. */
export function recordingOf(received: readonly string[]): Recording {
  const withoutXid = (text: string) => text.replace(/"xid":\d+/, '');
  const distinct = [...new Map(received.map((text) => [withoutXid(text), text])).values()];
  const subscriptions = distinct.filter((text) => text.includes('"lifetime"'));
  const mutes = distinct.filter((text) => text.includes('"mute_state":true'));
  check('Different mutes sent to one receiver', [mutes.length], [1]);
  return { subscriptions, mute: mutes[0] ?? '' };
}

/** The same alarm from bare sockets, in a fresh process, while Node-RED is not running. */
export function bareAlarm(campus: Campus, { subscriptions, mute }: Recording): Promise<Took> {
  return withChild<BareCommands, Took>('bare.ts', async (bare) => {
    const ports = campus.rooms.map(({ receiver }) => receiver);
    await bare('watch', ports, subscriptions);
    await campus.simulators('collectGarbage');
    const { ms, cpuMs, refusals, notifications } = await bare('alarm', mute);
    check('Refusals, and a notification from each', [refusals, notifications >= ports.length], [0, true]);
    await checkMuted(campus, true);
    await bare('leave');
    await campus.simulators('unmuteAll');
    return { ms, cpuMs };
  });
}
