// What alerts say, in German. It is model-made.
import { counted, noted } from '../phrases';
import type { AlertSentences } from '../en/alerts';

export const alerts: AlertSentences = {
  kinds: {
    'not-muted': counted('Stummschaltung NICHT BESTÄTIGT', 'Stummschaltungen NICHT BESTÄTIGT'),
    'left-muted': counted('Kanal stumm geblieben', 'Kanäle stumm geblieben'),
    offline: counted('Gerät offline', 'Geräte offline'),
    'battery-low': counted('schwacher Akku', 'schwache Akkus'),
    'not-returned': counted('Sender nicht zurückgestellt', 'Sender nicht zurückgestellt'),
    'bay-fault': counted('Schachtfehler', 'Schachtfehler'),
    'battery-worn': counted('verschlissener Akku', 'verschlissene Akkus'),
    'device-fault': counted('Gerätefehler', 'Gerätefehler'),
    'not-charging': counted('Sender lädt nicht', 'Sender laden nicht'),
    unstable: counted('instabile Verbindung', 'instabile Verbindungen'),
    setup: counted('Einrichtungsproblem', 'Einrichtungsprobleme'),
    memory: counted('Speicherproblem', 'Speicherprobleme'),
  },
  noRoom: 'Ohne Raum',
  locale: 'de-DE',
  others: counted('weiteres Problem', 'weitere Probleme'),
  inRooms: (count) => `in ${count} Räumen`,
  allOffline: (count) => `Alle ${count} Geräte offline: Netzwerk und Strom prüfen`,
  noneAnswers:
    'Kein Gerät antwortet. Prüfen Sie zuerst die Netzwerkverbindung des Node-RED-Rechners, dann Switches und Strom.',
  since: (time) => `Seit ${time}.`,
  began: (time) => `Beginn: ${time}.`,
  cleared: 'Beendet',
  forgotten: 'Nicht mehr überwacht',
  acknowledged: (by, note) => `Übernommen${by === null ? '' : ` von ${by}`}${noted(note)}`,
  stillPaused: (count) => `Probleme in pausierten Räumen: ${count}.`,
  stillOpen: (count) => `Noch offene Probleme: ${count}.`,
};
