// The page is one file, which the build puts beside this one, with its script and style inside it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { NOT_STORED } from './http';

const hashOf = (text: string) => createHash('sha256').update(text).digest('base64');

export class PageFile {
  readonly version: string;
  private readonly policy: string;
  private packed: Buffer | undefined;

  constructor(private readonly html = readFileSync(join(__dirname, 'page.html'), 'utf8')) {
    const only = (tag: string) =>
      `${tag}-src 'sha256-${hashOf(new RegExp(`<${tag}>(.*?)</${tag}>`, 's').exec(html)?.[1] ?? '')}'`;
    this.version = hashOf(html);
    this.policy = [
      "default-src 'none'",
      only('script'),
      only('style'),
      "connect-src 'self'",
      'img-src data:',
      "base-uri 'none'",
      "form-action 'none'",
    ].join('; ');
  }

  /** Another site may frame a page that only shows, but could steer clicks onto one that takes commands. */
  send(request: IncomingMessage, response: ServerResponse, takesCommands: boolean): void {
    const zipped = /\bgzip\b(?!;\s*q=0(\.0*)?(?![.\d]))/.test(request.headers['accept-encoding'] ?? '');
    const body = zipped ? (this.packed ??= gzipSync(this.html)) : Buffer.from(this.html);
    response.writeHead(200, {
      ...NOT_STORED,
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Length': body.length,
      'Content-Security-Policy': takesCommands ? `${this.policy}; frame-ancestors 'self'` : this.policy,
      'Referrer-Policy': 'same-origin',
      ...(zipped && { 'Content-Encoding': 'gzip' }),
    });
    response.end(body);
  }
}
