import { BlockList, isIPv4 } from 'node:net';
import type { Block } from './addresses';

export const MAX_CLIENTS = 4000;
/** So that one processor that never closes a connection cannot lock the others out. */
export const MAX_CLIENTS_PER_ADDRESS = 1000;

const LOOPBACK: readonly Block[] = [
  { address: '127.0.0.0', family: 'ipv4', bits: 8 },
  { address: '::1', family: 'ipv6', bits: 128 },
];

/** Decides who may connect, and counts those who have. No I/O. */
export class AllowList {
  private readonly allowed = new BlockList();
  private readonly thisComputerOnly: boolean;
  private readonly counts = new Map<string, number>();
  private total = 0;

  constructor(blocks: readonly Block[]) {
    this.thisComputerOnly = blocks.length === 0;
    for (const { address, bits, family } of this.thisComputerOnly ? LOOPBACK : blocks)
      this.allowed.addSubnet(address, bits, family);
  }

  /** Counts a client in, or says why it may not connect. `local` is the address that it has called. */
  admit(address: string, local: string): string | undefined {
    const listed = this.allowed.check(address, isIPv4(address) ? 'ipv4' : 'ipv6');
    if (!listed && !(this.thisComputerOnly && address === local))
      return `it is not allowed. To allow it, add ${address} to "Allowed clients" (allow) in the node`;
    const count = this.counts.get(address) ?? 0;
    if (count >= MAX_CLIENTS_PER_ADDRESS) return `it already has ${MAX_CLIENTS_PER_ADDRESS} connections`;
    if (this.total >= MAX_CLIENTS) return `${MAX_CLIENTS} clients are already connected`;
    this.counts.set(address, count + 1);
    this.total++;
    return undefined;
  }

  left(address: string): void {
    const count = (this.counts.get(address) ?? 1) - 1;
    if (count === 0) this.counts.delete(address);
    else this.counts.set(address, count);
    this.total--;
  }
}
