// The palette's order and labels. Node-RED searches only a node's type and its label.
import { t } from './text';

/** Whole jobs come first, then the nodes that speak to one device. */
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

/** Node-RED lists nodes as they load, and after an upgrade the new ones may load last. */
export function sortPalette(addedType: string): void {
  if (!(addedType in PALETTE)) return;
  for (const type of Object.keys(PALETTE)) {
    const entry = $(`.red-ui-palette-node[data-palette-type="${type}"]`);
    entry.appendTo(entry.parent());
  }
}
