import { invalid, quote } from '../protocol/errors';
import type { State } from './state';
import type { Timers } from './timers';
import { positions, textOf } from './transmitter';
import { SILENCE_DB } from './transmitter-values';

/** No source gives the rate of the meters, so this one is a guess. */
const STEP_MS = 100;
const DEFAULT_SECONDS = 5;
const MAX_SECONDS = 86_400;

/** Two phrases with syllables, a gap between words and a breath. No level is the same as the one before it. */
const LEVELS = [
  -27, -18, -14, -21, -16, -25, -42, -23, -15, -19, -13, -22, -29, -17, -24, -31, -47, -54, -52, -55, -26,
  -16, -20, -12, -23, -39, -21, -15, -27, -19, -30, -44, -53, -50,
];

/** How long to speak. Anything else than seconds, true or false, such as an Inject node's timestamp, means 5 s. */
export function parseSpeechSeconds(given: unknown): number {
  const text = textOf(typeof given === 'boolean' ? String(given) : given).toLowerCase();
  if (text === 'true' || text === 'false') return text === 'true' ? Infinity : 0;
  const seconds = text === '' ? NaN : Number(text);
  if (Number.isNaN(seconds) || seconds >= 1e12) return DEFAULT_SECONDS;
  if (seconds >= 0 && seconds <= MAX_SECONDS) return seconds;
  throw invalid(
    `Give the seconds to speak for, from 0 to ${MAX_SECONDS}, or true or false, not ${quote(given)}.`,
  );
}

/** Moves a receiver's meters as speech does. */
export class Speech {
  constructor(
    private readonly state: State,
    private readonly timers: Timers,
  ) {}

  start(channel: number, seconds: number, step = 0): void {
    const name = `speech ${channel}`;
    const isOver = step * STEP_MS >= seconds * 1000;
    this.show(channel, isOver ? SILENCE_DB : (LEVELS[step % LEVELS.length] ?? SILENCE_DB));
    if (isOver) this.timers.cancel(name);
    else this.timers.start(STEP_MS, () => this.start(channel, seconds, step + 1), name);
  }

  stop(): void {
    for (const channel of positions(this.state.catalogue.channels)) this.start(channel, 0);
  }

  /** The rack meters its output. The MCR meters what arrives, and no source says that a mute silences that. */
  private show(channel: number, level: number): void {
    const { state } = this;
    const { catalogue } = state;
    const [meter, mute] = [catalogue.control('level', channel), catalogue.control('mute', channel)];
    if (!meter || !mute) return;
    const isCut =
      !state.isLinked(channel) || (catalogue.family === 'rack' && state.get(mute.address) === true);
    state.set(meter.address, isCut ? SILENCE_DB : level);
  }
}
