import type { Simulator } from '../../lib/simulator';
import type { Ledger } from './ledger';
import type { Random } from './random';
import { COMMANDED, MUTE, type FlowNode, type Message, type Rig } from './site';

/** A swap is noticed at the next heartbeat that gets through, which on a bad network may take a few. */
const NOTICE_MS = 10_000;
const BUSY_MS = [100, 1500, 3000, 8000];
const PREFIX = 'moving';

interface Command {
  readonly unit: Simulator;
  readonly value: string;
  endings: number;
  confirmed: boolean;
}

/**
 * Receivers that the flow knows by serial, while they swap addresses, are replaced by a stranger, and answer
 * 503. Each value that is written names the unit that it is meant for.
 */
export class Moves {
  private readonly units: readonly Simulator[];
  private readonly stranger: Simulator;
  /** The ports at which the units began. No node knows the stranger's. */
  private readonly ports: readonly number[];
  /** When each port last changed hands. */
  private readonly changedAt = new Map<number, number>();
  private readonly busyUntil = new Map<Simulator, number>();
  private readonly commands = new Map<number, Command>();
  private readonly view = new Map<string, Message>();
  private count = 0;

  /** The last device is the stranger. */
  constructor(
    readonly devices: readonly Simulator[],
    private readonly rig: Rig,
    private readonly random: Random,
    private readonly ledger: Ledger,
  ) {
    this.units = devices.slice(0, -1);
    this.stranger = devices.at(-1) as Simulator;
    this.ports = this.units.map(({ port }) => port);
  }

  static owns(id: string): boolean {
    return id.startsWith(PREFIX);
  }

  get nodes(): FlowNode[] {
    return this.units.flatMap(({ serial }, index) => {
      const id = `${PREFIX}${index}`;
      const address = { type: 'ssc-device', host: '127.0.0.1', port: this.ports[index] };
      return [
        { ...address, id: `${id}-device`, serial },
        { id: `${id}-set`, type: 'ssc-set', device: `${id}-device` },
        { id: `${id}-values`, type: 'ssc-subscribe', device: `${id}-device`, address: MUTE },
        // These keep asking who is at each address, as a search would.
        { ...address, id: `${id}-address` },
        { id: `${id}-get`, type: 'ssc-get', device: `${id}-address` },
      ];
    });
  }

  /** Call it whenever the devices have been given a new network. */
  listen(): void {
    for (const device of this.devices) {
      device.network.drop = (text, direction) => {
        if (direction === 'in') this.arriving(device, text);
        return false;
      };
    }
  }

  sent(id: string, msg: Message): void {
    const command = this.commands.get(Number(msg.moved));
    if (command) command.confirmed = true;
    else this.view.set(id, msg);
  }

  ended(msg: Message): void {
    const command = this.commands.get(Number(msg.moved));
    if (command) command.endings++;
  }

  async step(): Promise<void> {
    const { random } = this;
    this.relent(Date.now());
    const device = random.pick(this.devices);
    const dice = random.next();
    if (dice < 0.5) this.command(random.pick(this.units));
    else if (dice < 0.6) device.set(MUTE, !device.get(MUTE));
    else if (dice < 0.66)
      await this.swap(device, random.pick(this.devices.filter((other) => other !== device)));
    else if (dice < 0.69) {
      this.ledger.counts.busySpells++;
      device.quirks = { ...device.quirks, unavailable: true };
      this.busyUntil.set(device, Date.now() + random.pick(BUSY_MS));
    }
  }

  /** Ends the 503s, and brings back the unit that the stranger has replaced. */
  async calm(): Promise<void> {
    this.relent(Infinity);
    const away = this.units.find(({ port }) => !this.ports.includes(port));
    if (away) await this.swap(away, this.stranger);
  }

  /** Whether every command has ended, and every swap has had its time to be noticed. */
  get quiet(): boolean {
    const noticed = Math.max(...this.changedAt.values()) + NOTICE_MS < Date.now();
    return noticed && [...this.commands.values()].every(({ endings }) => endings > 0);
  }

  compare(ledger: Ledger): void {
    for (const [index, unit] of this.units.entries()) {
      const id = `${PREFIX}${index}-values`;
      ledger.compare(id, this.view.get(id)?.payload, unit.get(MUTE));
    }
  }

  closeBooks(): void {
    const { ledger } = this;
    for (const { value, endings, confirmed } of this.commands.values()) {
      ledger.bySerial.commands++;
      if (confirmed) ledger.bySerial.confirmed++;
      if (endings !== 1) ledger.violated('notEndedOnce', `${value} ended ${endings} times`);
    }
    this.commands.clear();
    for (const device of this.devices) device.writes.length = device.received.length = 0;
  }

  private command(unit: Simulator): void {
    const moved = ++this.count;
    const value = `m${moved}`;
    this.commands.set(moved, { unit, value, endings: 0, confirmed: false });
    this.rig.send(`${PREFIX}${this.units.indexOf(unit)}-set`, { topic: COMMANDED, payload: value, moved });
  }

  private async swap(a: Simulator, b: Simulator): Promise<void> {
    this.ledger.counts[a === this.stranger || b === this.stranger ? 'replacements' : 'swaps']++;
    await a.swapWith(b);
    for (const { port } of [a, b]) this.changedAt.set(port, Date.now());
  }

  private relent(now: number): void {
    for (const [device, until] of this.busyUntil) {
      if (until > now) continue;
      device.quirks = { ...device.quirks, unavailable: undefined };
      this.busyUntil.delete(device);
    }
  }

  /** A datagram has just left the client for this device, and has met no fault of the network yet. */
  private arriving(device: Simulator, text: string): void {
    const command = this.commands.get(Number(/"m(\d+)"/.exec(text)?.[1]));
    if (!command || command.unit === device) return;
    const { unit, value } = command;
    const known = this.rig.serialAt?.(device.port) ?? unit.serial;
    const sinceSwap = Date.now() - (this.changedAt.get(device.port) ?? 0);
    if (known === unit.serial && sinceSwap < NOTICE_MS) this.ledger.counts.beforeNoticing++;
    else {
      const example = `${value} for ${unit.serial} went to ${device.serial} ${sinceSwap} ms after a swap, with ${known} known to be there`;
      this.ledger.violated('wrongUnit', example);
    }
  }
}
