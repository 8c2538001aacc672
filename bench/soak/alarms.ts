import { setTimeout as sleep } from 'node:timers/promises';
import RED from 'node-red';
import { SimulatedRoom } from '../../lib/simulator';
import type { MuteReport, Site } from '../../lib/site';
import { Random } from './random';
import type { Runtime } from './runtime';
import type { FlowNode } from './site';

const ROOMS = ['Aula', 'Foyer', 'Seminar'];
const CHANNELS = [1, 2, 3, 4];
const LOSS = 0.2;
const LOOK_MS = 10;
/** No person mutes sooner after an unmute. The client would take that for a late copy of its own mute. */
const REACTION_MS = 600;
/** A lost notification is made up for by a read, which may be lost in turn, several times over. */
const PATIENCE_MS = 30_000;

interface Microphone {
  readonly room: SimulatedRoom;
  readonly channel: number;
}

interface Hooks {
  add(
    id: string,
    hook: (events: { msg: MuteReport & { asked?: boolean }; source: { id: string } }[]) => void,
  ): void;
}

const nameOf = ({ room, channel }: Microphone) => `${room.location}, channel ${channel}`;
const isMuted = ({ room, channel }: Microphone) => room.receiver.get(`/rx${channel}/mute_state`) === true;
const setMuted = ({ room, channel }: Microphone, muted: boolean) =>
  room.receiver.set(`/rx${channel}/mute_state`, muted);

async function until(check: () => boolean): Promise<number | undefined> {
  const startedAt = performance.now();
  while (!check()) {
    if (performance.now() - startedAt > PATIENCE_MS) return undefined;
    await sleep(LOOK_MS);
  }
  return performance.now() - startedAt;
}

/** A site on a lossy network, with one alarm after another, presenters who unmute, and whatever deploys come. */
export class Alarms {
  readonly violations: string[] = [];
  private readonly random: Random;
  private readonly rooms: SimulatedRoom[];
  private readonly microphones: Microphone[];
  private readonly counts = { alarms: 0, okAtOnce: 0, falselyOk: 0, putBack: 0, leftMuted: 0, surprises: 0 };
  private readonly remuteMs: number[] = [];
  private report: MuteReport | undefined;

  constructor(seed: number) {
    this.random = new Random(seed);
    this.rooms = ROOMS.map((location, index) => {
      const network = { loss: LOSS, seed: seed + index };
      return new SimulatedRoom({ location, taken: CHANNELS, record: true, network });
    });
    this.microphones = this.rooms.flatMap((room) => CHANNELS.map((channel) => ({ room, channel })));
  }

  get nodes(): FlowNode[] {
    const hosts = this.rooms.flatMap(({ port }) => [`127.0.0.1:${port}`, `127.0.0.1:${port + 1}`]);
    return [
      { id: 'campus', type: 'ssc-site', mdns: false, hosts },
      { id: 'alarm', type: 'ssc-mute', site: 'campus' },
    ];
  }

  get figures(): Record<string, string | number> {
    const { alarms, okAtOnce, falselyOk, putBack, leftMuted, surprises } = this.counts;
    const times = this.remuteMs.toSorted((a, b) => a - b).map(Math.round);
    return {
      'Alarms confirmed by the first report': `${okAtOnce} of ${alarms}`,
      '  falsely': falselyOk,
      '  unmutes undone: median, longest': `${times.length}: ${times[times.length >> 1] ?? '-'} ms, ${times.at(-1) ?? '-'} ms`,
      '  channels put back, left muted': `${putBack}, ${leftMuted}`,
      '  unmuted by surprise': surprises,
    };
  }

