import { encodeRequest } from '../../protocol/encode';
import { IDENTITY } from '../../protocol/osc';
import { read } from '../check/requests';
import { Stopped } from '../check/raw-connection';
import { show, type Reading, type CheckedDevice } from './checked-device';

export function muteWord(muted: boolean): string {
  return muted ? 'muted' : 'unmuted';
}

export async function isLinked(device: CheckedDevice, channel: number): Promise<boolean | undefined> {
  return device.catalogue.isLinked((await device.read(device.catalogue.linkAddress(channel) ?? '')).value);
}

/** A channel's mute, which is the only value that the guided check writes, and the means to restore it. */
export class Mute {
  /** Whether the channel's mute may differ from its original state. */
  private changed = false;

  private constructor(
    private readonly device: CheckedDevice,
    private readonly channel: number,
    private readonly serial: string,
    readonly original: boolean,
  ) {}

  /** Gives the reason instead, if a change could not be undone with certainty. */
  static async of(device: CheckedDevice, channel: number): Promise<Mute | string> {
    const serial = await device.read(IDENTITY.serial);
    if (serial.problem) return `reading the serial gives ${serial.problem}`;
    const state = await device.read(`/rx${channel}/mute_state`);
    if (typeof state.value !== 'boolean') return `reading mute_state gives ${show(state)}`;
    return new Mute(device, channel, show(serial), state.value);
  }

  private get address(): string {
    return `/rx${this.channel}/mute_state`;
  }

  read(): Promise<Reading> {
    return this.device.read(this.address);
  }

  /** Gives the reply, and what a read says a moment later. */
  async write(muted: boolean): Promise<{ reply: Reading; readBack: Reading; took: boolean }> {
    const { device, address } = this;
    // Minutes may pass at a question, in which another unit can take the address.
    const serial = await device.read(IDENTITY.serial);
    if (serial.problem)
      throw new Stopped(`device ${device.number} gave ${serial.problem} when asked for its serial`);
    if (show(serial) !== this.serial)
      throw new Stopped(`another unit has the address of device ${device.number}`);
    const linked = await isLinked(device, this.channel);
    this.changed = true;
    const request = { ...read([address]), encode: (xid: number) => encodeRequest([[address, muted]], xid) };
    const reply = device.readingIn(await device.connection.exchange(request), address);
    await device.pause();
    const readBack = await this.read();
    const took = readBack.value === muted;
    if (took && linked && muted === this.original) this.changed = false;
    return { reply, readBack, took };
  }

  /** Returns the channel to how it was found. Gives the reason if that is not confirmed. */
  async putBack(say: (text: string) => void): Promise<string | undefined> {
    if (!this.changed) return undefined;
    const { device, channel, original } = this;
    say(`Putting channel ${channel} back to ${muteWord(original)}.`);
    try {
      const linked = await isLinked(device, channel);
      let { readBack } = await this.write(original);
      if (!linked) {
        // It is unknown how a receiver treats a mute without a link, so the restore counts only with a link.
        say(
          `Switch its microphone on, so that this can be confirmed. Waiting ${device.patienceMs / 1000} s.`,
        );
        if (!(await device.waitFor(async () => (await isLinked(device, channel)) === true))) {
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
