import { invalid } from '../protocol/errors';
import { isRecord } from '../protocol/value';
import { handheldIdentity, type FirstEndpoint } from './identities';
import {
  DEFAULT_BIND,
  MICROPHONES,
  parseBind,
  parseListenPort,
  parseMicrophone,
  parseMicrophones,
} from './options';
import { ListenError } from './port';
import { Simulator } from './simulator';
import type { SimulatorOptions } from './simulator-options';
import { Timers } from './timers';
import { parseDetails, positions, type TransmitterDetails } from './transmitter';
import { SerialQueue } from './serial-queue';

type RoomDeviceOptions = Omit<SimulatorOptions, 'model' | 'port' | 'bind'>;

export interface RoomOptions extends Pick<
  SimulatorOptions,
  'port' | 'bind' | 'location' | 'quirks' | 'network' | 'record' | 'batteries' | 'onPower'
> {
  /** The microphones that are out and linked at the start. The others are in their bays. */
  taken?: readonly number[];
  /** How long a microphone takes to link (2000). With 0 it links at once. */
  linkMs?: number;
  /** Options for one of the two devices. */
  receiver?: RoomDeviceOptions;
  charger?: RoomDeviceOptions;
}

const LINK_MS = 2000;
const LAST_PORT = 65535;
const TRIES_FOR_FREE_PORTS = 50;

/** An MCR 4, a CHG 4N on the next port, and four handhelds. Microphone n belongs to channel n and bay n. */
export class SimulatedRoom {
  readonly receiver: Simulator;
  readonly charger: Simulator;
  /** Its port is 0 until a free one has been found. */
  private firstEndpoint: FirstEndpoint;
  private readonly docked = new Set<number>();
  private readonly linking = new Set<number>();
  private readonly timers = new Timers();
  private running = false;
  private readonly lifeCycle = new SerialQueue();

  constructor(private readonly options: RoomOptions = {}) {
    const { taken = [], receiver, charger, ...common } = options;
    const port = parseListenPort(options.port ?? 0);
    if (port === LAST_PORT)
      throw invalid(`A room also needs the next port, so its own must be below ${LAST_PORT}.`);
    this.firstEndpoint = { bind: parseBind(options.bind ?? DEFAULT_BIND), port };
    this.receiver = new Simulator({ ...common, ...receiver, model: 'mcr4', port });
    this.charger = new Simulator({ ...common, ...charger, model: 'chg4', port: port && port + 1 });
    const out = taken.map(parseMicrophone);
    for (const number of positions(MICROPHONES)) if (!out.includes(number)) this.docked.add(number);
    this.furnish();
  }

  /** The receiver's port at the start. */
  get port(): number {
    return this.firstEndpoint.port;
  }

  get location(): string {
    return this.options.location ?? `Room ${this.port}`;
  }

  /** The microphones that are out of their bays. */
  get taken(): number[] {
    return positions(MICROPHONES).filter((number) => !this.docked.has(number));
  }

  /** Opens both ports or neither. */
  start(): Promise<void> {
    return this.lifeCycle.run(async () => {
      if (this.port === 0) await this.findPorts();
      else await this.open();
      this.running = true;
    });
  }

  stop(): Promise<void> {
    return this.lifeCycle.run(async () => {
      this.running = false;
      await Promise.all([this.receiver.stop(), this.charger.stop()]);
      for (const number of this.linking) this.link(number);
    });
  }

  ipei(microphone: unknown): string {
    return handheldIdentity(this.firstEndpoint, parseMicrophone(microphone)).ipei;
  }

  isDocked(microphone: unknown): boolean {
    return this.docked.has(parseMicrophone(microphone));
  }

  /** Takes a microphone from its bay, which switches it on. */
  take(microphone: unknown): void {
    const number = parseMicrophone(microphone);
    if (!this.docked.has(number)) return;
    this.receiver.unlink(number, this.pack(number));
    this.docked.delete(number);
    this.charger.remove(number);
    this.switchOn(number);
  }

  putBack(microphone: unknown): void {
    const number = parseMicrophone(microphone);
    if (this.docked.has(number)) return;
    this.switchOff(number);
    this.charger.insert(number, this.pack(number));
    this.docked.add(number);
  }

