import { randomBytes } from 'node:crypto';
import { isRecord } from '../../protocol/value';
import type { SiteAccess } from '../../site';
import type { Shape } from './home-assistant';
import { topicId } from './topics';

/** More channels or bays than any device has. */
const MAX_UNITS = 16;

/** Every broker must take up to 23 letters and digits. */
const newClientId = () => `ssc${randomBytes(10).toString('hex')}`;
export const isClientId = (text: string) => /^ssc[0-9a-f]{20}$/.test(text);

function isShape(shape: unknown): shape is Shape {
  const isCount = (count: unknown) => typeof count === 'number' && count >= 0 && count <= MAX_UNITS;
  if (!isRecord(shape) || !isCount(shape.channels) || !isCount(shape.bays)) return false;
  return shape.entities === 'none' || shape.entities === 'look' || shape.entities === 'control';
}

/** What a node remembers: its client id, and what it has left retained in the broker. */
export class Ledger {
  /** The same id ends a dead predecessor's session at once, so that its will cannot come after our `online`. */
  readonly clientId: string;
  /** By the id in their topics. */
  readonly devices: ReadonlyMap<string, Shape>;
  private readonly shapes = new Map<string, Shape>();
  private problemsSensor: boolean;
  private saving = false;

  /** Another prefix starts afresh: this may be a copy of a host that is still running, and has the old topics. */
  constructor(
    private readonly site: Pick<SiteAccess, 'note' | 'keep'>,
    private readonly prefix: string,
  ) {
    const note = isRecord(site.note) && site.note.prefix === prefix ? site.note : {};
    this.clientId = typeof note.clientId === 'string' ? note.clientId : newClientId();
    this.problemsSensor = note.problemsSensor === true;
    this.devices = this.shapes;
    for (const [id, shape] of Object.entries(isRecord(note.devices) ? note.devices : {}))
      if (id === topicId(id) && isShape(shape)) this.shapes.set(id, shape);
    if (note.clientId !== this.clientId) this.save();
  }

  get hasProblemsSensor(): boolean {
    return this.problemsSensor;
  }

  setProblemsSensor(announced: boolean): void {
    if (announced !== this.problemsSensor) this.saveSoon();
    this.problemsSensor = announced;
  }

  set(id: string, shape: Shape | undefined): void {
    if (shape) this.shapes.set(id, shape);
    else this.shapes.delete(id);
    this.saveSoon();
  }

  /** Once for a whole burst, since each save copies every entry. */
  private saveSoon(): void {
    if (!this.saving) queueMicrotask(() => this.save());
    this.saving = true;
  }

  private save(): void {
    const { prefix, clientId, problemsSensor } = this;
    this.saving = false;
    this.site.keep({ prefix, clientId, problemsSensor, devices: Object.fromEntries(this.shapes) });
  }
}
