import { isDeepStrictEqual } from 'node:util';
import type { Simulator } from '../../lib/simulator';
import { Ledger } from './ledger';
import { Moves } from './moves';
import { Random } from './random';
import { COMMANDED, COUNTED, isCharger, isPresent, MUTE, nodesFor, truthOf, unitCount } from './site';
import type { FlowNode, Message, Rig } from './site';

interface Command {
  readonly device: Simulator;
  readonly address: string;
  readonly value: string | boolean;
  readonly writesBefore: number;
  endings: number;
  confirmed: boolean;
  disturbed: boolean;
}

/** The first three stay at their addresses. The others take part in the moves. */
export const MODELS = ['rack', 'mcr4', 'chg4', 'mcr2', 'mcr2', 'mcr2'] as const;
const STAYING = 3;
const NETWORKS = [{}, { loss: 0.2 }, { loss: 0.2, duplicate: 0.1, reorder: 0.2, jitterMs: 150 }];
/** What is promised for the repair of a lost notification. */
const REPAIR_MS = 30_000;
/** Long enough for every command to end and every held-back datagram to arrive. */
const CALM_MS = 3000;
/** Notifications have no sequence number, so no client can tell that one this recent has been overtaken. */
const OVERTAKING_MS = 500;
const LOOK_MS = 500;

/** Rounds of commands, changes, loss, reboots, moves and deploys, each followed by a comparison of flow and devices. */
export class Scenario {
  readonly ledger = new Ledger();
  private readonly devices: readonly Simulator[];
  private readonly moves: Moves;
  private readonly random: Random;
  private readonly commands = new Map<number, Command>();
  /** The last payload on each topic of each node. */
  private readonly view = new Map<string, unknown>();
  /** When each counted value gave way to the next. */
  private readonly replacedAt = new Map<unknown, number>();
  private revision = 0;
  private serial = 0;

  constructor(
    devices: readonly Simulator[],
    private readonly rig: Rig,
    seed: number,
  ) {
    this.random = new Random(seed);
    this.devices = devices.slice(0, STAYING);
    this.moves = new Moves(devices.slice(STAYING), rig, new Random(-seed - 1), this.ledger);
    for (const device of this.devices) device.set(COUNTED, 'n0');
  }

  get nodes(): FlowNode[] {
    return [...this.devices.flatMap((device) => nodesFor(device, this.revision)), ...this.moves.nodes];
  }

  /** A message has left the first output of a node. */
  sent(id: string, msg: Message): void {
    if (Moves.owns(id)) this.moves.sent(id, msg);
    else if (id.endsWith('-set')) this.confirmed(msg);
    else this.told(id, msg);
  }

  /** A node has called `done` for a message. */
  ended(msg: Message): void {
    this.moves.ended(msg);
    const command = this.commands.get(Number(msg.command));
    if (command) command.endings++;
    else if ('command' in msg) this.ledger.violated('notEndedOnce', 'a command ended after its round');
  }

  async round(steps: number): Promise<void> {
    const { random, rig } = this;
    for (const device of [...this.devices, ...this.moves.devices])
      device.network = { ...random.pick(NETWORKS), seed: random.between(1, 1e9) };
    this.moves.listen();
    for (let step = 0; step < steps; step++) {
      const device = random.pick(this.devices);
      const dice = random.next();
      if (dice < 0.48) this.command(device);
      else if (dice < 0.96) this.change(device);
      else if (dice < 0.98) this.reboot(device);
      else await this.redeploy();
      await this.moves.step();
      await rig.wait(random.pick([0, 0, 10, 100, 400, 1500]));
    }
    await this.calm();
    this.compare(this.ledger);
    this.closeBooks();
  }

  private command(device: Simulator): void {
    const number = ++this.serial;
    const mutes = !isCharger(device) && this.random.next() < 0.4;
    const [address, value] = mutes ? [MUTE, this.random.next() < 0.5] : [COMMANDED, `c${number}`];
    const outcome = { endings: 0, confirmed: false, disturbed: !device.isOn };
    this.commands.set(number, { device, address, value, writesBefore: device.writes.length, ...outcome });
    this.rig.send(`${device.model}-set`, { topic: address, payload: value, command: number });
  }

  private change(device: Simulator): void {
    const { random } = this;
    const unit = random.between(1, unitCount(device));
    const details = { battery: random.between(1, 99) };
    const what = random.pick(['count', 'presence', 'other']);
    this.ledger.counts.changes++;
    if (what === 'count') {
      this.replacedAt.set(device.get(COUNTED), Date.now());
      device.set(COUNTED, `n${++this.serial}`);
    } else if (isCharger(device)) {
      if (isPresent(device, unit)) device.remove(unit);
      else device.insert(unit, details);
    } else if (what === 'other') device.set(`/rx${unit}/mute_state`, random.next() < 0.5);
    else if (isPresent(device, unit)) device.unlink(unit);
    else device.link(unit, details);
  }

