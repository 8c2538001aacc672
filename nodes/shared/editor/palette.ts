// The palette's order, labels and search words.
import { t } from './text';

/** The nodes that work on a whole site come first, then those for one device. */
const PALETTE: Readonly<Record<string, string>> = {
  'ssc-mute': 'palette.mute',
  'ssc-board': 'palette.board',
  'ssc-alert': 'palette.alert',
  'ssc-transmitter': 'palette.transmitter',
  'ssc-inventory': 'palette.inventory',
  'ssc-room-control': 'palette.roomControl',
  'ssc-mqtt': 'palette.mqtt',
  'ssc-backup': 'palette.backup',
  'ssc-microphone': 'palette.microphone',
  'ssc-charger-bay': 'palette.chargerBay',
  'ssc-set': 'palette.set',
  'ssc-get': 'palette.get',
  'ssc-subscribe': 'palette.subscribe',
  'ssc-discover': 'palette.discover',
  'ssc-simulator': 'palette.simulator',
};

export function paletteLabel(this: { readonly type: string }): string {
  return t(PALETTE[this.type] ?? this.type);
}

/** What people may search for besides a node's label, in all languages. */
const SEARCH_WORDS: Readonly<Record<string, string>> = {
  'ssc-mute': 'fire alarm silence brandalarm',
  'ssc-board': 'dashboard status page übersicht',
  'ssc-room-control': 'crestron extron amx q-sys volume gain lautstärke',
  'ssc-microphone': 'battery camera speaker speaking akku kamera sprecher',
  'ssc-charger-bay': 'battery akku',
  'ssc-set': 'low cut equalizer standby wake volume level write lautstärke pegel',
  'ssc-get': 'volume gain level read lautstärke pegel',
  'ssc-subscribe': 'volume gain level lautstärke pegel',
};
const BRAND = 'Sennheiser SpeechLine Digital Wireless';

const entryOf = (type: string) => $(`.red-ui-palette-node[data-palette-type="${type}"]`);

/** Node-RED has no keywords for nodes. Its palette searches the type and this attribute, which is not shown. */
export function addSearchWords(type: string): void {
  if (!(type in PALETTE)) return;
  const words = [paletteLabel.call({ type }), BRAND, SEARCH_WORDS[type] ?? ''];
  entryOf(type).attr('data-palette-label', words.join(' '));
}

/** Node-RED lists nodes as they load, and after an upgrade the new ones may load last. */
export function sortPalette(addedType: string): void {
  if (!(addedType in PALETTE)) return;
  for (const type of Object.keys(PALETTE)) {
    const entry = entryOf(type);
    entry.appendTo(entry.parent());
  }
}
