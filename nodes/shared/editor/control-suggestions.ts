// Which controls to offer for what has been typed. Needs no browser.
import type { ListedControl } from '../admin/api';
import { suits, type Suggestion, type Use } from './suggestions';
import { fold, meaningsOf } from './vocabulary';

const MESSAGE_CHANNEL = '{channel}';

const squeezed = (text: string) => fold(text).replace(/[^a-z\d]/g, '');

/** Splits an entry such as "@low-cut:2". The channel is empty if there is none. */
export function splitControl(entry: string): { name: string; channel: string } {
  const [name = '', channel = ''] = entry.slice(1).split(':');
  return { name: squeezed(name), channel: channel.replace(/\s/g, '').toLowerCase() };
}

export function channelsOf({ channels }: ListedControl): string[] {
  const numbers = Array.from({ length: channels }, (_, index) => String(index + 1));
  return channels === 0 ? [] : [...numbers, MESSAGE_CHANNEL];
}

export function controlSuggestion(control: ListedControl, channel = ''): Suggestion {
  if (channel === '')
    return {
      address: control.address,
      kind: control.channels > 0 ? 'every-channel' : 'method',
      methods: [control],
    };
  const kind = channel === MESSAGE_CHANNEL ? 'message-channel' : 'method';
  return { address: `${control.address}:${channel}`, kind, methods: [control] };
}

export function controlNamed(entry: string, controls: readonly ListedControl[]): ListedControl | undefined {
  return controls.find(({ address }) => squeezed(address) === splitControl(entry).name);
}

function isMeant({ address, description, rawAddresses }: ListedControl, word: string): boolean {
  const startsWord = new RegExp(`\\b${word}`).test(fold(`${address} ${description}`));
  const isItsName = squeezed(address).startsWith(word.replaceAll('_', ''));
  // A part that begins with a slash is a whole branch, such as everything of a transmitter.
  const parts = meaningsOf(word).filter((part) => !part.startsWith('/'));
  return startsWord || isItsName || parts.some((part) => rawAddresses.some((raw) => raw.includes(part)));
}

/** All of them for no text, and none for the beginning of an address. A digit or a colon asks for channels. */
export function suggestControls(text: string, controls: readonly ListedControl[], use: Use): Suggestion[] {
  if (/[/.*]/.test(text)) return [];
  const [name = '', afterColon] = text.split(':');
  const words = fold(name).match(/[a-z_]+/g) ?? [];
  const channel = afterColon?.trim() ?? /\b\d\b/.exec(name)?.[0];
  if (words.length === 0 && !['', '@'].includes(name.trim())) return [];
  const isExact = (control: ListedControl) => Number(squeezed(control.address) === words.join(''));
  return controls
    .filter((control) => suits(control, use) && words.every((word) => isMeant(control, word)))
    .sort((a, b) => isExact(b) - isExact(a))
    .flatMap((control) =>
      channel === undefined
        ? controlSuggestion(control)
        : channelsOf(control).flatMap((each) =>
            each.startsWith(channel) ? controlSuggestion(control, each) : [],
          ),
    );
}
