import { isClientId } from './ledger';

const REPEAT_MS = 2000;
/** A clash has ended when the other node has missed so many turns. */
const MISSED_TURNS = 3;

export interface ClashHost {
  /** Publishes this node's id on the topic that all nodes with its prefix hear. */
  announce(): void;
  changed(): void;
}

/**
 * Finds another node with the same broker and prefix, in this Node-RED or any other. Each node announces itself when
 * it connects. One that hears another goes on announcing itself for as long as it does, and otherwise stays silent.
 */
export class ClashCheck {
  private timer: NodeJS.Timeout | undefined;
  private missedTurns = 0;

  constructor(
    private readonly clientId: string,
    private readonly host: ClashHost,
  ) {}

  get hasClash(): boolean {
    return this.timer !== undefined;
  }

  heard(payload: Buffer): void {
    const id = payload.toString('utf8', 0, 100);
    if (id === this.clientId || !isClientId(id)) return;
    this.missedTurns = 0;
    if (this.hasClash) return;
    this.timer = setInterval(() => this.takeTurn(), REPEAT_MS);
    this.host.announce();
    this.host.changed();
  }

  close(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private takeTurn(): void {
    if (this.missedTurns++ < MISSED_TURNS) {
      this.host.announce();
      return;
    }
    this.close();
    this.host.changed();
  }
}
