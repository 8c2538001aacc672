// When a node's simulation starts and stops. With `stayOn` it runs through deploys, and its state is kept in the
// node's context, from which it goes on after a restart if that context is stored.
import type { Node } from 'node-red';
import { messageOf } from '../../lib/protocol/errors';
import { isRecord } from '../../lib/protocol/value';
import { Simulation, type SimulationOptions } from './simulation';

const CONTEXT_KEY = 'state';
/** A process that is killed loses no more than this. */
const SAVE_MS = 1000;
/** Longer than Node-RED waits for nodes to close. If no node has come by then, the flows were stopped. */
const HAND_OVER_MS = 20_000;

/** What closed nodes have left running, by their id. */
const leftRunning = new Map<string, { simulation: Simulation; timer: NodeJS.Timeout }>();

function takeOver(id: string): Simulation | undefined {
  const left = leftRunning.get(id);
  leftRunning.delete(id);
  clearTimeout(left?.timer);
  return left?.simulation;
}

export class Lifetime {
  readonly simulation: Simulation;
  readonly started: Promise<void>;
  /** Other settings describe other hardware, which starts afresh. */
  private readonly settings: string;
  private readonly saving: NodeJS.Timeout | undefined;

  constructor(
    private readonly node: Node,
    options: SimulationOptions,
    private readonly stayOn: boolean,
  ) {
    this.settings = JSON.stringify(options);
    const earlier = takeOver(node.id);
    const goesOn = stayOn && earlier !== undefined && JSON.stringify(earlier.options) === this.settings;
    this.simulation = goesOn ? earlier : this.create(options);
    const start = () => this.simulation.hardware.start();
    this.started = earlier && !goesOn ? earlier.hardware.stop().then(start) : start();
    if (stayOn) this.saving = setInterval(() => this.save(), SAVE_MS);
  }

  async end(removed: boolean): Promise<void> {
    const { node, simulation } = this;
    clearInterval(this.saving);
    simulation.onPower = undefined;
    // Stopping a simulation that has yet to start would leave its port open.
    await Promise.allSettled([this.started]);
    if (!this.stayOn || removed) return simulation.hardware.stop();
    this.save();
    const timer = setTimeout(() => void takeOver(node.id)?.hardware.stop(), HAND_OVER_MS);
    leftRunning.set(node.id, { simulation, timer });
  }

  private create(options: SimulationOptions): Simulation {
    const simulation = new Simulation(options);
    if (!this.stayOn) return simulation;
    try {
      const saved = this.node.context().get(CONTEXT_KEY);
      if (isRecord(saved) && saved.settings === this.settings) simulation.hardware.load(saved.snapshot);
      return simulation;
    } catch (error) {
      this.node.warn(`The simulator starts afresh, since its state cannot be read: ${messageOf(error)}`);
      return new Simulation(options);
    }
  }

  private save(): void {
    try {
      const snapshot = this.simulation.hardware.snapshot();
      this.node.context().set(CONTEXT_KEY, { settings: this.settings, snapshot });
    } catch (error) {
      clearInterval(this.saving);
      this.node.warn(`The simulator's state cannot be stored: ${messageOf(error)}`);
    }
  }
}
