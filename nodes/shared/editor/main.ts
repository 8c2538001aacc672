// The start of the editor's bundle. Each node's `form.html` registers its type with what `SscEditor` offers.
import { preferRooms } from './device-source';
import { labelStyle, ports, redrawUsers } from './labels';
import { addSearchWords, paletteLabel, sortPalette } from './palette';
import styles from './style.css';
import { validate } from './validators';

/** Takes each node's editor module by type, and their style sheets. The build calls it. */
export function install(nodes: Readonly<Record<string, object>>, nodeStyles: readonly string[]): void {
  // Every node's page loads this script, because Node-RED may load any of them first.
  if ('SscEditor' in window) return;
  Object.assign(window, { SscEditor: { labelStyle, nodes, paletteLabel, ports, preferRooms, validate } });
  $('<style>')
    .text([styles, ...nodeStyles].join('\n'))
    .appendTo(document.head);
  RED.events.on('nodes:change', redrawUsers);
  RED.events.on('registry:node-type-added', sortPalette);
  RED.events.on('registry:node-type-added', addSearchWords);
}
