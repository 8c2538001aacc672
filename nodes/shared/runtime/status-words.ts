// What a status says of values, microphones and bays. The words are in the runtime's language.
import type { NodeAPI, NodeStatus } from 'node-red';
import { controlAt } from '../../../lib/catalogue';
import { BAY_ADDRESSES } from '../../../lib/catalogue/addresses';
import { isLinked } from '../../../lib/catalogue/control-codecs';
import { describeValue } from '../../../lib/catalogue/describe';
import type { Catalogue } from '../../../lib/catalogue/types';
import type { Value } from '../../../lib/protocol/value';
import type { Bay } from '../../../lib/watch/bay';
import type { Microphone } from '../../../lib/watch/microphone';
import { unknownStatus, valueStatus } from './status';

type Texts = Pick<NodeAPI, '_'>;

const MAX_VALUES = 8;

/** In the order of a count, with what may need attention first. */
const STATES = [
  'status.live',
  'status.muteUnknown',
  'status.unknown',
  'status.bayFault',
  'status.muted',
  'status.linked',
  'status.bayOccupied',
  'status.unlinked',
  'status.bayEmpty',
] as const;
type State = (typeof STATES)[number];

/** What true and false mean for the methods where that is more than on and off. */
function meaningOf(address: string): readonly [ifTrue: State, ifFalse: State] | undefined {
  if (address === BAY_ADDRESSES.occupied) return ['status.bayOccupied', 'status.bayEmpty'];
  const control = controlAt(address)?.name;
  if (control === 'mute') return ['status.muted', 'status.live'];
  return control === 'linked' ? ['status.linked', 'status.unlinked'] : undefined;
}

/** One state by itself with its battery, or several as a count, such as "1 live, 3 muted". */
function summarise(RED: Texts, states: readonly State[], battery: number | null = null): string {
  const [only] = states;
  if (only && states.length === 1) return battery === null ? RED._(only) : `${RED._(only)}, ${battery} %`;
  return STATES.filter((state) => states.includes(state))
    .map((state) => `${states.filter((each) => each === state).length} ${RED._(state)}`)
    .join(', ');
}

function microphoneState({ linked, muted }: Microphone): State {
  if (linked === null) return 'status.unknown';
  if (!linked) return 'status.unlinked';
  if (muted === null) return 'status.muteUnknown';
  return muted ? 'status.muted' : 'status.live';
}

function bayState({ occupied, state }: Bay): State {
  if (state === 'error') return 'status.bayFault';
  if (occupied === null) return 'status.unknown';
  return occupied ? 'status.bayOccupied' : 'status.bayEmpty';
}

export const isMicrophoneKnown = ({ linked, muted }: Microphone) =>
  linked === false || (linked === true && muted !== null);
export const isBayKnown = ({ occupied }: Bay) => occupied !== null;

export function microphonesInWords(RED: Texts, microphones: readonly Microphone[]): string {
  return summarise(RED, microphones.map(microphoneState), microphones[0]?.battery);
}

export function baysInWords(RED: Texts, bays: readonly Bay[]): string {
  return summarise(RED, bays.map(bayState), bays[0]?.battery);
}

function flagsIn(value: Value): boolean[] | undefined {
  const items = Array.isArray(value) ? value : [value];
  return items.every((item) => typeof item === 'boolean') ? items : undefined;
}

function statesIn(address: string, value: Value | undefined): State[] | undefined {
  if (value === undefined) return ['status.unknown'];
  // The rack gives its link as a list of names.
  const flags = flagsIn(controlAt(address)?.name === 'linked' ? (isLinked(value) ?? value) : value);
  const meaning = meaningOf(address);
  return meaning && flags?.map((flag) => meaning[flag ? 0 : 1]);
}

/** A value of undefined is unknown. */
export function valuesInWords(
  RED: Texts,
  catalogue: Catalogue,
  values: Iterable<readonly [string, Value | undefined]>,
): string {
  const all = [...values];
  const states = all.map(([address, value]) => statesIn(address, value));
  if (states.every((each) => each !== undefined)) return summarise(RED, states.flat());
  const words = all.slice(0, MAX_VALUES).flatMap(([address, value = null], index) => {
    const keys = states[index] ?? flagsIn(value)?.map((flag) => (flag ? 'status.on' : 'status.off'));
    return keys?.map((key) => RED._(key)) ?? describeValue(catalogue.find(address), value);
  });
  return words.join(', ');
}

/** The status for these values. It is green only if all of them are known. */
export function statusOfValues(
  RED: Texts,
  catalogue: Catalogue,
  values: readonly (readonly [string, Value | undefined])[],
): NodeStatus {
  const text = valuesInWords(RED, catalogue, values);
  return values.some(([, value]) => value === undefined) ? unknownStatus(text) : valueStatus(text);
}
