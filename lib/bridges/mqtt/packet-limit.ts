// MQTT 3.1.1 cannot tell a broker how large a packet may be, and MQTT.js buffers each one whole. No I/O.

/** Room for the longest topic that MQTT allows, and for nearly as much payload again. */
export const MAX_PACKET_BYTES = 131_072;
/** A packet's type, and its length in up to four digits of seven bits each, the lowest first. */
const MAX_HEADER_BYTES = 5;
const MORE_DIGITS = 0x80;

function lengthDigits(length: number): number[] {
  return length < MORE_DIGITS
    ? [length]
    : [(length % MORE_DIGITS) | MORE_DIGITS, ...lengthDigits(length >> 7)];
}

/**
 * Cuts each packet of a stream to `MAX_PACKET_BYTES`, and drops the rest as it arrives. Hanging up instead would
 * let one retained message end every connection.
 */
export class PacketLimit {
  private header: number[] = [];
  private bytesToPass = 0;
  private bytesToDrop = 0;

  /** What remains of the stream's next bytes. Throws if they are not MQTT. */
  filter(chunk: Buffer): Buffer {
    const parts: Buffer[] = [];
    for (let rest = chunk; rest.length > 0;) {
      let taken = 1;
      if (this.bytesToPass > 0) {
        taken = Math.min(this.bytesToPass, rest.length);
        this.bytesToPass -= taken;
        parts.push(rest.subarray(0, taken));
      } else if (this.bytesToDrop > 0) {
        taken = Math.min(this.bytesToDrop, rest.length);
        this.bytesToDrop -= taken;
      } else if (this.completesHeader(rest.readUInt8(0))) parts.push(this.beginPacket());
      rest = rest.subarray(taken);
    }
    return Buffer.concat(parts);
  }

  private completesHeader(byte: number): boolean {
    const count = this.header.push(byte);
    if (count > 1 && byte < MORE_DIGITS) return true;
    if (count >= MAX_HEADER_BYTES) throw new Error('What it sends is not MQTT');
    return false;
  }

  /** Gives the header to pass on. */
  private beginPacket(): Buffer {
    const [type = 0, ...digits] = this.header.splice(0);
    const length = digits.reduceRight((sum, digit) => sum * MORE_DIGITS + (digit % MORE_DIGITS), 0);
    this.bytesToPass = Math.min(length, MAX_PACKET_BYTES);
    this.bytesToDrop = length - this.bytesToPass;
    return Buffer.from([type, ...lengthDigits(this.bytesToPass)]);
  }
}