  /** A microphone in its bay stays without a link. */
  switchOn(microphone: unknown): void {
    const number = parseMicrophone(microphone);
    if (this.docked.has(number) || this.linking.has(number) || this.isLinked(number)) return;
    const { linkMs = LINK_MS } = this.options;
    this.linking.add(number);
    if (this.running && linkMs > 0) this.timers.start(linkMs, () => this.link(number), number);
    else this.link(number);
  }

  switchOff(microphone: unknown): void {
    const number = parseMicrophone(microphone);
    this.stopLinking(number);
    this.receiver.unlink(number);
  }

  setBattery(microphone: unknown, percent: unknown): void {
    this.describe(parseMicrophone(microphone), parseDetails({ battery: percent ?? '' }, []));
  }

  setHealth(microphone: unknown, percent: unknown): void {
    this.describe(parseMicrophone(microphone), parseDetails({ health: percent ?? '' }, []));
  }

  /** Both devices and where the microphones are, as plain data for `load`. */
  snapshot(): Record<string, unknown> {
    const [receiver, charger] = [this.receiver.snapshot(), this.charger.snapshot()];
    return { receiver, charger, docked: [...this.docked], linking: [...this.linking] };
  }

  /** Goes on from a snapshot, before it starts. */
  load(snapshot: unknown): void {
    const { receiver, charger, docked, linking } = isRecord(snapshot) ? snapshot : {};
    this.receiver.load(receiver);
    this.charger.load(charger);
    this.docked.clear();
    for (const number of parseMicrophones(docked)) this.docked.add(number);
    for (const number of parseMicrophones(linking)) this.link(number);
  }

  private async open(anyPort = false): Promise<void> {
    await this.receiver.start(anyPort ? 0 : undefined);
    try {
      // If there is no next port, the receiver's own is tried, so that it fails as a port in use does.
      await this.charger.start(anyPort ? Math.min(this.receiver.port + 1, LAST_PORT) : undefined);
    } catch (error) {
      await this.receiver.stop();
      throw error;
    }
  }

  private async findPorts(triesLeft = TRIES_FOR_FREE_PORTS): Promise<void> {
    try {
      await this.open(true);
    } catch (error) {
      if (error instanceof ListenError && error.portInUse && triesLeft > 1)
        return this.findPorts(triesLeft - 1);
      throw error;
    }
    this.firstEndpoint = { ...this.firstEndpoint, port: this.receiver.port };
    this.furnish();
  }

  /** Gives both devices the room's location and handhelds. */
  private furnish(): void {
    for (const unit of ['receiver', 'charger'] as const) {
      this[unit].set('/device/location', this.options[unit]?.location ?? this.location);
    }
    for (const number of positions(MICROPHONES)) {
      const identity = handheldIdentity(this.firstEndpoint, number);
      this.receiver.set(`/rx${number}/rfpi`, identity.rfpi);
      this.receiver.set(`/rx${number}/last_paired_ipei`, identity.ipei);
      this.charger.insert(number, identity);
      if (this.docked.has(number)) this.receiver.unlink(number);
      else this.charger.remove(number);
    }
  }

  private isLinked(number: number): boolean {
    return this.receiver.get(`/mates/tx${number}/active`) === true;
  }

  private link(number: number): void {
    this.stopLinking(number);
    this.receiver.link(number);
  }

  private stopLinking(number: number): void {
    this.timers.cancel(number);
    this.linking.delete(number);
  }

  /** The charger keeps the state of a docked microphone's pack, and the receiver that of any other. */
  private pack(number: number): Record<'battery' | 'health', unknown> {
    const tx = `/mates/tx${number}`;
    const { battery, health } = this.docked.has(number)
      ? this.charger.transmitterIn(number)
      : { battery: this.receiver.get(`${tx}/bat_gauge`), health: this.receiver.get(`${tx}/bat_health`) };
    return { battery: percentOrNothing(battery), health: percentOrNothing(health) };
  }

  private describe(number: number, details: TransmitterDetails): void {
    if (this.docked.has(number)) this.charger.insert(number, details);
    else if (this.isLinked(number)) this.receiver.link(number, details);
    else this.receiver.unlink(number, details);
  }
}

/**
 * A device's value can be set to anything, such as a gauge of 255. Such a value is not carried over with the pack.
 */
function percentOrNothing(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && value <= 100 ? value : undefined;
}
