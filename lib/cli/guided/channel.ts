import { encodeRequest } from '../../protocol/encode';
import { IDENTITY } from '../../protocol/osc';
import { read } from '../check/requests';
import { Stopped } from '../check/wire';
import { show, type Told, type Unit } from './unit';

export function muteWord(muted: boolean): string {
  return muted ? 'muted' : 'unmuted';
}

export async function isLinked(unit: Unit, channel: number): Promise<boolean | undefined> {
  return unit.catalogue.isLinked((await unit.read(unit.catalogue.linkAddress(channel) ?? '')).value);
}

/** A channel's mute, which is the only thing that the guided check ever writes, and the way back. */
export class Mute {
  /** Whether the channel may be other than it was found. */
  private changed = false;

  private constructor(
    private readonly unit: Unit,
    private readonly channel: number,
    private readonly serial: string,
    readonly original: boolean,
  ) {}

  /** Gives the reason instead, if a change could not be undone with certainty. */
  static async of(unit: Unit, channel: number): Promise<Mute | string> {
    const serial = await unit.read(IDENTITY.serial);
    if (serial.problem) return `reading the serial gives ${serial.problem}`;
    const state = await unit.read(`/rx${channel}/mute_state`);
    if (typeof state.value !== 'boolean') return `reading mute_state gives ${show(state)}`;
    return new Mute(unit, channel, show(serial), state.value);
  }

  private get address(): string {
    return `/rx${this.channel}/mute_state`;
  }

  read(): Promise<Told> {
    return this.unit.read(this.address);
  }

  /** Gives the reply, and what a read says a moment later. */
  async write(muted: boolean): Promise<{ reply: Told; readBack: Told; took: boolean }> {
    const { unit, address } = this;
    // Minutes may pass at a question, in which another unit can take the address.
    const serial = await unit.read(IDENTITY.serial);
    if (serial.problem)
      throw new Stopped(`device ${unit.number} gave ${serial.problem} when asked for its serial`);
    if (show(serial) !== this.serial)
      throw new Stopped(`another unit has the address of device ${unit.number}`);
    const linked = await isLinked(unit, this.channel);
    this.changed = true;
    const request = { ...read([address]), encode: (xid: number) => encodeRequest([[address, muted]], xid) };
    const reply = unit.toldIn(await unit.wire.exchange(request), address);
    await unit.pause();
    const readBack = await this.read();
    const took = readBack.value === muted;
    if (took && linked && muted === this.original) this.changed = false;
    return { reply, readBack, took };
  }

  /** Returns the channel to how it was found. Gives the reason if that is not confirmed. */
  async putBack(tell: (text: string) => void): Promise<string | undefined> {
    if (!this.changed) return undefined;
    const { unit, channel, original } = this;
    tell(`Putting channel ${channel} back to ${muteWord(original)}.`);
    try {
      const linked = await isLinked(unit, channel);
      let { readBack } = await this.write(original);
      if (!linked) {
        // What a receiver does with a command without a link is the very thing that is unknown.
        tell(`Switch its microphone on, so that this can be confirmed. Waiting ${unit.patienceMs / 1000} s.`);
        if (!(await unit.waitFor(async () => (await isLinked(unit, channel)) === true))) {
          return `it has no link, and mute_state gives ${show(readBack)}, which may change when it links`;
        }
        ({ readBack } = await this.write(original));
      }
      return readBack.value === original ? undefined : `mute_state gives ${show(readBack)}`;
    } catch (error) {
      if (error instanceof Stopped) return error.message;
      throw error;
    }
  }
}
