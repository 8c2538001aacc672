// The rules that say whose a transmitter is, and where. No I/O.
import type { TransmitterState } from '../model/entities';

/** A channel that names a transmitter as the one last paired. */
export interface ChannelClaim {
  readonly answering: boolean;
  /** As last known. */
  readonly linked: boolean;
  readonly linkedAt: number | null;
  readonly rfpi: string | null;
}

const only = <T>(items: readonly T[]) => (items.length === 1 ? items[0] : undefined);

/** The channel that linked it last, else the one that its bay's RFPI names, else neither. */
export function ownerAmong<C extends ChannelClaim>(
  claims: readonly C[],
  bayRfpi: string | null,
): C | undefined {
  const recency = ({ answering, linked, linkedAt }: ChannelClaim) =>
    answering && linked ? Infinity : (linkedAt ?? -Infinity);
  const latest = Math.max(...claims.map(recency));
  const rivals = claims.filter((claim) => recency(claim) === latest);
  return only(rivals) ?? only(rivals.filter(({ rfpi }) => rfpi !== null && rfpi === bayRfpi));
}

/** `claims` are its owner alone, or all that claim it if it has none. `chargersAnswer` has a flag for each bay that had it. */
export function stateOf(
  claims: readonly ChannelClaim[],
  chargersAnswer: readonly boolean[],
): TransmitterState {
  if (chargersAnswer.includes(true)) return 'docked';
  if (claims.some(({ answering, linked }) => answering && linked)) return 'in-use';
  return chargersAnswer.length === 0 && claims.every(({ answering }) => answering) ? 'away' : 'unknown';
}

/** A bay without an IPEI holds the transmitter of the channel that its RFPI names, unless that one is on the air. */
export function matchByRfpi<C extends ChannelClaim>(named: readonly C[]): C | undefined {
  const channel = only(named);
  return channel?.answering && channel.linked ? undefined : channel;
}
