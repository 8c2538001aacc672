// The lists as text for people. No I/O.
import { summaryOf, whoIsOnIt } from '../alerts/message';
import { roomName, roomParagraphs, shortName, subjectLine, type Voice } from '../alerts/plain-text';
import { isSamePlace, tidyName, type Problem, type ListedDeviceInfo, type TransmitterInfo } from '../../site';
import { ALERT_SENTENCES, clockFor, LIST_SENTENCES, SENTENCES, type ListSentences } from '../../text';
import type { RoomRow } from './lists';

const MAX_NAMED_SILENT = 12;

export interface ListText {
  topic: string;
  payload: string;
}

const joined = (...parts: (string | null | false)[]) => parts.filter(Boolean).join(', ');

/** Writes about the rooms that hold these devices. */
export class ListWriter {
  private readonly words: ListSentences;
  private readonly clock: (time: string) => string;

  constructor(
    private readonly voice: Voice,
    private readonly all: readonly ListedDeviceInfo[],
    private readonly silent: readonly ListedDeviceInfo[],
  ) {
    this.words = LIST_SENTENCES[voice.language];
    this.clock = clockFor(voice.language);
  }

  devices(): ListText {
    const { words, all, voice } = this;
    const silent = new Set(this.silent);
    const paragraphs = roomParagraphs(all, voice, (device) => this.deviceLine(device, silent.has(device)));
    return this.compose(
      this.headline(all.length > 0 && words.devices(all.length), words.noDevices),
      paragraphs,
    );
  }

  transmitters(items: readonly TransmitterInfo[]): ListText {
    const { words } = this;
    const found = items.length > 0 && words.transmitters(items.length);
    return this.compose(this.headline(found, words.noTransmitters), this.transmitterParagraphs(items));
  }

  /** `among` is how many transmitters fit a bay. `bayFaults` are about those that are docked, but may not be charging. */
  notDocked(items: readonly TransmitterInfo[], among: number, bayFaults: readonly Problem[]): ListText {
    const { words, voice } = this;
    const found = items.length > 0 && words.notDocked(items.length);
    const headline = this.headline(found, among > 0 ? words.allDocked(among) : words.noneFits);
    const paragraphs = this.transmitterParagraphs(items);
    if (bayFaults.length === 0) return this.compose(headline, paragraphs);
    const faults = [...new Set(bayFaults.map(({ kind }) => kind))]
      .map((kind) =>
        ALERT_SENTENCES[voice.language].kinds[kind](bayFaults.filter((each) => each.kind === kind).length),
      )
      .join(', ');
    const places = roomParagraphs(bayFaults, voice, ({ what }) => what);
    return this.compose(`${headline}; ${faults}`, [...paragraphs, `${faults}:`, ...places]);
  }

  problems(items: readonly Problem[]): ListText {
    const { words, voice } = this;
    const { since } = ALERT_SENTENCES[voice.language];
    const line = (problem: Problem) =>
      `${problem.what} ${since(this.clock(problem.since))}${whoIsOnIt(problem, voice)}${problem.paused ? ` ${words.roomIsPaused}` : ''}`;
    const open = items.filter(({ paused }) => !paused);
    const paused = items.filter((problem) => problem.paused);
    const whenNoneIsOpen = paused.length > 0 ? words.onlyPaused : this.headline(false, words.noProblems);
    const headline = open.length > 0 ? summaryOf(open, voice) : whenNoneIsOpen;
    const paragraphs = [open, paused].flatMap((part) => roomParagraphs(part, voice, line));
    return this.compose(
      paused.length > 0 ? `${headline}; ${words.paused(paused.length)}` : headline,
      paragraphs,
    );
  }

  /** The headline counts `all` rooms, of which `items` are listed. */
  rooms(items: readonly RoomRow[], all: readonly RoomRow[]): ListText {
    const { words, voice } = this;
    const count = (state: RoomRow['state']) => all.filter((room) => room.state === state).length;
    const others = (['not-ready', 'unknown', 'paused'] as const).map(
      (state) => count(state) > 0 && `${count(state)} ${words.states[state]}`,
    );
    const verdict =
      all.length > 0 ? joined(words.roomsReady(count('ready'), all.length), ...others) : words.noRooms;
    // A silent device that has a room is among that room's reasons, if it matters there.
    const unplaced = this.silent.filter(({ room }) => room === null);
    const paragraphs = items.map((room) =>
      [
        `${roomName(room, voice)}: ${words.states[room.state]}`,
        ...room.reasons.map(({ text }) => `- ${tidyName(text)}`),
      ].join('\n'),
    );
    const headline = unplaced.length > 0 ? `${verdict}; ${words.unplaced(unplaced.length)}` : verdict;
    return this.compose(headline, [...paragraphs, ...this.incomplete(unplaced)]);
  }

  /** An empty list is good news only if every device has answered. */
  private headline(found: string | false, whenEmpty: string): string {
    const { words, silent, all } = this;
    if (all.length === 0) return words.noDevices;
    if (silent.length > 0)
      return `${found ? `${found};` : `${words.unconfirmed}:`} ${words.silent(silent.length)}`;
    return found || whenEmpty;
  }

  private compose(headline: string, paragraphs: readonly string[]): ListText {
    const first = subjectLine(headline, { ...this.voice, siteName: '' });
    return { topic: subjectLine(headline, this.voice), payload: [`${first}.`, ...paragraphs].join('\n\n') };
  }

  private transmitterParagraphs(items: readonly TransmitterInfo[]): string[] {
    const paragraphs = roomParagraphs(items, this.voice, (each) => this.transmitterLine(each));
    return [...paragraphs, ...this.incomplete(this.silent)];
  }

  private incomplete(silent: readonly ListedDeviceInfo[]): string[] {
    const { voice, words } = this;
    if (silent.length === 0) return [];
    const names = silent
      .slice(0, MAX_NAMED_SILENT)
      .map((device) => `- ${roomName(device, voice)}: ${shortName(device.name)}`);
    if (silent.length > names.length)
      names.push(SENTENCES[voice.language].andMore(silent.length - names.length));
    return [[words.incomplete, ...names].join('\n')];
  }

  private deviceLine(
    { name, product, serial, host, online, since }: ListedDeviceInfo,
    isSilent: boolean,
  ): string {
    const { words } = this;
    const details = joined(product, serial !== null && words.serial(serial), host !== name && host);
    const state = isSilent ? words.offline(this.clock(since)) : online ? words.online : words.standby;
    return `${shortName(name)}${details === '' ? '' : ` (${details})`}: ${state}.`;
  }

  private transmitterLine(transmitter: TransmitterInfo): string {
    const { words } = this;
    const { name, ipei, receiver, state, battery } = transmitter;
    const title = receiver ? shortName(name ?? receiver.device.name) : words.unpaired;
    const details = joined(receiver && words.channel(receiver.channel), `IPEI ${ipei}`);
    const level = state === 'docked' || state === 'in-use' ? words.battery : words.lastBattery;
    return `${title} (${details}): ${joined(this.whereabouts(transmitter), battery !== null && level(battery))}.`;
  }

  private whereabouts(transmitter: TransmitterInfo): string {
    const { state, since, charger } = transmitter;
    const { words } = this;
    if (state === 'in-use') return words.inUse(this.clock(since));
    if (state === 'away') return words.away(this.clock(since));
    if (state === 'unknown' || !charger) return words.unknown;
    const { device, bay } = charger;
    const elsewhere = !isSamePlace(device, transmitter) && words.otherRoom(roomName(device, this.voice));
    return joined(words.docked(bay, shortName(device.name)), elsewhere);
  }
}
