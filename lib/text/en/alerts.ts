// What alerts say.
import { counted, noted } from '../phrases';

export const alerts = {
  kinds: {
    'not-muted': counted('mute NOT CONFIRMED', 'mutes NOT CONFIRMED'),
    'left-muted': counted('channel left muted', 'channels left muted'),
    offline: counted('device offline', 'devices offline'),
    'battery-low': counted('low battery', 'low batteries'),
    'not-returned': counted('transmitter not returned', 'transmitters not returned'),
    'bay-fault': counted('bay fault', 'bay faults'),
    'battery-worn': counted('worn battery', 'worn batteries'),
    'device-fault': counted('device fault', 'device faults'),
    'not-charging': counted('transmitter not charging', 'transmitters not charging'),
    unstable: counted('unstable connection', 'unstable connections'),
    setup: counted('set-up problem', 'set-up problems'),
    memory: counted('memory problem', 'memory problems'),
  },
  noRoom: 'No room',
  locale: 'en-GB',
  others: counted('other problem', 'other problems'),
  inRooms: (count: number) => `in ${count} rooms`,
  allOffline: (count: number) => `All ${count} devices offline: check network and power`,
  noneAnswers:
    'No device answers. Check the network connection of the Node-RED computer first, then switches and power.',
  since: (time: string) => `Since ${time}.`,
  began: (time: string) => `Began ${time}.`,
  cleared: 'Cleared',
  forgotten: 'No longer watched',
  acknowledged: (by: string | null, note: string | null) =>
    `Acknowledged${by === null ? '' : ` by ${by}`}${noted(note)}`,
  stillPaused: (count: number) => `Problems in paused rooms: ${count}.`,
  stillOpen: (count: number) => `Problems still open: ${count}.`,
};

export type AlertSentences = typeof alerts;
