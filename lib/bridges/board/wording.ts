// A site's sentences must stand alone in a mail, so they name devices and addresses. The page shows them under
// their room, and has those in its details.
import { catalogueFor } from '../../catalogue';
import { printable } from '../../protocol/errors';
import type { DeviceView } from '../../site';
import { SENTENCES, type Language } from '../../text';
import { addressOf } from './address';

const IN_BAY: Record<Language, string> = { en: 'in bay', de: 'in Schacht' };

const kindOf = ({ device }: DeviceView) => catalogueFor(device.model ?? 'unknown').kind;

function shorterPhrases(view: DeviceView, room: readonly DeviceView[], language: Language): string[][] {
  const { device, channels, bays } = view;
  const [words, kind, name] = [SENTENCES[language], kindOf(view), printable(device.name ?? '')];
  const peers = room.filter((other) => other !== view && kindOf(other) === kind);
  if (kind === null || peers.some((peer) => peer.device.name === device.name)) return [];
  const noun = words.nouns[kind];
  const label = `${noun} ${name} (${addressOf(device) ?? ''})`;
  if (peers.length > 0) return [[label, `${noun} ${name}`]];
  return [
    [label, noun],
    ...channels.map(({ channel }) => [` (${words.channelOf(channel, name)})`, '']),
    ...bays.map(({ bay }) => [words.inBay('', device.name ?? '', bay), ` ${IN_BAY[language]} ${bay}`]),
  ];
}

/** Leaves out of a sentence the names and addresses that are not needed to tell a room's devices apart. */
export function withoutDetails(text: string, room: readonly DeviceView[], language: Language): string {
  return room
    .flatMap((view) => shorterPhrases(view, room, language))
    .reduce((shorter, [long = '', short = '']) => shorter.replace(long, () => short), text);
}
