// Search and Test in the form of ssc-device.
import { formatEndpoint } from '../../lib/protocol/endpoint';
import type { FoundDevice } from '../admin/api';
import { requestFor, searchDevices, testDevice } from './api';
import { current, field, savedText, shown } from './form';
import { onPress } from './on-press';
import { element, note, t } from './text';
import { hostProblem, hostsProblem } from './validators';

function contradictsModel(node: EditorNode, { model }: FoundDevice): boolean {
  return model !== 'unknown' && !['auto', model].includes(current(node, 'model'));
}

async function test(node: EditorNode): Promise<JQuery[]> {
  const problem = hostProblem(current(node, 'host'));
  if (problem !== undefined) return [note('error', problem)];
  const reply = await testDevice(requestFor(node));
  if (!reply.answered) return [note('error', t('device.noAnswer'), reply.reason)];
  const { name, label, firmware, model } = reply.device;
  const facts = t('device.facts', { label, firmware: firmware ?? '?', ms: reply.roundTripMs.toFixed(1) });
  const notes = [note('success', t('device.answered', { name }), facts)];
  if (model === 'unknown') notes.push(note('info', t('device.unknownModel')));
  if (contradictsModel(node, reply.device)) notes.push(note('warning', t('device.otherModel')));
  return notes;
}

/** The name goes into topics, and factory names collide, so only a name of its own is taken over. */
function uniqueName(node: EditorNode, { name, host }: FoundDevice, found: readonly FoundDevice[]): string {
  let uses = found.filter((other) => other.name === name).length;
  RED.nodes.eachConfig((other) => {
    if (other.type === node.type && other.id !== node.id && savedText(other, 'name') === name) uses++;
  });
  return uses === 1 && name !== host ? name : '';
}

function deviceList(devices: readonly FoundDevice[], onPick: (device: FoundDevice) => void): JQuery {
  const data = devices.map((device) => ({
    device,
    element: element('ssc-found').append(
      element('ssc-found-name', device.name).attr('title', device.name),
      element('ssc-muted', device.label),
      element('ssc-address', formatEndpoint(device)),
    ),
  }));
  return element('ssc-found-list')
    .css('--ssc-rows', String(devices.length))
    .treeList({ data })
    .on('treelistselect', (_event, item: { device: FoundDevice }) => onPick(item.device));
}

export function prepareDeviceForm(node: EditorNode): undefined {
  const testResult = $('#ssc-test-result');
  const set = (property: string, value: string) => field(node, property).val(value).trigger('change');
  let filledName = '';

  function fill(device: FoundDevice, found: readonly FoundDevice[]): void {
    set('host', device.host);
    set('port', String(device.port));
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
    const { devices, problems } = await searchDevices({ hosts });
    const warnings = problems.map((text) => note('warning', text));
    if (devices.length === 0) return [note('info', t('device.noneFound')), ...warnings];
    const list = deviceList(devices, (device) => fill(device, devices));
    return [note('success', t('device.found', { count: devices.length })), list, ...warnings];
  }

  onPress($('#ssc-test'), testResult, t('device.testing'), () => test(node));
  onPress($('#ssc-search'), $('#ssc-search-result'), t('device.searching'), search);
  field(node, 'host')
    .add(field(node, 'port'))
    .on('input change', () => testResult.empty());
}
