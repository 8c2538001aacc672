import { isIPv4 } from 'node:net';
import { catalogueFor } from '../catalogue';
import type { KnownModel, Method } from '../catalogue/types';
import { datagramText } from '../protocol/decode';
import { invalid, quote } from '../protocol/errors';
import { IDENTITY } from '../protocol/osc';
import { copyValue, isRecord, type Value } from '../protocol/value';
import { Device } from './device';
import { MACS, unitValues, type FirstEndpoint } from './identities';
import { FaultyPath, type Network } from './network';
import { DEFAULT_BIND, parseBind, parseDeviceModel, parseListenPort } from './options';
import { Port, type Client } from './port';
import type { Quirks } from './quirks';
import type { SimulatorOptions } from './simulator-options';
import { parseSpeechSeconds } from './speech';
import { parsePosition, type LooseDetails, type Transmitter } from './transmitter';
import { SerialQueue } from './serial-queue';

const TERMINATORS = { nul: '\0', crlf: '\r\n', lf: '\n' };
/** Encoded as one byte, a character outside Latin-1 could become a quotation mark. */
const BEYOND_LATIN1 = /[\u0100-\u{10ffff}]/gu;
const MAX_WAITING_REQUESTS = 10_000;

/** One SpeechLine device on a UDP port. */
export class Simulator {
  readonly model: KnownModel;
  quirks: Quirks;
  network: Network;
  /** Every datagram that reached the socket, before any fault of the network. `at` is from `Date.now()`. */
  readonly received: { text: string; from: string; at: number }[] = [];
  readonly writes: { address: string; value: Value }[] = [];
  private readonly device: Device;
  private readonly socket: Port;
  private readonly wakeSocket: Port | undefined;
  /** Set by the first move. */
  private firstEndpoint: FirstEndpoint | undefined;
  private readonly path = new FaultyPath(this);
  private waiting: (() => void)[] = [];
  private readonly lifeCycle = new SerialQueue();

  constructor(private readonly options: SimulatorOptions) {
    this.model = parseDeviceModel(options.model);
    this.quirks = { ...options.quirks };
    this.network = { ...options.network };
    const bind = parseBind(options.bind ?? DEFAULT_BIND);
    this.socket = new Port(bind, parseListenPort(options.port ?? 0), (datagram, client) =>
      this.receive(datagram, client),
    );
    if (options.wakePort !== undefined) {
      const wakeBind = parseBind(options.wakeBind ?? bind);
      this.wakeSocket = new Port(wakeBind, parseListenPort(options.wakePort), (datagram) =>
        this.wakeBy(datagram),
      );
    }
    this.device = new Device(catalogueFor(this.model), {
      settings: this,
      batteries: options.batteries === true,
      clients: () => this.socket.clients,
      send: (text, client) => this.send(text, client),
      onWrite: (address, value) => options.record && this.writes.push({ address, value: copyValue(value) }),
      onPower: (on) => {
        this.waiting = [];
        options.onPower?.(on);
      },
    });
    this.label();
  }

  get port(): number {
    return this.socket.number;
  }

  get bind(): string {
    return this.socket.address;
  }

  get wakePort(): number | undefined {
    return this.wakeSocket?.number;
  }

  get serial(): string {
    return this.get(IDENTITY.serial) as string;
  }

  get isOn(): boolean {
    return this.device.power === 'on';
  }

  /** On the port that it last had, unless another is given. */
  start(port?: number): Promise<void> {
    return this.lifeCycle.run(async () => {
      if (this.socket.isOpen) return;
      this.socket.number = port ?? this.port;
      await this.socket.open();
      await this.wakeSocket?.open().catch(async (error: unknown) => {
        await this.socket.close();
        throw error;
      });
      this.label();
      this.device.setConnected(true);
    });
  }

  stop(): Promise<void> {
    return this.lifeCycle.run(async () => {
      this.device.setConnected(false);
      this.waiting = [];
      this.path.clear();
      await Promise.all([this.socket.close(), this.wakeSocket?.close()]);
    });
  }

  /** Listens elsewhere, as after a new DHCP lease. The unit keeps its serial and values, and loses its subscriptions. */
  async moveTo(port = 0, bind = this.bind): Promise<void> {
    const to = { port: parseListenPort(port), bind: parseBind(bind) };
    await this.stop();
    this.firstEndpoint ??= { bind: this.bind, port: this.port };
    this.socket.address = to.bind;
    await this.start(to.port);
  }

  async swapWith(other: Simulator): Promise<void> {
    const { port, bind } = this;
    await Promise.all([this.stop(), other.stop()]);
    await Promise.all([this.moveTo(other.port, other.bind), other.moveTo(port, bind)]);
  }

  /** A transmitter's values are kept while it is unlinked, so they can be read and set here. */
  get(address: string): Value {
    return copyValue(this.device.state.get(this.methodAt(address).address));
  }

