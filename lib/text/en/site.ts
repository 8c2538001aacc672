// What a site says to people.
import { printable } from '../../protocol/errors';
import { listed, noted, type MemoryTrouble } from '../phrases';

/** A device's label begins with its noun, as in "Charger Shelf", or is only that noun. */
const withinSentence = (label: string) =>
  `${label.includes(' ') ? '' : 'the '}${label.charAt(0).toLowerCase()}${label.slice(1)}`;

export const site = {
  nouns: { receiver: 'Receiver', charger: 'Charger', device: 'Device', microphone: 'Microphone' },
  alarm: 'Alarm',
  allRooms: 'all rooms',
  nodeFor: (kind: string, rooms: string) => `${kind} for ${rooms}`,
  microphoneOf: (microphone: string, receiver: string) => `${microphone} of ${withinSentence(receiver)}`,
  fromRoom: (name: string, room: string) => `${name} from ${room}`,
  unpaired: (ipei: string) => `Unpaired transmitter ${ipei}`,
  inBay: (name: string, charger: string, bay: number) =>
    `${name} in bay ${bay} of ${withinSentence(charger)}`,

  notMuted: (name: string) => `${name} should be held muted, but that is not confirmed.`,
  leftMuted: (name: string) => `${name} was live before a hold, and has not been unmuted.`,
  holdIncomplete: (hold: string, why: string) => `The hold "${printable(hold)}" is not confirmed: ${why}.`,
  unmuteRefused: (name: string) => `${name} is still muted, because its unmute was refused during a hold.`,
  notWoken: (name: string) => `${name} has not woken from standby.`,
  deviceFault: (name: string, faults: readonly string[]) => `${name} reports a fault${listed(faults)}.`,
  cannotTellMute: (name: string) => `${name} cannot tell whether it is muted.`,
  cannotSetMute: (name: string) => `${name} did not carry out a mute.`,
  notCharging: (name: string, level: number) => `${name} is at ${level} %, and is not charging.`,
  dropouts: (name: string) => `${name} keeps losing its radio link.`,
  outages: (name: string) => `${name} keeps dropping off the network.`,
  duplicateSerial: (name: string, serial: string) =>
    `${name} gives the serial ${printable(serial)}, which another unit has too. It cannot be muted or watched.`,
  offline: (name: string) => `${name} does not answer.`,
  missing: (name: string) => `${name} is expected, but has never answered.`,
  batteryLow: (name: string, level: number) => `${name} has its battery at ${level} %.`,
  batteryWasLow: (name: string, level: number) => `${name} was last seen with its battery at ${level} %.`,
  batteryWorn: (name: string, health: number) => `${name} has a worn battery pack (health ${health} %).`,
  notReturned: (name: string) => `${name} has not been put back in a charger.`,
  bayFault: (name: string, bay: number, faults: readonly string[]) =>
    `${name} reports a fault in bay ${bay}${listed(faults)}.`,
  mqttPrefixTaken: (node: string, prefix: string) =>
    `Another node publishes to the same broker as "${node}", with the same prefix "${prefix}". Each overwrites the other's problems and status. Give one of them another prefix.`,
  mqttPrefixOfHomeAssistant: (node: string) =>
    `The prefix of "${node}" makes it overwrite Home Assistant's own status. Choose another; Home Assistant finds the devices under any prefix.`,
  mqttFlapping: (node: string) =>
    `Each connection of "${node}" to its broker ends within seconds. If this Node-RED is a copy of another, give one of them another prefix. Otherwise check the broker's limit on packet size.`,
  noDevices: 'The site has found no device. Check its hosts and devices, or whether mDNS reaches them.',
  tooManyDevices: (limit: number) =>
    `The site is full at ${limit} devices. Put further ones in another site.`,
  unknownProduct: (name: string, product: string) =>
    `${name} answers, but is no SpeechLine receiver or charger (${printable(product)}).`,
  badSetting: (reason: string) => reason,
  brokenNode: (node: string, reason: string) => `The node "${printable(node)}" does nothing: ${reason}`,
  whichBuilding: (name: string, room: string) =>
    `${name} is in "${printable(room)}", a name that several buildings use. Give it a building in the site's devices. Until then, an alarm for one building does not mute it.`,
  replacedIsBack: (name: string, room: string, successor: string) =>
    `${name} was replaced, but has answered again. It is no longer in "${room}", so a mute of that room misses it. Put the new serial ${printable(successor)} in its line of the site's devices. If it still serves that room, set its location to match.`,
  noSuchRoom: (node: string, room: string) =>
    `The room "${printable(room)}" of the node "${printable(node)}" matches no room of the site.`,
  noReceiverInRoom: (node: string, room: string) =>
    `The room "${printable(room)}" of the node "${printable(node)}" has no receiver, so nothing there can be muted.`,
  memory: (trouble: MemoryTrouble): string => {
    const lost = 'What the site learns is lost when Node-RED stops.';
    switch (trouble.reason) {
      case 'readOnly':
        return `Node-RED is set to readOnly. ${lost}`;
      case 'noFolder':
        return `Node-RED has no user directory. ${lost}`;
      case 'newer':
        return `The site's memory is of a newer format (${trouble.detail}), and is left untouched. ${lost}`;
      case 'unreadable':
        return `The site's memory cannot be read (${trouble.detail}), and is left untouched. ${lost}`;
      case 'unwritable':
        return `The site's memory cannot be written (${trouble.detail}). Check the disk. ${lost}`;
      case 'locked':
        return `Another Node-RED (${printable(trouble.detail)}) is using the site's memory, so this one does not write it. Stop one of the two. ${lost}`;
      case 'foreignHold':
        return `Another Node-RED has stored the hold "${printable(trouble.detail)}" in the site's memory, which is left untouched. Restart this one to take it over. ${lost}`;
      case 'notCopied':
        return `The site's memory cannot be copied to its lasting folder (${trouble.detail}), and stays in the user directory. Check the folder that the log names, and restart Node-RED.`;
      case 'badSetting':
        return "speechlineDir in settings.js must be a folder's path in quotes. The site's memory stays in the user directory.";
      case 'unknownRecords':
        return `The site's memory has records that this version does not understand (${trouble.detail}). They are kept, but not used. Check that no device or hold is missing.`;
      case 'lost':
        return "The site's memory was damaged, so it has started afresh. Check that no device or hold is missing.";
    }
  },

  asleep: (name: string) => `${name} is in standby.`,
  notRead: (name: string) => `${name} has not been read yet.`,
  held: (name: string) => `${name} is held muted.`,
  noMicrophone: 'No microphone is paired.',
  away: (name: string) => `${name} is neither in a charger nor switched on.`,
  stillMutedAfterHold: (name: string) => `${name} is still muted after a hold.`,
  wrongCharger: (name: string, room: string) => `${name} is in the charger of ${room}.`,
  batteryUnknown: (name: string) => `${name} has given no battery level.`,
  whereaboutsUnknown: (name: string) =>
    `${name} is not linked, and it is not known whether it is in a charger.`,
  longUnseen: (name: string) => `${name} has not been seen for a week, so its battery level is not known.`,
  roomLineUnread: (line: number | null) =>
    `Line ${line ?? '?'} of the site's devices names this room, but cannot be read.`,
  stillSearching: 'The site is still searching for devices.',
  paused: (until: string, by: string | null, note: string | null) =>
    `Paused until ${until}${by === null ? '' : ` by ${by}`}${noted(note)}`,

  muted: (count: number) => (count === 1 ? '1 channel is muted.' : `All ${count} channels are muted.`),
  unmuted: (count: number) => (count === 1 ? '1 channel is unmuted.' : `${count} channels are unmuted.`),
  nothingToUnmute: 'No channel was to be unmuted.',
  noReceiver: 'no receiver',
  unreadableLine: (line: number | null) =>
    line === null
      ? "part of the site's settings cannot be read"
      : `line ${line} of the devices cannot be read`,
  inStandby: (name: string) => `${name}, in standby`,
  confirmed: (count: number) => `Channels confirmed: ${count}.`,
  assumed: (names: string) => `Not confirmed, and taken to be silent: ${names}.`,
  stillMuted: (names: string) => `Still muted, because an unmute was refused during the hold: ${names}.`,
  unconfirmed: (muted: boolean, names: string) => `${muted ? 'NOT MUTED' : 'Not unmuted'}: ${names}.`,
  andMore: (count: number) => `and ${count} more`,
};

export type Sentences = typeof site;
