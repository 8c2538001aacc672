// Checkboxes for events or the like. They are saved as an array of names, where an empty one means all.
import { listText, saved } from './form';
import { entriesOf } from './suggestions';

export function savedEvents(node: EditorNode, property = 'events'): string[] {
  return entriesOf(listText(saved(node, property)).toLowerCase());
}

export function prepareEventsField(node: EditorNode, property = 'events'): (save: boolean) => void {
  const all = $('#ssc-all-events');
  const boxes = $<HTMLInputElement>('#ssc-events input').toArray();
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  // A disabled box stands for an event that the node's other settings rule out.
  const offered = () => boxes.filter((box) => !box.disabled).map((box) => box.value);
  const tickedAndOffered = () => ticked().filter((name) => offered().includes(name));
  const summarise = () => {
    const count = tickedAndOffered().length;
    const total = offered().length;
    all.prop({ checked: count === total, indeterminate: count > 0 && count < total });
    $('#ssc-no-events').prop('hidden', count > 0);
  };

  const names = savedEvents(node, property);
  for (const box of boxes) box.checked = names.length === 0 || names.includes(box.value);
  // If the flow names an unknown event, the list is saved even when untouched, so that the name is dropped.
  const areAllKnown = names.every((name) => name === 'read' || ticked().includes(name));
  const atFirst = areAllKnown ? ticked().join() : undefined;
  summarise();

  $(boxes).on('change', summarise);
  all.on('change', () => {
    $(boxes).prop('checked', all.is(':checked'));
    summarise();
  });

  return (save) => {
    const chosen = tickedAndOffered();
    const isAllRuledOut = chosen.length === 0 && ticked().length > 0;
    if (save && (ticked().join() !== atFirst || isAllRuledOut))
      node[property] = chosen.length === offered().length ? [] : chosen;
  };
}