  /** Changes a value as the hardware would: read-only ones too, and unchecked. */
  set(address: string, value: Value): void {
    this.device.receiver.set(this.methodAt(address).address, copyValue(value));
  }

  link(channel: unknown, details: LooseDetails = {}): void {
    this.device.receiver.link(channel, details);
  }

  unlink(channel: unknown, details: LooseDetails = {}): void {
    this.device.receiver.unlink(channel, details);
  }

  /** Moves the channel's meter as speech does: for some seconds, or from true until false. */
  speak(channel: unknown, seconds?: unknown): void {
    const { channels, label } = this.device.state.catalogue;
    const number = parsePosition(channel, 'channel', channels, label);
    const duration = parseSpeechSeconds(seconds);
    this.device.speech.start(number, this.device.isRunning ? duration : 0);
  }

  insert(bay: unknown, details: LooseDetails = {}): void {
    this.device.charger.insert(bay, details);
  }

  remove(bay: unknown): void {
    this.device.charger.remove(bay);
  }

  /** The transmitter that is in a bay, or last was. */
  transmitterIn(bay: number): Transmitter {
    return this.device.charger.transmitterOf(bay);
  }

  powerOff(): void {
    this.device.setPower('off');
  }

  /** Also ends a standby or a reboot. */
  powerOn(): void {
    this.device.setPower('on');
  }

  /** A power cut: nothing is announced. */
  reboot(ms?: number): void {
    this.device.reboot(ms);
  }

  /** Its values and its power, as plain data for `load`. */
  snapshot(): Record<string, unknown> {
    return { power: this.device.power, values: structuredClone(this.device.state.changes()) };
  }

  /** Goes on from a snapshot, before it starts. What was under way, such as blinking, has ended. */
  load(snapshot: unknown): void {
    const { power, values } = isRecord(snapshot) ? snapshot : {};
    if (!isRecord(values)) throw invalid(`${quote(snapshot)} is not the state of a device.`);
    const { device } = this;
    for (const [address, value] of Object.entries(values))
      device.state.set(address, copyValue(value as Value));
    device.setPower(power === 'standby' ? power : 'off');
    if (power !== 'standby' && power !== 'off') device.setPower('on');
  }

  forgetSubscriptions(): void {
    this.device.subscriptions.cancelForAll();
  }

  sendClose(): void {
    this.device.closeAll();
  }

  /** Sends these very bytes to every client seen, past all quirks and faults. */
  sendRaw(data: string | Buffer): void {
    const datagram = typeof data === 'string' ? Buffer.from(data) : data;
    for (const client of this.socket.clients) this.socket.send(datagram, client);
  }

  clients(): { from: string; addresses: string[] }[] {
    return this.device.subscriptions.list();
  }

  private label(): void {
    const values = unitValues({ ...this.options, model: this.model }, this.firstEndpoint ?? this);
    this.device.state.unit = values.set('/device/network/ipv4/ipaddr', [
      isIPv4(this.bind) ? this.bind : '0.0.0.0',
    ]);
  }

  private methodAt(address: string): Method {
    const { addressTree, catalogue } = this.device.state;
    const method = addressTree.methods.get(address) ?? catalogue.find(address);
    if (method && !method.protocol) return method;
    throw invalid(`The ${catalogue.label} has no value at ${quote(address)}.`, address);
  }

  private receive(datagram: Buffer, client: Client): void {
    const text = this.quirks.latin1 ? datagram.toString('latin1') : datagramText(datagram);
    if (this.options.record) this.received.push({ text, from: client.from, at: Date.now() });
    this.path.carry(text, 'in', () => {
      if (!this.wakeBy(datagram) && this.device.answers) this.work(() => this.device.handle(text, client));
    });
  }

  /** Whether the datagram ended a standby. */
  private wakeBy(datagram: Buffer): boolean {
    const [mac] = [this.device.state.get(MACS)].flat();
    if (this.device.power !== 'standby' || typeof mac !== 'string') return false;
    const wakes = datagram.includes(Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex'));
    if (wakes) this.device.wake();
    return wakes;
  }

  private work(request: () => void): void {
    if (this.waiting.length === 0 && !this.network.answerMs) request();
    else if (this.waiting.length < MAX_WAITING_REQUESTS && this.waiting.push(request) === 1)
      this.workOnNext();
  }

  private workOnNext(): void {
    this.device.timers.start(this.network.answerMs ?? 0, () => {
      this.waiting.shift()?.();
      if (this.waiting.length > 0) this.workOnNext();
    });
  }

  private send(text: string, client: Client): void {
    const { terminator, latin1 } = this.quirks;
    const ended = terminator ? text + TERMINATORS[terminator] : text;
    const datagram = latin1 ? Buffer.from(ended.replace(BEYOND_LATIN1, '?'), 'latin1') : Buffer.from(ended);
    this.path.carry(text, 'out', () => this.socket.send(datagram, client));
  }
}
