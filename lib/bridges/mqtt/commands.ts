import { catalogueFor } from '../../catalogue';
import { covers, parseAddresses } from '../../protocol/address';
import { asSscError, type ErrorCode } from '../../protocol/errors';
import { MAX_COMMAND_AGE_MS, muteActionFor, TOO_LATE, type DeviceView, type SiteAccess } from '../../site';

const BLOCKED = 'This write can interrupt service, so it is never taken over MQTT.';
const STALLED = `Not carried out: the connection to the broker had stalled for over ${MAX_COMMAND_AGE_MS / 1000} s.`;

export type Failed = (failure: { code: ErrorCode; message: string }) => void;

export interface SetCommand {
  readonly addresses: string;
  readonly text: string;
  /** The earliest time at which it may have been sent, by `performance.now()`. */
  readonly issuedAt: number;
}

/** The channels whose mute an address means. A container or a `*` as the last name is no write to a mute. */
function mutedBy(address: string, { device, channels }: DeviceView): number[] {
  const catalogue = catalogueFor(device.model ?? 'unknown');
  const lastName = (text: string) => text.slice(text.lastIndexOf('/')).toLowerCase();
  return channels.flatMap(({ channel }) => {
    const mute = catalogue.control('mute', channel)?.address;
    return mute !== undefined && lastName(address) === lastName(mute) && covers(address, mute) ? channel : [];
  });
}

/** Carries out a write that has arrived on a `set` topic. */
export function carryOut(site: SiteAccess, view: DeviceView, command: SetCommand, failed: Failed): void {
  const { addresses, text, issuedAt } = command;
  const device = view.device.id;
  const from = { by: { source: 'mqtt', name: site.nodeName, client: null }, issuedAt } as const;
  const refused = (error: unknown) => {
    const { code, message } = asSscError(error);
    if (error === TOO_LATE) failed({ code: 'SSC_TIMEOUT', message: STALLED });
    else failed({ code, message: code === 'SSC_BLOCKED' ? BLOCKED : message });
  };
  try {
    const all = parseAddresses(addresses);
    const channels = new Set(all.flatMap((address) => mutedBy(address, view)));
    for (const channel of channels.size > 0 && channels.size === view.channels.length ? [null] : channels) {
      const action = muteActionFor(text, addresses);
      site.execute({ action, target: { device, channel }, ...from }).then(({ payload }) => {
        if (payload.unconfirmed[0]) failed(payload.unconfirmed[0]);
      }, refused);
    }
    const assignments = all.flatMap((address) =>
      mutedBy(address, view).length > 0 ? [] : [[address, text] as const],
    );
    if (assignments.length > 0)
      site.execute({ action: 'write', target: { device }, assignments, ...from }).catch(refused);
  } catch (error) {
    refused(error);
  }
}
