import { catalogueFor } from '../catalogue';
import type { KnownModel, Method } from '../catalogue/types';
import { datagramText } from '../protocol/decode';
import { invalid, quote } from '../protocol/errors';
import { copyValue, type Value } from '../protocol/value';
import { Device } from './device';
import { unitValues } from './factory-values';
import { FaultyPath, type Network } from './network';
import { DEFAULT_BIND, parseBind, parseListenPort, parseModel } from './options';
import { Port, type Client } from './port';
import type { Quirks } from './quirks';
import type { LooseDetails } from './transmitter';

export interface SimulatorOptions {
  model: KnownModel;
  /** 0, the default, takes a free port. */
  port?: number;
  bind?: string;
  serial?: string;
  name?: string;
  quirks?: Quirks;
  network?: Network;
  /** Fills `received` and `writes`. */
  record?: boolean;
  /** Drains and charges batteries. */
  batteries?: boolean;
  /** Called when the device goes off or comes back, whatever the cause. */
  onPower?: (on: boolean) => void;
}

const TERMINATORS = { nul: '\0', crlf: '\r\n', lf: '\n' };
/** Cut to one byte, such a character could become a quotation mark. */
const BEYOND_LATIN1 = /[\u0100-\u{10ffff}]/gu;
const MAX_WAITING_REQUESTS = 10_000;
const MACS = '/device/network/ether/macs';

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
  private readonly path = new FaultyPath(this);
  private waiting: (() => void)[] = [];
  /** Starts and stops take turns, so that a stop during a start leaves nothing open. */
  private lifecycle: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: SimulatorOptions) {
    this.model = parseModel(options.model);
    this.quirks = { ...options.quirks };
    this.network = { ...options.network };
    const bind = parseBind(options.bind ?? DEFAULT_BIND);
    this.socket = new Port(bind, parseListenPort(options.port ?? 0), (datagram, client) =>
      this.receive(datagram, client),
    );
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

  get isOn(): boolean {
    return this.device.power === 'on';
  }

  start(): Promise<void> {
    return this.inTurn(async () => {
      if (this.socket.isOpen) return;
      await this.socket.open();
      this.label();
      this.device.setConnected(true);
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => {
      this.device.setConnected(false);
      this.waiting = [];
      this.path.clear();
      return this.socket.close();
    });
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

  unlink(channel: unknown): void {
    this.device.receiver.unlink(channel);
  }

  insert(bay: unknown, details: LooseDetails = {}): void {
    this.device.charger.insert(bay, details);
  }

  remove(bay: unknown): void {
    this.device.charger.remove(bay);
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

  private inTurn(action: () => Promise<void>): Promise<void> {
    const result = this.lifecycle.then(action);
    this.lifecycle = Promise.allSettled([result]);
    return result;
  }

  private label(): void {
    this.device.state.unit = unitValues({
      ...this.options,
      model: this.model,
      bind: this.bind,
      port: this.port,
    });
  }

  private methodAt(address: string): Method {
    const { layout, catalogue } = this.device.state;
    const method = layout.methods.get(address) ?? catalogue.find(address);
    if (method && !method.protocol) return method;
    throw invalid(`The ${catalogue.label} has no value at ${quote(address)}.`, address);
  }

  private receive(datagram: Buffer, client: Client): void {
    const text = this.quirks.latin1 ? datagram.toString('latin1') : datagramText(datagram);
    if (this.options.record) this.received.push({ text, from: client.from, at: Date.now() });
    this.path.carry(text, 'in', () => {
      if (this.device.isRunning) this.work(() => this.device.handle(text, client));
      else if (this.device.power === 'standby' && this.isWakeOnLan(datagram)) this.powerOn();
    });
  }

  private isWakeOnLan(datagram: Buffer): boolean {
    const [mac] = [this.device.state.get(MACS)].flat();
    if (typeof mac !== 'string') return false;
    return datagram.includes(Buffer.from('ff'.repeat(6) + mac.replaceAll(':', '').repeat(16), 'hex'));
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
