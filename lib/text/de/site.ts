// What a site says to people, in German. It is model-made.
import { printable } from '../../protocol/errors';
import { listed, noted } from '../phrases';
import type { Sentences } from '../en/site';

const GERMAN_FAULTS: Partial<Record<string, string>> = {
  'communication fault': 'Kommunikationsfehler',
  'update fault': 'Update-Fehler',
  overcurrent: 'Überstrom',
  'no 5 V charging supply': 'keine 5-V-Ladespannung',
  'hardware fault found at boot': 'Hardwarefehler beim Start',
  'mixer DSP unreachable': 'Mischer-DSP nicht erreichbar',
  'error state': 'Fehlerzustand',
  'firmware update failed': 'Firmware-Update fehlgeschlagen',
  'transmitter update failed': 'Sender-Update fehlgeschlagen',
  'no firmware stored for the transmitter': 'keine Firmware für den Sender gespeichert',
  'settings could not be stored': 'Einstellungen nicht gespeichert',
  'settings were returned to defaults': 'Einstellungen zurückgesetzt',
  'unspecified warning': 'Warnung ohne Angabe',
};
const translated = (faults: readonly string[]) =>
  listed(faults.map((fault) => GERMAN_FAULTS[fault] ?? fault));

/** A device's label begins with its noun, as in "Ladegerät Regal", or is only that noun. */
const von = (label: string) => `${label.includes(' ') ? 'von' : 'vom'} ${label}`;

