import { messageOf } from '../../../lib/protocol/errors';
import type { DeviceRequest, FoundDevice, ListedMethod, MethodsReply } from '../admin/api';
import { MAX_LIVE_VALUES } from '../admin/api';
import { hasVariable } from '../runtime/variable-syntax';
import { fetchMethods, fetchValues, maySendTraffic, requestFor, testDevice } from './api';
import { current, field, savedText } from './form';
import { t } from './text';

function configNodeOf(node: EditorNode): EditorNode | undefined {
  if (['msg', 'site'].includes(current(node, 'deviceFrom'))) return undefined;
  return RED.nodes.node(current(node, 'device')) ?? undefined;
}

export function isAnotherUnit(wanted: string, { serial }: FoundDevice): boolean {
  return wanted !== '' && !hasVariable(wanted) && !!serial && serial.toLowerCase() !== wanted.toLowerCase();
}

/** What can be learnt about the device that an open form names: its methods and its live values. */
export class ChosenDevice {
  methods: readonly ListedMethod[] = [];
  controls: MethodsReply['controls'] = [];
  /** Known if the config node names it, or once the device has answered. */
  model: MethodsReply['model'];
  /** Why there are no methods or no values, if the runtime could not be asked. */
  problem: string | undefined;
  /** The request that reaches the device. It is set only while the device is known to answer. */
  private online: DeviceRequest | undefined;
  private choice = 0;
  private reloading: number | undefined;

  constructor(
    private readonly node: EditorNode,
    private readonly onChange: () => void,
  ) {
    // Node-RED raises both events once the form is built, and again after the config node was edited.
    field(node, 'device')
      .add(field(node, 'deviceFrom'))
      .on('change', () => {
        window.clearTimeout(this.reloading);
        this.reloading = window.setTimeout(() => void this.reload());
      });
  }

  private take({ methods, controls, model }: MethodsReply): void {
    this.controls = controls;
    this.methods = methods;
    this.model = model;
  }

  /** Offers the catalogue at once, and narrows it when the device has told its model. */
  private async reload(): Promise<void> {
    const choice = ++this.choice;
    const update = (change: () => void) => {
      if (choice !== this.choice) return;
      change();
      this.onChange();
    };
    this.online = this.problem = undefined;
    const config = configNodeOf(this.node);
    const model = config ? savedText(config, 'model') : 'auto';
    try {
      const listed = await fetchMethods(model);
      update(() => this.take(listed));
      // A disabled device is one that the user wants left alone.
      if (choice !== this.choice || !config || config.d || config.valid === false || !maySendTraffic())
        return;
      const request = requestFor(config);
      if (request.host === '') return;
      const reply = await testDevice(request);
      if (!reply.answered || isAnotherUnit(savedText(config, 'serial'), reply.device)) return;
      const narrowed = model === 'auto' ? await fetchMethods(reply.device.model) : listed;
      update(() => {
        this.take(narrowed);
        this.online = request;
      });
    } catch (error) {
      update(() => (this.problem = messageOf(error)));
    }
  }

  /** The values for people, by address; none if the device is not online. */
  async values(addresses: readonly string[]): Promise<Readonly<Record<string, string>>> {
    if (!this.online || addresses.length === 0) return {};
    try {
      const wanted = [...new Set(addresses)].slice(0, MAX_LIVE_VALUES);
      const { values, transmitterOff = [] } = await fetchValues({ ...this.online, addresses: wanted });
      const off = transmitterOff.map((address) => [address, t('status.transmitterOff')] as const);
      return { ...values, ...Object.fromEntries(off) };
    } catch (error) {
      this.online = undefined;
      this.problem = messageOf(error);
      this.onChange();
      return {};
    }
  }

  close(): void {
    window.clearTimeout(this.reloading);
    this.choice++;
    this.online = undefined;
  }
}
