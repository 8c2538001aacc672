// The kinds that are sent in quiet hours too. They are offered only while there are quiet hours.
import { savedEvents } from '../../shared/editor/events-field';
import { field, shown } from '../../shared/editor/form';

export function prepareUrgentField(node: EditorNode): (save: boolean) => void {
  const quiet = field(node, 'quiet');
  const boxes = $('#ssc-urgent')
    .append($('#ssc-events > label').clone())
    .find<HTMLInputElement>('input')
    .toArray();
  const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);
  const follow = () => void $('#ssc-urgent-row').prop('hidden', shown(quiet).trim() === '');

  const names = savedEvents(node, 'urgent');
  for (const box of boxes) box.checked = names.includes(box.value);
  quiet.on('input change', follow);
  follow();

  return (save) => {
    if (save && ticked().toSorted().join() !== names.toSorted().join()) node.urgent = ticked();
  };
}
