import { controlAt } from '../catalogue';
import type { Lease } from '../client';
import { SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';
import type { Microphone } from './microphone';
import { SpeechDetector } from './speech-detector';
import { asNumber, type UnitKind } from './unit';
import { UnitWatch, type UnitEvent } from './unit-watch';
import type { WatchListener } from './watch';

const NO_METER = 'This firmware has no such meter, so it cannot be told who is speaking.';

/** Watches channels and also their meters. It adds `speaking` to each state, and the events `speaking` and `silent`. */
export class SpeechWatch extends UnitWatch<Microphone> {
  private readonly detectors = new Map<number, SpeechDetector>();
  private meters: string[] = [];
  private reportedMeters = '';
  private closed = false;

  constructor(
    lease: Lease,
    listener: WatchListener<UnitEvent<Microphone>>,
    kind: UnitKind<Microphone>,
    chosen: number | undefined,
    private readonly threshold: number,
  ) {
    super(lease, listener, kind, chosen);
  }

  isSpeaking(channel: number): boolean {
    return this.detectors.get(channel)?.speaking ?? false;
  }

  override known(): [unit: number, state: Microphone][] {
    return super.known().map(([channel, state]) => [channel, this.withSpeech(state)]);
  }

  override conclude(): void {
    for (const detector of this.detectors.values()) detector.hear(null);
  }

  override close(): Promise<void> {
    this.closed = true;
    return super.close();
  }

  protected override watching(addresses: readonly string[]): void {
    const { catalogue } = this.lease;
    this.meters = this.numbers.flatMap((channel) => catalogue.control('level', channel)?.address ?? []);
    super.watching([...addresses, ...this.meters]);
  }

  /** The detector hears of a mute first, so that no state is ever both muted and speaking. */
  protected override valueChanged(address: string, value: Value | undefined, late: boolean): void {
    const { name, channel = null } = controlAt(address) ?? {};
    if (channel !== null && (name === 'level' || name === 'mute' || name === 'linked'))
      this.listenTo(channel);
    if (name !== 'level') super.valueChanged(address, value, late);
  }

  protected override publish(late: boolean, anotherDevice: boolean): void {
    super.publish(late, anotherDevice);
    for (const channel of this.numbers) this.listenTo(channel);
    const missing = this.meters.filter((address) => this.interest.missing.includes(address));
    if (missing.length > 0 && missing.join() !== this.reportedMeters)
      this.listener.failed(missing.map((address) => new SscError('SSC_404', NO_METER, address)));
    this.reportedMeters = missing.join();
  }

  protected override suspend(): void {
    super.suspend();
    this.conclude();
  }

  protected override pass(event: UnitEvent<Microphone>): void {
    const { unit, payload, previous } = event;
    this.listenTo(unit);
    super.pass({
      ...event,
      payload: this.withSpeech(payload),
      previous: previous && this.withSpeech(previous),
    });
  }

  private withSpeech(state: Microphone): Microphone {
    return { ...state, speaking: this.isSpeaking(state.channel) };
  }

  private listenTo(channel: number): void {
    let detector = this.detectors.get(channel);
    if (!detector) {
      detector = new SpeechDetector(this.threshold, () => this.speechChanged(channel));
      this.detectors.set(channel, detector);
    }
    const valueOf = (name: 'level' | 'mute' | 'linked') => {
      const control = this.lease.catalogue.control(name, channel);
      return control?.decode(this.interest.get(control.address));
    };
    // The events must agree with the values too, or `speaking` could come before `linked`.
    const told = this.lastStateOf(channel);
    const isLive =
      this.live &&
      told?.linked &&
      told.muted === false &&
      valueOf('linked') === true &&
      valueOf('mute') === false;
    detector.hear(isLive ? asNumber(valueOf('level')) : null);
  }

  private speechChanged(unit: number): void {
    const state = this.lastStateOf(unit);
    if (!state || this.closed) return;
    const speaking = this.isSpeaking(unit);
    // A mute or a lost link ends speech before its own event is sent, so the last state does not have it yet.
    const now = this.live ? this.reported().find(({ channel }) => channel === unit) : undefined;
    const payload = { ...(now && (now.muted || now.linked === false) ? now : state), speaking };
    const previous = { ...state, speaking: !speaking };
    super.pass({ event: speaking ? 'speaking' : 'silent', unit, payload, previous, late: false });
  }
}
