// Search and Test in the form of ssc-device.
import { MAX_HOSTS } from '../../../lib/discovery/hosts';
import type { FoundDevice } from '../../shared/admin/api';
import { requestFor, searchDevices, testDevice } from '../../shared/editor/api';
import { isAnotherUnit } from '../../shared/editor/chosen-device';
import { current, field, savedText, shown } from '../../shared/editor/form';
import { foundList } from '../../shared/editor/found-list';
import { onEnter, onPress } from '../../shared/editor/on-press';
import { note, t, translateAdvice } from '../../shared/editor/text';
import { hostsProblem } from '../../shared/editor/validators';
import { connectionProblem } from './connection';
import { prepareReport } from './report';

function contradictsModel(node: EditorNode, { model }: FoundDevice): boolean {
  return model !== 'unknown' && !['auto', model].includes(current(node, 'model'));
}

async function test(node: EditorNode): Promise<JQuery[]> {
  const problem = connectionProblem(node);
  if (problem !== undefined) return [note('error', problem)];
  const reply = await testDevice(requestFor(node));
  if (!reply.answered)
    return [note('error', t('device.noAnswer'), translateAdvice(reply.cause) ?? reply.reason)];
  const { name, label, firmware, model } = reply.device;
  const facts = t('device.facts', { label, firmware: firmware ?? '?', ms: reply.roundTripMs.toFixed(1) });
  const notes = [note('success', t('device.answered', { name }), facts)];
  if (model === 'unknown') notes.push(note('info', t('device.unknownModel')));
  if (contradictsModel(node, reply.device)) notes.push(note('warning', t('device.otherModel')));
  if (isAnotherUnit(current(node, 'serial'), reply.device)) {
    notes.push(note('error', t('device.otherSerial', { serial: reply.device.serial ?? '' })));
  }
  return notes;
}

/** The name goes into topics, and factory names collide, so only a unique name is filled in. */
function uniqueName(node: EditorNode, { name, host }: FoundDevice, found: readonly FoundDevice[]): string {
  let uses = found.filter((other) => other.name === name).length;
  RED.nodes.eachConfig((other) => {
    if (other.type === node.type && other.id !== node.id && savedText(other, 'name') === name) uses++;
  });
  return uses === 1 && name !== host ? name : '';
}

export function prepareDeviceForm(node: EditorNode): undefined {
  const testResult = $('#ssc-test-result');
  const set = (property: string, value: string) => field(node, property).val(value).trigger('change');
  let filledName = '';

  function fill(device: FoundDevice, found: readonly FoundDevice[]): void {
    set('host', device.host);
    set('port', String(device.port));
    // A MAC address that was typed for another unit would wake that one.
    if (isAnotherUnit(current(node, 'serial'), device)) set('mac', '');
    set('serial', device.serial ?? '');
    if (contradictsModel(node, device)) set('model', 'auto');
    if (['', filledName].includes(current(node, 'name'))) {
      filledName = uniqueName(node, device, found);
      set('name', filledName);
    }
  }

  async function search(): Promise<JQuery[]> {
    const hosts = shown($('#ssc-search-hosts'));
    const problem = hostsProblem(hosts);
    if (problem !== undefined) return [note('error', problem)];
    const { devices, problems, causes } = await searchDevices({ hosts });
    const warnings = causes.map(({ kind, detail }, index) =>
      note('warning', translateAdvice(kind, { detail, limit: MAX_HOSTS }) ?? problems[index] ?? ''),
    );
    if (devices.length === 0) return [note('info', t('device.noneFound')), ...warnings];
    const list = foundList(devices, (device) => fill(device, devices));
    return [note('success', t('device.found', { count: devices.length })), list, ...warnings];
  }

  onPress($('#ssc-test'), testResult, t('device.testing'), () => test(node));
  onPress($('#ssc-search'), $('#ssc-search-result'), t('device.searching'), search);
  prepareReport(node);
  // The DOM's click() is used because, unlike jQuery's, it does nothing while the button is disabled.
  onEnter($('#ssc-search-hosts'), () => $('#ssc-search')[0]?.click());
  onEnter(field(node, 'host'), () => $('#ssc-test')[0]?.click());
  // Whether the host may be empty depends on the serial.
  field(node, 'serial').on('input change', () => field(node, 'host').trigger('change'));
  field(node, 'host')
    .add(field(node, 'port'))
    .add(field(node, 'serial'))
    .on('input change', () => testResult.add('#ssc-report-result').empty());
}
