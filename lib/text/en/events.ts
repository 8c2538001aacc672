// What the events of microphones, bays and transmitters say. Each phrase follows the name of its subject.
import { listed } from '../phrases';

export const events = {
  microphone: (channel: number) => `microphone ${channel}`,
  bay: (bay: number) => `bay ${bay}`,
  unpaired: (ipei: string) => `Unpaired transmitter ${ipei}`,
  battery: (percent: number) => `battery ${percent} %`,
  lastKnown: 'That is the last known state, as the device does not answer.',

  linked: 'has been switched on',
  unlinked: 'has been switched off, or is out of range',
  muted: 'has been muted',
  unmuted: 'has been unmuted',
  batteryLow: 'has a low battery',
  warning: (text: string) => `warns: ${text}`,
  speaking: 'is being spoken into',
  silent: 'is no longer being spoken into',
  isLive: 'is live',
  isMuted: 'is muted',
  isOn: 'is switched on',
  isOff: 'is switched off or out of range',
  isUnknown: 'is in an unknown state',

  removed: 'has had its transmitter taken out',
  inserted: 'has had a transmitter put in',
  charged: 'has finished charging',
  fault: (faults: readonly string[]) => `reports a fault${listed(faults)}`,
  isEmpty: 'is empty',
  isCharging: 'is charging a transmitter',
  isOccupied: 'holds a transmitter',

  docked: (bay: number, charger: string) => `has been put in bay ${bay} of ${charger}`,
  taken: 'has been taken from its charger',
  paired: 'has been paired',
  replaced: 'is no longer paired',
  isDocked: (bay: number, charger: string) => `is in bay ${bay} of ${charger}`,
};

export type EventSentences = typeof events;
