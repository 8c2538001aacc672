import type { EventSentences } from '../en/events';
import { listed } from '../phrases';

export const events: EventSentences = {
  microphone: (channel) => `Mikrofon ${channel}`,
  bay: (bay) => `Schacht ${bay}`,
  unpaired: (ipei) => `Der nicht gekoppelte Sender ${ipei}`,
  battery: (percent) => `Akku ${percent} %`,
  lastKnown: 'Das ist der letzte bekannte Zustand, denn das Gerät antwortet nicht.',

  linked: 'wurde eingeschaltet',
  unlinked: 'wurde ausgeschaltet oder ist außer Reichweite',
  muted: 'wurde stummgeschaltet',
  unmuted: 'ist nicht mehr stumm',
  batteryLow: 'hat einen schwachen Akku',
  warning: (text) => `warnt: ${text}`,
  speaking: 'wird besprochen',
  silent: 'wird nicht mehr besprochen',
  isLive: 'ist offen',
  isMuted: 'ist stumm',
  isOn: 'ist eingeschaltet',
  isOff: 'ist ausgeschaltet oder außer Reichweite',
  isUnknown: 'ist in einem unbekannten Zustand',

  removed: 'ist frei, der Sender wurde entnommen',
  inserted: 'ist belegt, ein Sender wurde eingesetzt',
  charged: 'hat fertig geladen',
  fault: (faults) => `meldet eine Störung${listed(faults)}`,
  isEmpty: 'ist leer',
  isCharging: 'lädt einen Sender',
  isOccupied: 'enthält einen Sender',

  docked: (bay, charger) => `wurde in Schacht ${bay} von ${charger} gestellt`,
  taken: 'wurde aus dem Ladegerät genommen',
  paired: 'wurde gekoppelt',
  replaced: 'ist nicht mehr gekoppelt',
  isDocked: (bay, charger) => `steht in Schacht ${bay} von ${charger}`,
};