  private reboot(device: Simulator): void {
    this.ledger.counts.outages++;
    this.disturb((command) => command.device === device);
    device.reboot(this.random.pick([50, 1500, 6000]));
  }

  private async redeploy(): Promise<void> {
    // Node-RED drops a message that it has not yet handed to its node.
    await this.rig.wait(1);
    this.ledger.counts.deploys++;
    this.revision++;
    this.disturb(() => true);
    await this.rig.deploy(this.nodes, this.random.pick(['full', 'flows', 'nodes']));
  }

  private disturb(which: (command: Command) => boolean): void {
    for (const command of this.commands.values())
      if (command.endings === 0 && which(command)) command.disturbed = true;
  }

  private confirmed(msg: Message): void {
    const command = this.commands.get(Number(msg.command));
    if (!command) return;
    const { device, address, value, writesBefore } = command;
    command.confirmed = true;
    const written = device.writes
      .slice(writesBefore)
      .some((write) => isDeepStrictEqual(write, { address, value }));
    // Without xids, a person who sets the same value at that moment confirms it too, and truly.
    const coincides = device.quirks.noXid === true && device.get(address) === value;
    if ((written || coincides) && msg.payload === value) return;
    this.ledger.violated('falselyConfirmed', `${device.model} ${address} = ${String(value)}`);
  }

  private told(id: string, { topic, payload, initial, event, bay, channel }: Message): void {
    const { ledger } = this;
    const key = `${id} ${String(bay ?? channel ?? topic)}`;
    const before = this.view.get(key);
    const text = `${key}: ${JSON.stringify(payload)} after ${JSON.stringify(before)}`;
    this.view.set(key, payload);
    ledger.counts.messages++;
    // Events that coincide share a payload, so a repeat must be of the same kind too.
    const lastEvent = this.view.get(`${key} event`);
    this.view.set(`${key} event`, event);
    if (initial === true || event === 'initial') return;
    if (isDeepStrictEqual(payload, before) && event === lastEvent) ledger.violated('doubled', text);
    const count = (value: unknown) => Number(String(value).slice(1));
    if (topic !== COUNTED || count(payload) >= count(before)) return;
    if (Date.now() - (this.replacedAt.get(payload) ?? 0) < OVERTAKING_MS) ledger.counts.overtaken++;
    else ledger.violated('stale', text);
  }

  /** The network stays as bad as it was. Waits until the flow has caught up, but no longer than promised. */
  private async calm(): Promise<void> {
    await this.moves.calm();
    while (!this.devices.every((device) => device.isOn)) await this.rig.wait(LOOK_MS);
    await this.rig.wait(CALM_MS);
    for (let waited = CALM_MS; waited < REPAIR_MS; waited += LOOK_MS) {
      const trial = new Ledger();
      this.compare(trial);
      const ended = [...this.commands.values()].every(({ endings }) => endings > 0);
      if (trial.violations.lost === 0 && ended && this.moves.quiet) return;
      await this.rig.wait(LOOK_MS);
    }
  }

  private compare(ledger: Ledger): void {
    this.moves.compare(ledger);
    for (const device of this.devices) {
      for (const address of [COMMANDED, COUNTED, ...(isCharger(device) ? [] : [MUTE])]) {
        const key = `${device.model}-values ${address}`;
        ledger.compare(key, this.view.get(key), device.get(address));
      }
      for (let unit = 1; unit <= unitCount(device); unit++) {
        const key = `${device.model}-units ${unit}`;
        const payload = this.view.get(key) as Message | undefined;
        for (const [field, truth] of Object.entries(truthOf(device, unit)))
          ledger.compare(`${key} ${field}`, payload?.[field], truth);
      }
    }
  }

  private closeBooks(): void {
    const { ledger } = this;
    const commands = [...this.commands.values()];
    for (const { device, value, endings, confirmed, disturbed } of commands) {
      for (const tally of disturbed ? [ledger.counts] : [ledger.counts, ledger.undisturbed]) {
        tally.commands++;
        if (confirmed) tally.confirmed++;
      }
      if (endings !== 1)
        ledger.violated('notEndedOnce', `${device.model} ${String(value)} ended ${endings} times`);
    }
    for (const device of this.devices) {
      const last = commands.findLast((command) => command.device === device && command.address === COMMANDED);
      const actual = device.get(COMMANDED);
      if (last?.confirmed && actual !== last.value)
        ledger.violated(
          'notOnLastWrite',
          `${device.model} has ${JSON.stringify(actual)}, not ${String(last.value)}`,
        );
      device.writes.length = device.received.length = 0;
    }
    this.moves.closeBooks();
    this.commands.clear();
    this.replacedAt.clear();
  }
}