export const site: Sentences = {
  nouns: { receiver: 'Empfänger', charger: 'Ladegerät', device: 'Gerät', microphone: 'Mikrofon' },
  alarm: 'Alarm',
  allRooms: 'alle Räume',
  nodeFor: (kind, rooms) => `${kind} für ${rooms}`,
  microphoneOf: (microphone, receiver) => `${microphone} ${von(receiver)}`,
  fromRoom: (name, room) => `${name} aus ${room}`,
  unpaired: (ipei) => `Nicht gekoppelter Sender ${ipei}`,
  inBay: (name, charger, bay) => `${name} in Schacht ${bay} ${von(charger)}`,

  notMuted: (name) => `${name} soll stumm gehalten werden, doch das ist nicht bestätigt.`,
  leftMuted: (name) => `${name} war vor einer Sperre offen und wurde nicht wieder geöffnet.`,
  holdIncomplete: (hold, why) => `Die Sperre „${printable(hold)}“ ist nicht bestätigt: ${why}.`,
  unmuteRefused: (name) => `${name} ist noch stumm, weil das Öffnen während einer Sperre abgelehnt wurde.`,
  notWoken: (name) => `${name} ist nicht aus dem Standby erwacht.`,
  deviceFault: (name, faults) => `${name} meldet einen Fehler${translated(faults)}.`,
  cannotTellMute: (name) => `${name} kann nicht melden, ob es stumm ist.`,
  cannotSetMute: (name) => `${name} hat eine Stummschaltung nicht ausgeführt.`,
  notCharging: (name, level) => `${name} steht bei ${level} % und lädt nicht.`,
  dropouts: (name) => `${name} verliert immer wieder die Funkverbindung.`,
  outages: (name) => `${name} fällt immer wieder aus dem Netzwerk.`,
  duplicateSerial: (name, serial) =>
    `${name} meldet die Seriennummer ${printable(serial)}, die auch ein anderes Gerät hat. Es kann weder stummgeschaltet noch überwacht werden.`,
  offline: (name) => `${name} antwortet nicht.`,
  missing: (name) => `${name} wird erwartet, hat aber noch nie geantwortet.`,
  batteryLow: (name, level) => `${name} hat noch ${level} % Akku.`,
  batteryWasLow: (name, level) => `${name} hatte zuletzt ${level} % Akku.`,
  batteryWorn: (name, health) => `${name} hat einen verschlissenen Akku (Zustand ${health} %).`,
  notReturned: (name) => `${name} wurde nicht in ein Ladegerät zurückgestellt.`,
  bayFault: (name, bay, faults) => `${name} meldet einen Fehler in Schacht ${bay}${translated(faults)}.`,
  mqttPrefixTaken: (node, prefix) =>
    `Ein anderer Node veröffentlicht beim selben Broker wie „${node}“ mit demselben Präfix „${prefix}“. Beide überschreiben gegenseitig Probleme und Status. Geben Sie einem von ihnen ein anderes Präfix.`,
  mqttPrefixOfHomeAssistant: (node) =>
    `Mit seinem Präfix überschreibt „${node}“ den Status von Home Assistant. Wählen Sie ein anderes; Home Assistant findet die Geräte unter jedem Präfix.`,
  mqttFlapping: (node) =>
    `Jede Verbindung von „${node}“ zum Broker endet nach Sekunden. Ist dieses Node-RED die Kopie eines anderen, geben Sie einem von beiden ein anderes Präfix. Prüfen Sie sonst die Paketgrenze des Brokers.`,
  noDevices: 'Der Standort hat kein Gerät gefunden. Prüfen Sie Hosts und Geräte, oder ob mDNS sie erreicht.',
  tooManyDevices: (limit) => `Der Standort ist mit ${limit} Geräten voll. Legen Sie einen weiteren an.`,
  unknownProduct: (name, product) =>
    `${name} antwortet, ist aber kein SpeechLine-Empfänger oder -Ladegerät (${printable(product)}).`,
  badSetting: (reason) => `Eine Einstellung des Standorts ist unbrauchbar: ${reason}`,
  brokenNode: (node, reason) => `Der Node „${printable(node)}“ ist außer Funktion: ${reason}`,
  whichBuilding: (name, room) =>
    `${name} steht in „${printable(room)}“, doch so heißen Räume in mehreren Gebäuden. Geben Sie ihm in den Geräten des Standorts ein Gebäude. Bis dahin schaltet ein Alarm für ein Gebäude es nicht stumm.`,
  replacedIsBack: (name, room, successor) =>
    `${name} wurde ersetzt, hat aber wieder geantwortet. Das Gerät gehört nicht mehr zu „${room}“ und wird mit diesem Raum nicht stummgeschaltet. Tragen Sie in seiner Zeile in den Geräten des Standorts die neue Seriennummer ${printable(successor)} ein. Dient es weiter diesem Raum, stellen Sie ihn im Gerät als Ort ein.`,
  noSuchRoom: (node, room) =>
    `Der Raum „${printable(room)}“ des Nodes „${printable(node)}“ passt zu keinem Raum des Standorts.`,
  noReceiverInRoom: (node, room) =>
    `Der Raum „${printable(room)}“ des Nodes „${printable(node)}“ hat keinen Empfänger, dort kann nichts stummgeschaltet werden.`,
  memory: (trouble) => {
    const lost = 'Was der Standort lernt, geht verloren, wenn Node-RED endet.';
    switch (trouble.reason) {
      case 'readOnly':
        return `Node-RED ist auf readOnly gestellt. ${lost}`;
      case 'noFolder':
        return `Node-RED hat kein Benutzerverzeichnis. ${lost}`;
      case 'newer':
        return `Der Speicher des Standorts hat ein neueres Format (${trouble.detail}) und bleibt unberührt. ${lost}`;
      case 'unreadable':
        return `Der Speicher des Standorts ist nicht lesbar (${trouble.detail}) und bleibt unberührt. ${lost}`;
      case 'unwritable':
        return `Der Speicher des Standorts ist nicht beschreibbar (${trouble.detail}). Prüfen Sie den Datenträger. ${lost}`;
      case 'locked':
        return `Ein anderes Node-RED (${printable(trouble.detail)}) benutzt den Speicher des Standorts, daher schreibt dieses ihn nicht. Beenden Sie eines der beiden. ${lost}`;
      case 'foreignHold':
        return `Ein anderes Node-RED hat die Sperre „${printable(trouble.detail)}“ im Speicher des Standorts abgelegt, der unberührt bleibt. Starten Sie dieses neu, um sie zu übernehmen. ${lost}`;
      case 'notCopied':
        return `Der Speicher des Standorts lässt sich nicht in seinen dauerhaften Ordner kopieren (${trouble.detail}) und bleibt im Benutzerverzeichnis. Prüfen Sie den Ordner, den das Log nennt, und starten Sie Node-RED neu.`;
      case 'badSetting':
        return 'speechlineDir in settings.js muss der Pfad eines Ordners in Anführungszeichen sein. Der Speicher des Standorts bleibt im Benutzerverzeichnis.';
      case 'unknownRecords':
        return `Der Speicher des Standorts enthält Einträge, die diese Version nicht versteht (${trouble.detail}). Sie bleiben erhalten, werden aber nicht benutzt. Prüfen Sie, ob Geräte oder Sperren fehlen.`;
      case 'lost':
        return 'Der Speicher des Standorts war beschädigt, er beginnt neu. Prüfen Sie, ob Geräte oder Sperren fehlen.';
    }
  },

  asleep: (name) => `${name} ist im Standby.`,
  notRead: (name) => `${name} wurde noch nicht gelesen.`,
  held: (name) => `${name} wird stumm gehalten.`,
  noMicrophone: 'Kein Mikrofon ist gekoppelt.',
  away: (name) => `${name} ist weder im Ladegerät noch eingeschaltet.`,
  stillMutedAfterHold: (name) => `${name} ist nach einer Sperre noch stumm.`,
  wrongCharger: (name, room) => `${name} steht im Ladegerät von ${room}.`,
  batteryUnknown: (name) => `${name} hat keinen Akkustand gemeldet.`,
  whereaboutsUnknown: (name) => `${name} ist nicht verbunden, und ob es im Ladegerät steht, ist unbekannt.`,
  longUnseen: (name) => `${name} wurde seit einer Woche nicht gesehen, sein Akkustand ist daher unbekannt.`,
  roomLineUnread: (line) =>
    `Zeile ${line ?? '?'} der Geräte des Standorts nennt diesen Raum, ist aber nicht lesbar.`,
  stillSearching: 'Der Standort sucht noch nach Geräten.',
  paused: (until, by, note) => `Pausiert bis ${until}${by === null ? '' : ` von ${by}`}${noted(note)}`,

  muted: (count) => (count === 1 ? '1 Kanal ist stumm.' : `Alle ${count} Kanäle sind stumm.`),
  unmuted: (count) => (count === 1 ? '1 Kanal ist wieder offen.' : `${count} Kanäle sind wieder offen.`),
  nothingToUnmute: 'Kein Kanal war zu öffnen.',
  noReceiver: 'kein Empfänger',
  unreadableLine: (line) =>
    line === null
      ? 'ein Teil der Einstellungen des Standorts ist nicht lesbar'
      : `Zeile ${line} der Geräte ist nicht lesbar`,
  inStandby: (name) => `${name}, im Standby`,
  confirmed: (count) => `Bestätigte Kanäle: ${count}.`,
  assumed: (names) => `Nicht bestätigt und als still angenommen: ${names}.`,
  stillMuted: (names) => `Noch stumm, weil das Öffnen während der Sperre abgelehnt wurde: ${names}.`,
  unconfirmed: (muted, names) => `${muted ? 'NICHT STUMM' : 'Nicht geöffnet'}: ${names}.`,
  andMore: (count) => `und ${count} weitere`,
};
