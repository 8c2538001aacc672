// What alerts say. The German is model-made.
import type { Language, ProblemKind } from '../../site';

export const counted = (one: string, many: string) => (count: number) =>
  `${count} ${count === 1 ? one : many}`;

const english = {
  kinds: {
    'not-muted': counted('mute NOT CONFIRMED', 'mutes NOT CONFIRMED'),
    'left-muted': counted('channel left muted', 'channels left muted'),
    offline: counted('device offline', 'devices offline'),
    'battery-low': counted('low battery', 'low batteries'),
    'not-returned': counted('transmitter not returned', 'transmitters not returned'),
    'bay-fault': counted('bay fault', 'bay faults'),
    'battery-worn': counted('worn battery', 'worn batteries'),
    setup: counted('set-up problem', 'set-up problems'),
    memory: counted('memory problem', 'memory problems'),
  } satisfies Record<ProblemKind, unknown>,
  others: counted('other problem', 'other problems'),
  inRooms: (count: number) => `in ${count} rooms`,
  allOffline: (count: number) => `All ${count} devices offline: check network and power`,
  noneAnswers:
    'No device answers. Check the network connection of the Node-RED computer first, then switches and power.',
  since: (time: string) => `Since ${time}.`,
  began: (time: string) => `Began ${time}.`,
  cleared: 'Cleared',
  forgotten: 'No longer watched',
  stillOpen: (count: number) => `Problems still open: ${count}.`,
};

export type AlertSentences = typeof english;

const german: AlertSentences = {
  kinds: {
    'not-muted': counted('Stummschaltung NICHT BESTÄTIGT', 'Stummschaltungen NICHT BESTÄTIGT'),
    'left-muted': counted('Kanal stumm geblieben', 'Kanäle stumm geblieben'),
    offline: counted('Gerät offline', 'Geräte offline'),
    'battery-low': counted('schwacher Akku', 'schwache Akkus'),
    'not-returned': counted('Sender nicht zurückgestellt', 'Sender nicht zurückgestellt'),
    'bay-fault': counted('Schachtfehler', 'Schachtfehler'),
    'battery-worn': counted('verschlissener Akku', 'verschlissene Akkus'),
    setup: counted('Einrichtungsproblem', 'Einrichtungsprobleme'),
    memory: counted('Speicherproblem', 'Speicherprobleme'),
  },
  others: counted('weiteres Problem', 'weitere Probleme'),
  inRooms: (count) => `in ${count} Räumen`,
  allOffline: (count) => `Alle ${count} Geräte offline: Netzwerk und Strom prüfen`,
  noneAnswers:
    'Kein Gerät antwortet. Prüfen Sie zuerst die Netzwerkverbindung des Node-RED-Rechners, dann Switches und Strom.',
  since: (time) => `Seit ${time}.`,
  began: (time) => `Beginn: ${time}.`,
  cleared: 'Beendet',
  forgotten: 'Nicht mehr überwacht',
  stillOpen: (count) => `Noch offene Probleme: ${count}.`,
};

export const ALERT_SENTENCES: Record<Language, AlertSentences> = { en: english, de: german };
