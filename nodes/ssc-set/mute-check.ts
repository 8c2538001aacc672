import { controlAt } from '../../lib/catalogue';
import type { Written } from '../../lib/client';
import { SscError } from '../../lib/protocol/errors';
import type { Job } from '../shared/runtime/command-controller';

const NOT_CARRIED_OUT = 'The receiver acknowledged this write, but reading it back does not confirm it.';

/** Reads back the mutes of channels that the site has found not to carry them out, since a reply may be an echo. */
export function checkDoubtedMutes(
  { lease, inRooms }: Job,
  { values }: Written,
  callback: (failures: readonly SscError[]) => void,
): void {
  const doubted = [...values.keys()].filter((address) => {
    const { name, channel = null } = controlAt(address) ?? {};
    return name === 'mute' && channel !== null && inRooms?.site.failsToMute(inRooms.id, channel);
  });
  if (doubted.length === 0) {
    callback([]);
    return;
  }
  lease.readUrgently(doubted, (result) =>
    callback(
      result.error
        ? [result.error]
        : doubted
            .filter((address) => result.value.values.get(address) !== values.get(address))
            .map((address) => new SscError('SSC_NOT_APPLIED', NOT_CARRIED_OUT, address)),
    ),
  );
}
