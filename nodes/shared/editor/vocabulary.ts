/** Plain words, English and German, for the parts of addresses that do not say them. */
const WORDS_FOR: Readonly<Record<string, string>> = {
  mute: 'unmute silence stumm',
  bat_: 'battery akku batterie',
  bat_gauge: 'charge percent ladestand ladezustand akkustand batteriestand füllstand',
  bat_lifetime: 'runtime remaining laufzeit restlaufzeit akkulaufzeit',
  bat_health: 'zustand verschleiß',
  cycles: 'zyklen ladezyklen',
  timetofull: 'ladezeit',
  charging: 'laden lädt',
  gain: 'volume loudness lautstärke verstärkung',
  level: 'meter pegel',
  agc: 'sensitivity empfindlichkeit',
  equalizer: 'eq sound klang',
  low_cut: 'highpass hochpass trittschall',
  rf_quality: 'signal reception radio empfang funk qualität',
  walktest: 'range reichweite',
  active: 'linked connected occupied verbindung verbunden belegt',
  pair: 'koppeln kopplung anlernen',
  identif: 'blink find locate blinken finden identifizieren',
  brightness: 'helligkeit',
  warnings: 'error fault warnung fehler störung',
  serial: 'seriennummer',
  version: 'firmware',
  product: 'model modell produkt',
  location: 'room raum ort standort',
  network: 'netzwerk',
  ipaddr: 'address adresse',
  restart: 'reboot neustart',
  '/reset': 'reboot restart neustart',
  _reset: 'zurücksetzen werkseinstellungen',
  restore: 'reset factory zurücksetzen werkseinstellungen',
  power: 'ausschalten',
  lock: 'sperre sperren',
  language: 'sprache',
  '/time': 'clock uhrzeit zeit',
  '/state': 'status zustand',
  '/bays': 'charger slot ladegerät ladeschacht schacht',
  '/mates': 'transmitter microphone sender mikrofon',
  '/rx': 'channel receiver kanal empfänger',
  '/device': 'gerät',
  '/out': 'output ausgang',
};

/** Prepares text for a search: letter case is dropped, and "ä", "ae" and "a" become the same. */
export function fold(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/ß/g, 'ss')
    .replace(/([aou])e/g, '$1');
}

const VOCABULARY = Object.entries(WORDS_FOR).map(([part, words]) => ({
  part,
  words: fold(words).split(' '),
}));

/** The parts of addresses that a folded word may mean. It may be unfinished, or a compound. */
export function meaningsOf(typed: string): string[] {
  const partsWhere = (fits: (word: string) => boolean) =>
    VOCABULARY.filter(({ words }) => words.some(fits)).map(({ part }) => part);
  const begun = partsWhere((word) => word.startsWith(typed));
  return begun.length > 0 ? begun : partsWhere((word) => word.length > 3 && typed.startsWith(word));
}
