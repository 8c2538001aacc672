import { parseAddressesOrControls } from '../../../lib/catalogue/control-address';
import { usesChannel } from '../../../lib/protocol/address';
import type { Message } from './messages';
import type { Settings } from './settings';

const SEPARATOR = /[,\r\n][ \t]*[^\s,]/;

/** A node's `address`, which falls back on `msg.topic` and may need `msg.channel`. */
export class AddressSetting {
  readonly text: string;
  /** The addresses, if no message has a say in them. */
  readonly fixed: readonly string[] | undefined;

  constructor(settings: Settings) {
    this.text = settings.text('address');
    // Parsed either way, so that a bad one shows at deploy.
    const parsed = this.text === '' ? undefined : parseAddressesOrControls(this.text, 1);
    this.fixed = usesChannel(this.text) ? undefined : parsed;
  }

  for(msg: Message): readonly string[] {
    return this.fixed ?? parseAddressesOrControls(this.text || msg.topic, msg.channel);
  }

  /** Whether several were asked for, in which case the answer is a tree however many there are. */
  isList(msg: Message): boolean {
    const given: unknown = this.text || msg.topic;
    return typeof given === 'string' ? SEPARATOR.test(given.replace(/^[\s,]+/, '')) : Array.isArray(given);
  }
}
