// The site picker and the rooms of a site's node, with the site's rooms offered for a click.
import { longName, Scope, type RoomPlace } from '../../../lib/site/browser';
import { hasVariable } from '../runtime/variable-syntax';
import { fetchRooms } from './api';
import { attempt } from './checks';
import { current, field, linesOf } from './form';
import { element, note, t } from './text';
import { fold } from './vocabulary';

const MAX_OFFERED = 12;
const MAX_WARNINGS = 5;

/** Whole buildings come first. A room is offered with its building, since its plain name means it in every building. */
function namesOf(places: readonly RoomPlace[]): string[] {
  const buildings = new Set(places.flatMap(({ building }) => (building === null ? [] : `${building}/*`)));
  return [...buildings, ...places.map(longName)];
}

/** A last line that is not yet a room's name narrows what is offered, and a click completes it. */
function offersFor(text: string, rooms: readonly string[]): { kept: string[]; offered: string[] } {
  const lines = linesOf(text);
  const chosen = new Set(lines.map(fold));
  const others = rooms.filter((room) => !chosen.has(fold(room)));
  const typed = fold(text.slice(text.lastIndexOf('\n') + 1).trim());
  const isFinished = typed === '' || typed.includes('*') || rooms.some((room) => fold(room) === typed);
  if (isFinished) return { kept: lines, offered: others };
  return { kept: lines.slice(0, -1), offered: others.filter((room) => fold(room).includes(typed)) };
}

/** A site that gives no rooms is not running or still searching, so nothing can be said of the lines. */
function warningsOn(lines: readonly string[], rooms: readonly RoomPlace[]): JQuery[] {
  if (rooms.length === 0) return [];
  const unknown = attempt(() => new Scope(lines.filter((line) => !hasVariable(line))).unmatched(rooms)) ?? [];
  if (unknown.length === 0) return [];
  const count = unknown.length - MAX_WARNINGS;
  return [
    ...unknown.slice(0, MAX_WARNINGS).map((room) => note('warning', t('hint.unknownRoom', { room }))),
    ...(count > 0 ? [element('ssc-hint', t('address.more', { count }))] : []),
    element('ssc-hint', t('hint.unknownRoomAdvice')),
  ];
}

export function prepareSiteFields(node: EditorNode): undefined {
  const input = field(node, 'rooms');
  const offers = $('#ssc-room-offers');
  let rooms: readonly string[] = [];
  let places: readonly RoomPlace[] = [];
  let askedFor: string | undefined;

  function offer(): void {
    const { kept, offered } = offersFor(String(input.val()), rooms);
    const buttons = offered.slice(0, MAX_OFFERED).map((room) =>
      $('<button type="button" class="red-ui-button red-ui-button-small">')
        .text(room)
        .on('click', () =>
          input
            .val(`${[...kept, room].join('\n')}\n`)
            .trigger('input')
            .trigger('change')
            .trigger('focus'),
        ),
    );
    offers.empty().append(buttons);
    const count = offered.length - MAX_OFFERED;
    if (count > 0) offers.append(element('ssc-muted', t('hint.moreRooms', { count })));
  }

  /** A line that is being typed, and may still become one of the offered rooms, gets no warning yet. */
  function warn(): void {
    const text = String(input.val());
    const { kept, offered } = offersFor(text, rooms);
    const lines = input.is(':focus') && offered.length > 0 ? kept : linesOf(text);
    $('#ssc-room-warnings').empty().append(warningsOn(lines, places));
  }

  async function load(): Promise<void> {
    const id = current(node, 'site');
    if (id === askedFor) return;
    askedFor = id;
    // The offers are a convenience, so a site that cannot be asked just has none.
    const reply = RED.nodes.node(id) ? await fetchRooms(id).catch(() => undefined) : undefined;
    if (id !== askedFor) return;
    places = reply?.places ?? reply?.rooms.map((room) => ({ room, building: null })) ?? [];
    rooms = namesOf(places);
    offer();
    warn();
  }

  // The offers ignore `change`, since leaving the field raises it and would replace the button that is being clicked.
  input.on('input', offer).on('input blur', warn);
  field(node, 'site').on('change', () => void load());
  void load();
}
