import type { Catalogue, Method } from '../catalogue/types';
import { OSC } from '../protocol/osc';
import type { Value } from '../protocol/value';
import { answer } from './answer';
import { Charger } from './charger';
import { endActivities } from './effects';
import type { Exchange } from './exchange';
import type { Firmware, Power } from './firmware';
import type { Client } from './port';
import type { HasQuirks } from './quirks';
import { Receiver } from './receiver';
import { NO_ADDRESS, prettyprinted, Reply } from './reply';
import { Speech } from './speech';
import { State } from './state';
import { Subscriptions } from './subscriptions';
import { Timers } from './timers';

/** What the firmware needs from the simulator around it. */
export interface DeviceHost {
  readonly settings: HasQuirks;
  readonly batteries: boolean;
  clients(): Iterable<Client>;
  send(text: string, client: Client): void;
  onWrite(address: string, value: Value): void;
  onPower(on: boolean): void;
}

const STANDBY = '/device/standby';
const REBOOT_MS = 2000;
const DRAIN_MS = 10_000;
const CHARGE_MS = 2000;
const MAX_REPLY_BYTES = 65_000;

/** The firmware: its power state, and the parts that run while it is on. */
export class Device implements Firmware {
  readonly state: State;
  readonly subscriptions: Subscriptions;
  readonly receiver: Receiver;
  readonly charger: Charger;
  readonly speech: Speech;
  /** Cleared whenever the device stops running. */
  readonly timers = new Timers();
  readonly staleValues = new Map<string, Value>();
  power: Power = 'on';
  private connected = false;
  /** While a request is being answered, its notifications wait for the reply. */
  private exchange: Exchange | undefined;

  constructor(
    catalogue: Catalogue,
    private readonly host: DeviceHost,
  ) {
    this.state = new State(catalogue, host.settings, (address) => this.announce(address));
    this.subscriptions = new Subscriptions(this.state, (reply, client) => this.send(reply, client));
    this.receiver = new Receiver(this.state, (address) => this.subscriptions.cancelForAll([address]));
    this.speech = new Speech(this.state, this.timers);
    this.charger = new Charger(this.state, () => this.isRunning);
  }

  get isRunning(): boolean {
    return this.connected && this.power === 'on';
  }

  get answers(): boolean {
    const talksInSleep = this.power === 'standby' && this.state.quirks.asleep !== undefined;
    return this.isRunning || (this.connected && talksInSleep);
  }

  /** The firmware runs only while the socket is open, so that no timer is left without one. */
  setConnected(connected: boolean): void {
    this.connected = connected;
    if (!connected) this.halt();
    if (this.power === 'booting') this.setPower('on');
    else this.runBatteries();
  }

  setPower(power: Power): void {
    if (power === 'on' && this.power === 'on') return;
    const wasOn = this.power === 'on';
    this.power = power;
    this.halt();
    if (this.state.addressTree.methods.has(STANDBY)) this.state.set(STANDBY, power === 'standby');
    this.runBatteries();
    if (wasOn !== (power === 'on')) this.host.onPower(!wasOn);
  }

  reboot(ms = this.state.quirks.rebootMs ?? REBOOT_MS): void {
    this.setPower('booting');
    if (this.connected) this.timers.start(ms, () => this.setPower('on'));
    else this.setPower('on');
  }

  wake(): void {
    const { wakeMs = 0 } = this.state.quirks;
    if (wakeMs > 0) this.reboot(wakeMs);
    else this.setPower('on');
  }

  /** A reboot that the firmware knows is coming. */
  restart(): void {
    if (this.state.dialect.closesBeforeRestart) this.closeAll();
    this.reboot();
  }

  close(client: Client): void {
    this.subscriptions.cancel(client);
    client.prettyprint = false;
  }

  closeAll(): void {
    const reply = this.newReply();
    reply.values.push([OSC.close, 'true']);
    for (const client of this.host.clients()) {
      this.send(reply, client);
      this.close(client);
    }
  }

  handle(text: string, client: Client): void {
    const exchange: Exchange = {
      device: this,
      client,
      reply: this.newReply(),
      afterwards: [],
      silent: false,
    };
    this.exchange = exchange;
    answer(text, exchange);
    this.exchange = undefined;
    if (!exchange.silent) this.send(exchange.reply, client);
    for (const action of exchange.afterwards) if (this.answers) action();
  }

  /** Carries out a client's write. An action leaves no value behind. */
  write({ address, oneShot }: Method, value: Value): void {
    this.host.onWrite(address, value);
    if (oneShot) return;
    const { staleReadMs = 0 } = this.state.quirks;
    if (staleReadMs > 0) {
      this.staleValues.set(address, this.state.get(address));
      this.timers.start(staleReadMs, () => this.staleValues.delete(address), `stale ${address}`);
    }
    this.state.set(address, value);
  }

  private newReply(): Reply {
    return new Reply(this.state.dialect, this.state.quirks);
  }

  private send(reply: Reply, client: Client): void {
    if (!this.answers) return;
    const text = client.prettyprint ? prettyprinted(reply.toString()) : reply.toString();
    const fits = Buffer.byteLength(text) <= MAX_REPLY_BYTES;
    this.host.send(fits ? text : this.newReply().status(NO_ADDRESS, 450).toString(), client);
  }

  private announce(address: string): void {
    if (this.exchange) this.exchange.afterwards.push(() => this.subscriptions.notify(address));
    else this.subscriptions.notify(address);
  }

  private halt(): void {
    this.timers.clear();
    this.staleValues.clear();
    this.subscriptions.reset();
    this.charger.settle();
    this.speech.stop();
    for (const client of this.host.clients()) client.prettyprint = false;
    endActivities(this);
  }

  private runBatteries(): void {
    if (!this.host.batteries || !this.isRunning) return;
    const charges = this.state.catalogue.bays > 0;
    const step = () => {
      if (charges) this.charger.charge();
      else this.receiver.drain();
      this.runBatteries();
    };
    this.timers.start(charges ? CHARGE_MS : DRAIN_MS, step, 'batteries');
  }
}
