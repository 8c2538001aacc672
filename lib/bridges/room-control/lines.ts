// Turns the bytes that a control system or a terminal sends into lines. No I/O.
import { isUtf8 } from 'node:buffer';

export const MAX_LINE_LENGTH = 200;
/** A character takes up to four bytes in UTF-8. */
const MAX_LINE_BYTES = 4 * MAX_LINE_LENGTH;

const LINE_ENDS = new Set([0x00, 0x0a, 0x0d]);
const ERASERS = new Set([0x08, 0x7f]);
const TELNET = { escape: 255, firstWithOption: 251, begin: 250, end: 240, firstCommand: 236 };

export type Encoding = 'utf8' | 'latin1';

export interface Line {
  /** Trimmed, and never empty unless it is too long. Of a line that is too long, this is the beginning. */
  readonly text: string;
  readonly tooLong: boolean;
  /** Undefined for ASCII, which both encodings share. */
  readonly encoding: Encoding | undefined;
}

export class LineReader {
  private bytes: number[] = [];
  private overflowed = false;
  private state: 'text' | 'command' | 'option' | 'parameters' | 'parameters-end' = 'text';
  private parameterBytes = 0;

  /** The lines that these bytes complete, without the blank ones. */
  read(chunk: Uint8Array): Line[] {
    const lines: Line[] = [];
    for (const byte of chunk) {
      if (this.isTelnet(byte)) continue;
      if (LINE_ENDS.has(byte)) lines.push(...this.finish());
      else if (ERASERS.has(byte)) this.erase();
      else this.keep(byte);
    }
    return lines;
  }

  /** Ends the present line, as at the end of the stream. */
  finish(): Line[] {
    const { overflowed } = this;
    if (this.bytes.length === 0 && !overflowed) return [];
    const bytes = Buffer.from(this.bytes);
    this.bytes = [];
    this.overflowed = false;
    const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    const whole = bytes.toString(encoding);
    const text = whole.trim();
    const tooLong = overflowed || whole.length > MAX_LINE_LENGTH;
    if (text === '' && !overflowed) return [];
    const telling = !tooLong && bytes.some((byte) => byte > 0x7f);
    return [{ text, tooLong, encoding: telling ? encoding : undefined }];
  }

  private keep(byte: number): void {
    if (this.bytes.length < MAX_LINE_BYTES) this.bytes.push(byte);
    else this.overflowed = true;
  }

  /** Terminals that send each key as it is pressed also send Backspace. */
  private erase(): void {
    const last = this.bytes.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
    if (last >= 0 && isUtf8(Buffer.from(this.bytes.slice(last)))) this.bytes.length = last;
    else this.bytes.pop();
  }

  /** Follows Telnet's negotiation, which is skipped. Left unanswered, a client keeps its own echo. */
  private isTelnet(byte: number): boolean {
    switch (this.state) {
      case 'text':
        if (byte === TELNET.escape) this.state = 'command';
        return byte === TELNET.escape;
      case 'command':
        return this.beginCommand(byte);
      case 'option':
        this.state = 'text';
        return true;
      case 'parameters':
      case 'parameters-end': {
        const escaped = this.state === 'parameters-end';
        // Without a limit, two stray bytes would swallow every command from then on.
        if ((escaped && byte === TELNET.end) || ++this.parameterBytes > MAX_LINE_LENGTH) this.state = 'text';
        else this.state = !escaped && byte === TELNET.escape ? 'parameters-end' : 'parameters';
        return true;
      }
    }
  }

  private beginCommand(byte: number): boolean {
    this.state = 'text';
    if (byte === TELNET.escape) return false;
    if (byte < TELNET.firstCommand) {
      // It was no escape, but the letter ÿ in Latin-1.
      this.keep(TELNET.escape);
      return false;
    }
    this.parameterBytes = 0;
    if (byte >= TELNET.firstWithOption) this.state = 'option';
    else if (byte === TELNET.begin) this.state = 'parameters';
    return true;
  }
}
