import type { Value } from '../protocol/value';
import type { State } from './state';
import { Timers } from './timers';
import {
  parseDetails,
  parsePosition,
  positions,
  standardTransmitter,
  type LooseDetails,
  type Transmitter,
} from './transmitter';
import { bayValues, CHARGEABLE, chargeValues, EMPTY_BAY, type BayValues } from './transmitter-values';

const LOWEST_WHILE_AWAY = 10;

/** The bays of a charger, whose arrays change one after another. */
export class Charger {
  /** The transmitter last seen in each bay, once that is not the standard one. */
  private readonly known = new Map<number, Transmitter>();
  private readonly steps: { bay: number; name: string; value: Value }[] = [];
  private readonly timers = new Timers();

  constructor(
    private readonly state: State,
    private readonly isRunning: () => boolean,
  ) {}

  insert(bayInput: unknown, input: LooseDetails): void {
    const bay = this.parseBay(bayInput);
    const details = parseDetails(input, CHARGEABLE);
    const last = this.transmitterOf(bay);
    const transmitter = { ...last, ...details };
    // Another transmitter differs in both of its identities, even if only one was given.
    if (transmitter.ipei !== last.ipei) transmitter.serial = details.serial ?? `S${transmitter.ipei}`;
    else if (transmitter.serial !== last.serial) transmitter.ipei = details.ipei ?? `I${transmitter.serial}`;
    this.known.set(bay, transmitter);
    this.change(bay, bayValues(transmitter));
  }

  remove(bayInput: unknown): void {
    const bay = this.parseBay(bayInput);
    this.known.set(bay, this.transmitterOf(bay));
    this.change(bay, EMPTY_BAY);
  }

  /** Adds one per cent in each bay, and takes one from each transmitter that is away. */
  charge(): void {
    if (this.steps.length > 0) return;
    for (const bay of positions(this.state.catalogue.bays)) {
      const transmitter = this.transmitterOf(bay);
      const { battery } = transmitter;
      if (this.element(bay, 'active') !== true) {
        if (battery > LOWEST_WHILE_AWAY) this.known.set(bay, { ...transmitter, battery: battery - 1 });
      } else if (battery < 100 || this.element(bay, 'charging') === true) {
        this.change(bay, chargeValues(Math.min(100, battery + 1)));
      }
    }
  }

  /** Completes the changes under way. */
  settle(): void {
    this.timers.clear();
    for (const { bay, name, value } of this.steps.splice(0)) this.setElement(bay, name, value);
  }

  setElement(bay: number, name: string, value: Value): void {
    const array = this.state.get(`/bays/${name}`);
    if (Array.isArray(array) && bay <= array.length)
      this.state.set(`/bays/${name}`, array.with(bay - 1, value));
  }

  private element(bay: number, name: string): Value | undefined {
    const array = this.state.get(`/bays/${name}`);
    return Array.isArray(array) ? array[bay - 1] : undefined;
  }

  private parseBay(input: unknown): number {
    return parsePosition(input, 'bay', this.state.catalogue.bays, this.state.catalogue.label);
  }

  /** An occupied bay's arrays take precedence over the stored transmitter, because they can be set directly. */
  transmitterOf(bay: number): Transmitter {
    const known = this.known.get(bay) ?? standardTransmitter(bay);
    if (this.element(bay, 'active') !== true || this.steps.some((step) => step.bay === bay)) return known;
    const [type, battery, health, ipei, serial] = [
      'device_type',
      'bat_gauge',
      'bat_health',
      'ipei',
      'serial',
    ].map((name) => this.element(bay, name));
    return {
      ...known,
      health: typeof health === 'number' ? health : known.health,
      type: CHARGEABLE[Number(type) - 1] ?? known.type,
      battery: typeof battery === 'number' ? battery : known.battery,
      ipei: typeof ipei === 'string' && ipei !== '' ? ipei : known.ipei,
      serial: typeof serial === 'string' && serial !== '' ? serial : known.serial,
    };
  }

  private change(bay: number, values: BayValues): void {
    const { bayOrder = [] } = this.state.quirks;
    const names = Object.keys(values);
    const first = bayOrder === 'active-last' ? names.filter((name) => name !== 'active') : bayOrder;
    const idle = this.steps.length === 0;
    for (const name of new Set([...first, ...names])) {
      const value = values[name];
      if (value !== undefined) this.steps.push({ bay, name, value });
    }
    if (idle) this.proceed();
  }

  private proceed(): void {
    const { bayDelayMs = 0 } = this.state.quirks;
    const step = bayDelayMs > 0 && this.isRunning() ? this.steps.shift() : undefined;
    if (!step) {
      this.settle();
      return;
    }
    this.setElement(step.bay, step.name, step.value);
    if (this.steps.length > 0) this.timers.start(bayDelayMs, () => this.proceed());
  }
}
