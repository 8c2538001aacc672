// The address field: completion as you type, and what is known about the addresses that it holds.
import { hasWildcard, usesChannel } from '../../../lib/protocol/address';
import { hasVariable } from '../runtime/variable-syntax';
import { ChosenDevice } from './chosen-device';
import { prepareControlChannel } from './control-channel';
import {
  channelsOf,
  controlNamed,
  controlSuggestion,
  splitControl,
  suggestControls,
} from './control-suggestions';
import { current, field } from './form';
import type { MethodRow } from './method-view';
import { methodRow, showLiveValues } from './method-view';
import type { Suggestion, Use } from './suggestions';
import { entriesOf, methodsAt, nearestAddress, splitLastEntry, suggest, suits } from './suggestions';
import { element, note, t } from './text';
import { addressProblem, patternOf } from './validators';

const TYPING_PAUSE_MS = 200;
const MAX_DESCRIBED = 6;

/** Calls back with the entries that the catalogue knows, whenever they may have changed. */
type OnEntries = (known: readonly Suggestion[]) => void;

/** Asks for live values only once typing pauses, to spare the device. */
function liveValuesAfterPause(device: ChosenDevice): (rows: readonly MethodRow[]) => void {
  let timer: number | undefined;
  return (rows) => {
    window.clearTimeout(timer);
    timer = window.setTimeout(() => void showLiveValues(rows, device), TYPING_PAUSE_MS);
  };
}

function lookUp(entry: string, pattern: string, device: ChosenDevice, use: Use): Suggestion | undefined {
  const covered = methodsAt(pattern, device.methods);
  const lastNames = new Set(covered.map(({ address }) => address.slice(address.lastIndexOf('/'))));
  const isContainer = lastNames.size > 1 || ![...lastNames].every((name) => pattern.endsWith(name));
  const [first, ...rest] = isContainer && use === 'read' ? covered.filter((one) => suits(one, use)) : covered;
  if (!first) return undefined;
  const methods = [first, ...rest] as const;
  if (isContainer) return { address: pattern, kind: 'container', methods };
  if (usesChannel(entry)) return { address: entry, kind: 'message-channel', methods };
  return { address: pattern, kind: hasWildcard(pattern) ? 'every-channel' : 'method', methods };
}

function lookUpControl(entry: string, device: ChosenDevice): Suggestion | undefined {
  const control = controlNamed(entry, device.controls);
  const { channel } = splitControl(entry);
  return control && ['', ...channelsOf(control)].includes(channel)
    ? controlSuggestion(control, channel)
    : undefined;
}

function describeEntries(list: string, device: ChosenDevice, use: Use) {
  const known: Suggestion[] = [];
  const notes = device.problem === undefined ? [] : [note('error', device.problem)];
  for (const entry of device.methods.length > 0 ? entriesOf(list) : []) {
    if (entry.startsWith('@')) {
      const control = lookUpControl(entry, device);
      if (control) known.push(control);
      else if (device.model && !addressProblem(entry) && !hasVariable(entry))
        notes.push(note('warning', t('address.lacksControl', { address: entry, model: device.model.label })));
      continue;
    }
    const pattern = patternOf(entry);
    const found = pattern === undefined ? undefined : lookUp(entry, pattern, device, use);
    if (found) known.push(found);
    else if (pattern !== undefined && notes.length < MAX_DESCRIBED) {
      const nearest = nearestAddress(entry, device.methods, use);
      const detail = nearest === undefined ? '' : t('address.nearest', { nearest });
      notes.push(note('warning', t('address.notListed', { address: entry }), detail));
    }
  }
  const rows = known.slice(0, MAX_DESCRIBED).map(methodRow);
  if (known.length > MAX_DESCRIBED) {
    notes.unshift(element('ssc-muted', t('address.more', { count: known.length - MAX_DESCRIBED })));
  }
  return { known, rows, notes };
}

/** Returns a function that opens the list of completions. */
function addCompletion(input: JQuery, device: ChosenDevice, use: Use): () => void {
  const showValues = liveValuesAfterPause(device);
  const reopen = () => input.trigger('focus').trigger('keyup');
  let browsing: 'controls' | 'addresses' | undefined;
  // One list takes either controls or addresses, so its first entry decides what is offered.
  const offered = (finished: string, last: string) => {
    const typed = browsing ? '' : last;
    const only =
      browsing ?? (finished === '' ? undefined : finished.trim().startsWith('@') ? 'controls' : 'addresses');
    return [
      ...(only === 'addresses' ? [] : suggestControls(typed, device.controls, use)),
      ...(only === 'controls' || typed.startsWith('@') ? [] : suggest(typed, device.methods, use)),
    ];
  };
  input.autoComplete({
    minLength: 0,
    search(text, done) {
      const { finished, last } = splitLastEntry(text);
      const found = offered(finished, last).map((suggestion) => ({
        value: finished + suggestion.address,
        ...methodRow(suggestion),
      }));
      done(found.map(({ value, view }) => ({ value, label: view })));
      showValues(found);
    },
  });
  const browse = (which: typeof browsing) => () => {
    browsing = which;
    reopen();
    browsing = undefined;
  };
  $('#ssc-browse-controls').on('click', browse('controls'));
  $('#ssc-browse').on('click', browse('addresses'));
  return reopen;
}

export function prepareAddressField(node: EditorNode, use: Use, onEntries?: OnEntries): () => void {
  const input = field(node, 'address');
  const details = $('#ssc-address-details');
  let described: string | undefined;
  let isBeingTyped = false;

  const device = new ChosenDevice(node, () => {
    described = undefined;
    describe();
    // What was typed before the methods arrived still gets its completions.
    if (isBeingTyped && input.is(':focus')) reopenCompletion();
  });
  const showValues = liveValuesAfterPause(device);
  const reopenCompletion = addCompletion(input, device, use);

  const showChannel = prepareControlChannel(input);

  function describe(): void {
    const list = current(node, 'address');
    if (list === described) return;
    described = list;
    const { known, rows, notes } = describeEntries(list, device, use);
    details.empty().append(
      rows.map(({ view }) => view),
      notes,
    );
    showValues(rows);
    showChannel(device.controls);
    onEntries?.(known);
  }

  input.on('input change keydown', (event) => {
    isBeingTyped = event.type === 'input';
  });
  // The widget raises no change event when Enter or Tab picks the first completion.
  input.on('input change keyup', describe);

  return () => {
    device.close();
    input.autoComplete('destroy');
  };
}
