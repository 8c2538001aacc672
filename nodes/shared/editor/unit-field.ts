// Warns if the chosen device lacks the channel or bay that a node is to watch.
import type { MethodsReply } from '../admin/api';
import { ChosenDevice } from './chosen-device';
import { current, field } from './form';
import { note, t } from './text';

type Unit = 'channel' | 'bay';

const TEXTS = {
  channel: { none: 'device.noChannels', tooFew: 'device.fewerChannels' },
  bay: { none: 'device.noBays', tooFew: 'device.fewerBays' },
};

function warningOn(model: MethodsReply['model'], unit: Unit, chosen: string): string | undefined {
  if (!model) return undefined;
  const count = unit === 'channel' ? model.channels : model.bays;
  if (count === 0) return t(TEXTS[unit].none, { model: model.label });
  return Number(chosen) > count ? t(TEXTS[unit].tooFew, { model: model.label, count, chosen }) : undefined;
}

export function prepareUnitField(node: EditorNode, unit: Unit): () => void {
  const device = new ChosenDevice(node, refresh);

  function refresh(): void {
    const warning = warningOn(device.model, unit, current(node, unit));
    $('#ssc-unit-warning')
      .empty()
      .append(warning === undefined ? [] : note('warning', warning));
  }

  field(node, unit).on('change', refresh);
  return () => device.close();
}
