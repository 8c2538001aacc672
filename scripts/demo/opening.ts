// What happens in the rooms on the first run. The flows cannot do it, since they would repeat it at each deploy.
import RED from 'node-red';
import { idOf, ROOMS } from './flows';

const CHANNEL_NAMES = ['Lectern', 'Panel 1', 'Panel 2', 'Audience'];
/** By then the site has seen the flat battery. */
const SWITCH_OFF_MS = 8000;

/** Node-RED's types leave this out. It gives null for a node that the user has deleted. */
const nodes = () =>
  RED.nodes as unknown as { getNode(id: string): { receive(message: object): void } | null };

function send(room: string, message: object): void {
  nodes().getNode(idOf(room))?.receive(message);
}

/** Names the channels, and leaves a flat microphone lying in the Library. */
export function playOpening(): void {
  for (const { name } of ROOMS) {
    CHANNEL_NAMES.forEach((payload, index) => send(name, { topic: `/rx${index + 1}/name`, payload }));
  }
  send('Library', { action: 'battery', channel: 1, payload: 12 });
  setTimeout(() => send('Library', { action: 'switch-off', channel: 1 }), SWITCH_OFF_MS);
}
