import { current, field } from './form';

export function prepareDeviceSource(node: EditorNode): undefined {
  field(node, 'deviceFrom').on('change', () => {
    const isFromMessage = current(node, 'deviceFrom') === 'msg';
    $('#ssc-device-row').prop('hidden', isFromMessage);
    $('#ssc-device-hint').prop('hidden', !isFromMessage);
  });
}
