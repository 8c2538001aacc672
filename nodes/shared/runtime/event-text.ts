// The sentence in `msg.text` of an event, such as "Aula, microphone 2 (Lectern) has been muted."
import type { NodeAPI } from 'node-red';
import { printable } from '../../../lib/protocol/errors';
import type { TransmitterInfo } from '../../../lib/site';
import { EVENT_SENTENCES, type EventSentences, type Language } from '../../../lib/text';
import type { Bay } from '../../../lib/watch/bay';
import type { Microphone } from '../../../lib/watch/microphone';

export interface Told<State> {
  readonly event: string;
  readonly payload: State;
  readonly warning?: string | undefined;
  readonly device: { readonly room: string | null; readonly name: string };
}

/** In the site's language, or without a site in that of the runtime. */
export function eventWords(RED: NodeAPI, language?: Language): EventSentences {
  const { lang = '' } = RED.settings as { lang?: string };
  return EVENT_SENTENCES[language ?? (/^de\b/i.test(lang) ? 'de' : 'en')];
}

const placeOf = ({ room, name }: Told<unknown>['device']) => printable(room ?? name);

function sentence(
  words: EventSentences,
  subject: string,
  phrase: string,
  battery: number | null = null,
): string {
  return `${subject} ${phrase}${battery === null ? '' : `, ${words.battery(battery)}`}.`;
}

/** A rack's channel goes by the name of the device, which need not be said twice. */
function microphoneName(
  words: EventSentences,
  device: Told<unknown>['device'],
  channel: number,
  name: string | null,
) {
  const own = name === null || printable(name) === placeOf(device) ? '' : ` (${printable(name)})`;
  return `${placeOf(device)}, ${words.microphone(channel)}${own}`;
}

function microphoneState(words: EventSentences, { linked, muted }: Microphone): string {
  if (linked === null) return words.isUnknown;
  if (!linked) return words.isOff;
  if (muted === null) return words.isOn;
  return muted ? words.isMuted : words.isLive;
}

export function microphoneText(
  words: EventSentences,
  { event, payload, warning, device }: Told<Microphone>,
): string {
  const subject = microphoneName(words, device, payload.channel, payload.name);
  switch (event) {
    case 'unlinked':
    case 'muted':
    case 'unmuted':
    case 'speaking':
    case 'silent':
      return sentence(words, subject, words[event]);
    case 'warning':
      return sentence(words, subject, words.warning(printable(warning ?? '')));
    case 'linked':
      return sentence(words, subject, words.linked, payload.battery);
    case 'battery-low':
      return sentence(words, subject, `${words.batteryLow} (${payload.battery ?? '?'} %)`);
    default:
      return sentence(words, subject, microphoneState(words, payload), payload.battery);
  }
}

function bayState(words: EventSentences, { occupied, charging, state, errors }: Bay): string {
  if (state === 'error' || errors.length > 0) return words.fault(errors);
  if (occupied === null) return words.isUnknown;
  if (!occupied) return words.isEmpty;
  return charging ? words.isCharging : words.isOccupied;
}

export function bayText(words: EventSentences, { event, payload, device }: Told<Bay>): string {
  const isNamed = event === 'removed' || event === 'inserted' || event === 'charged';
  const phrase = isNamed ? words[event] : bayState(words, payload);
  return sentence(words, `${placeOf(device)}, ${words.bay(payload.bay)}`, phrase, payload.battery);
}

export function transmitterText(words: EventSentences, event: string, transmitter: TransmitterInfo): string {
  const { ipei, name, state, receiver, charger, battery } = transmitter;
  const subject = receiver
    ? microphoneName(words, receiver.device, receiver.channel, name)
    : words.unpaired(ipei);
  if (event === 'taken') return sentence(words, subject, words.taken);
  if (event === 'paired') return sentence(words, subject, receiver ? words.paired : words.replaced);
  if (charger && state === 'docked') {
    const phrase = event === 'docked' ? words.docked : words.isDocked;
    return sentence(words, subject, phrase(charger.bay, placeOf(charger.device)), battery);
  }
  if (state === 'in-use') return sentence(words, subject, words.isOn, battery);
  return sentence(words, subject, state === 'away' ? words.isOff : words.isUnknown);
}