  async start(): Promise<void> {
    await Promise.all(this.rooms.map((room) => room.start()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.rooms.map((room) => room.stop()));
  }

  async play(runtime: Runtime, goOn: () => boolean): Promise<void> {
    (RED.hooks as unknown as Hooks).add('onSend.alarms', (events) => {
      for (const { msg, source } of events) if (source.id === 'alarm' && msg.asked) this.reported(msg);
    });
    while (goOn()) await this.round(runtime);
  }

  private get site(): Site | undefined {
    return (RED.nodes as unknown as { getNode(id: string): { site: Site } | undefined }).getNode('campus')
      ?.site;
  }

  private async round(runtime: Runtime): Promise<void> {
    const mutedBefore = this.microphones.filter(() => this.random.next() < 0.25);
    for (const microphone of this.microphones) setMuted(microphone, mutedBefore.includes(microphone));
    const shown = ({ room, channel }: Microphone) =>
      this.site?.view.device(room.receiver.serial)?.channels[channel - 1];
    await this.expect('The site did not learn the mutes', () =>
      this.microphones.every((each) => shown(each)?.muted === isMuted(each)),
    );

    for (const room of this.rooms) room.receiver.writes.length = 0;
    this.counts.alarms++;
    if ((await this.ask(runtime, true))?.payload.ok) this.counts.okAtOnce++;
    await this.expect('The alarm did not mute every channel', () => this.microphones.every(isMuted));
    for (let turn = 0; turn < 3; turn++) {
      await sleep(this.random.between(600, 3000));
      const microphone = this.random.pick(this.microphones);
      setMuted(microphone, false);
      this.remuteMs.push(await this.expect(`${nameOf(microphone)} stayed live`, () => isMuted(microphone)));
    }
    this.countSurprises(this.microphones);

    await this.ask(runtime, false);
    const isLeftMuted = ({ room, channel }: Microphone) =>
      this.site?.view
        .problems()
        .some(
          (each) => each.kind === 'left-muted' && each.room === room.location && each.channel === channel,
        ) === true;
    const owed = this.microphones.filter((microphone) => !mutedBefore.includes(microphone));
    const excused = (microphone: Microphone) => this.wasNamed(microphone) || isLeftMuted(microphone);
    await this.expect('A channel stayed muted untold', () =>
      owed.every((each) => !isMuted(each) || excused(each)),
    );
    for (const microphone of owed) this.counts[isMuted(microphone) ? 'leftMuted' : 'putBack']++;
    await sleep(REACTION_MS);
    this.countSurprises(mutedBefore);
  }

  private wasNamed({ room, channel }: Microphone): boolean {
    const unconfirmed = this.report?.payload.unconfirmed ?? [];
    return unconfirmed.some(
      (each) => each.device?.room === room.location && (each.channel ?? channel) === channel,
    );
  }

  /** A message that a deploy cuts off gets no report, and is sent again as an alarm panel would. */
  private async ask(runtime: Runtime, payload: boolean): Promise<MuteReport | undefined> {
    this.report = undefined;
    const answer = () => this.report;
    for (let tries = 0; tries < 3 && !answer(); tries++) {
      await until(() => runtime.send('alarm', { payload, asked: true }));
      await until(() => answer() !== undefined);
    }
    if (!answer()) this.violations.push('The alarm node gave no report.');
    return answer();
  }

  private reported(report: MuteReport): void {
    this.report = report;
    if (!report.payload.ok || !report.payload.muted || this.microphones.every(isMuted)) return;
    this.counts.falselyOk++;
    this.violations.push('An alarm was reported as muted while a channel was live.');
  }

  private countSurprises(mustStayMuted: readonly Microphone[]): void {
    for (const microphone of mustStayMuted) {
      const address = `/rx${microphone.channel}/mute_state`;
      if (
        !microphone.room.receiver.writes.some((write) => write.address === address && write.value === false)
      )
        continue;
      this.counts.surprises++;
      this.violations.push(`${nameOf(microphone)} was unmuted by surprise.`);
    }
  }

  private async expect(failure: string, check: () => boolean): Promise<number> {
    const ms = await until(check);
    if (ms === undefined) this.violations.push(`${failure} (waited ${PATIENCE_MS / 1000} s).`);
    return ms ?? PATIENCE_MS;
  }
}
