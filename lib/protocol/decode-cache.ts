import { datagramText, decodeText, type Message } from './decode';

const XID = /"xid":([1-9]\d{0,14})(?=[,}])/;
/** A longer datagram is rare, and would only take up memory. */
const MAX_LENGTH = 1500;

/**
 * Decodes datagrams, and remembers the last few. Most equal an earlier one but for the xid: a heartbeat's reply
 * equals the last, and in an alarm every receiver sends the same. The messages share their values, so change none.
 */
export class DecodeCache {
  private readonly messages = new Map<string, Message>();

  constructor(private readonly size: number) {}

  /** Never throws. */
  decode(datagram: Buffer): Message {
    const text = datagramText(datagram);
    if (text.length > MAX_LENGTH || text.indexOf('"xid"') !== text.lastIndexOf('"xid"'))
      return decodeText(text);
    const match = XID.exec(text);
    const xid = match ? Number(match[1]) : undefined;
    // The first character keeps a text without an xid from being taken for one that had it.
    const key = match
      ? `+${text.slice(0, match.index)}\0${text.slice(match.index + match[0].length)}`
      : `-${text}`;
    const known = this.messages.get(key);
    if (known) return match ? { xid, values: known.values, statuses: known.statuses, readable: true } : known;
    const message = decodeText(text);
    if (!message.readable || message.xid !== xid) return message;
    if (this.messages.size >= this.size) this.messages.clear();
    this.messages.set(key, message);
    return message;
  }
}
