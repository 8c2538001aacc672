// The devices of a node whose `deviceFrom` is `site`.
import { catalogueFor } from '../../../lib/catalogue';
import { KNOWN_MODELS, type Catalogue } from '../../../lib/catalogue/types';
import { DEFAULT_TIMEOUT_MS, MAX_WAITING_REQUESTS } from '../../../lib/client';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import { asSscError, invalid, printable, quote, SscError } from '../../../lib/protocol/errors';
import { Scope, withinScope, type Changes, type ListedDeviceInfo, type SiteAccess } from '../../../lib/site';
import type { Target } from './device-source';
import { attachFailures, clonePart, type Done, type FailedDevice, type Message } from './messages';
import { deviceNameIn, roomNameIn } from './mute-message';
import { guarded, type NodeContext } from './register';
import { useSite } from './site-source';

/** Which devices a message is for. */
export interface Need {
  /** For the error when no device has it, such as "@gain". */
  readonly what: string;
  suits(catalogue: Catalogue): boolean;
  /** Set if the message must not reach several devices. It says why. */
  readonly onlyOne?: string | undefined;
}

/** One device's share of a message. */
export interface Share {
  readonly target: Target;
  readonly catalogue: Catalogue;
  readonly named: FailedDevice;
  readonly msg: Message;
  readonly done: Done;
}

export interface Distribution {
  /** Called first, with the number of shares. */
  started?(count: number): void;
  /** What it throws fails that share. */
  perform(share: Share): void;
  /** A share has failed. */
  failedOne?(error: Error): void;
  /** The message could not be given to any device. */
  failed(error: SscError): void;
}

/** Whom a message is for, and an error for each line of the node's rooms that it cannot reach. */
interface Selection {
  readonly devices: readonly ListedDeviceInfo[];
  readonly unreached: readonly SscError[];
}

/** A message becomes one request for each device, so a flood of them would otherwise exhaust the memory. */
const MAX_OPEN_SHARES = 20_000;

const noDevice = (text: string) => new SscError('SSC_NO_DEVICE', text);

/** A device whose room is not known yet may be anywhere, so it counts only where no room is asked for. */
function isIn(scope: Scope, device: ListedDeviceInfo): boolean {
  if (device.room === null) return scope.isWholeSite;
  return withinScope([{ before: null, after: device }], scope).length > 0;
}

/** Nobody knows what a device that has never answered can do, so it is reported rather than passed over. */
const suiting = (devices: readonly ListedDeviceInfo[], need: Need) =>
  devices.filter(({ model }) => model === null || need.suits(catalogueFor(model)));

export class SiteDevices {
  readonly site: SiteAccess;
  private waiting = 0;
  private openShares = 0;
  private closed = false;

  constructor(
    private readonly context: NodeContext,
    onChange: (changes: Changes) => void,
  ) {
    this.site = useSite(context, { onChange });
  }

  includes(device: ListedDeviceInfo): boolean {
    return isIn(this.site.scope, device);
  }

  /** The lines of the node's rooms that match no suitable device, as after a room was renamed. */
  unmatchedLines(need: Need): string[] {
    const { site } = this;
    if (site.scope.isWholeSite) return [];
    return site.scope.unmatched(
      suiting(site.devices(), need).flatMap(({ room, building }) =>
        room === null ? [] : { room, building },
      ),
    );
  }

  targetOf({ id, model }: ListedDeviceInfo): Target {
    const statedModel = KNOWN_MODELS.find((known) => known === model);
    const open = () => this.site.lease(id);
    return {
      key: id,
      open,
      statedModel,
      endpoint: undefined,
      options: { timeout: DEFAULT_TIMEOUT_MS },
      fromMessage: true,
    };
  }

  /** Gives each device that the message means a clone of it, with `msg.parts`. None waits for another. */
  distribute(msg: Message, done: Done, need: Need, distribution: Distribution): void {
    this.whenListed(() => {
      let selection: Selection;
      try {
        selection = this.select(msg, need);
      } catch (error) {
        distribution.failed(asSscError(error));
        return;
      }
      this.share(msg, done, selection, distribution);
    });
  }

  close(): Promise<unknown> {
    this.closed = true;
    return this.site.close();
  }

  /** A site remembers its devices, so only its first search is waited for. Messages keep their order. */
  private whenListed(callback: () => void): void {
    if (this.waiting === 0 && this.site.devicesKnown) {
      callback();
      return;
    }
    if (this.waiting >= MAX_WAITING_REQUESTS)
      throw new SscError('SSC_BUSY', `${MAX_WAITING_REQUESTS} messages already wait for the site's search.`);
    this.waiting++;
    this.site.whenReady(() => {
      this.waiting--;
      callback();
    });
  }

  private select(msg: Message, need: Need): Selection {
    if (this.closed) throw new SscError('SSC_CLOSED', 'The flow has stopped, so nothing was sent.');
    if (this.openShares >= MAX_OPEN_SHARES)
      throw new SscError(
        'SSC_BUSY',
        `${MAX_OPEN_SHARES} requests already wait, so nothing was sent. Slow the flow down.`,
      );
    const devices = suiting(this.narrowed(msg), need);
    if (devices.length === 0)
      throw noDevice(`None of the devices that are meant has ${printable(need.what)}, so nothing was sent.`);
    if (devices.length > 1 && need.onlyOne !== undefined) throw invalid(need.onlyOne);
    const isForAll = msg.room === undefined && msg.device === undefined;
    const unreached = (isForAll ? this.unmatchedLines(need) : []).map((line) =>
      noDevice(
        `No device in ${quote(line)} has ${printable(need.what)}, so nothing was sent there. Check the node's rooms.`,
      ),
    );
    return { devices, unreached };
  }

  /** A `room` or `device` that is null or empty matches nothing, since it must not widen a command to all rooms. */
  private narrowed(msg: Message): ListedDeviceInfo[] {
    const { site } = this;
    if (msg.device === null) throw noDevice('msg.device is null, so the message means no device.');
    let devices: ListedDeviceInfo[];
    if (msg.device === undefined) devices = site.devices().filter((device) => this.includes(device));
    else {
      const name = deviceNameIn(msg, this.context, site);
      const device = site.device(site.idOf(name) ?? '')?.device;
      if (!device || !this.includes(device))
        throw noDevice(`msg.device is ${quote(name)}, which is no device of the node's rooms.`);
      devices = [device];
    }
    if (devices.length === 0) throw noDevice("The site knows no device in the node's rooms.");
    if (msg.room === undefined) return devices;
    const room = new Scope([roomNameIn(msg)]);
    devices = room.isWholeSite ? [] : devices.filter((device) => isIn(room, device));
    if (devices.length > 0) return devices;
    throw noDevice(`msg.room is ${quote(msg.room)}, where the node has no device that the message means.`);
  }

  private share(
    msg: Message,
    done: Done,
    { devices, unreached }: Selection,
    distribution: Distribution,
  ): void {
    const { RED, node } = this.context;
    const sequence = RED.util.generateId();
    const report = guarded(node, (error: Error, part: Message) => node.error(error, part));
    let open = devices.length;
    this.openShares += open;
    const count = devices.length + unreached.length;
    distribution.started?.(count);
    unreached.forEach((failure, index) => {
      const part = clonePart(RED, msg, sequence, devices.length + index, count);
      const error = attachFailures(part, [failure]);
      distribution.failedOne?.(error);
      report(error, part);
    });
    devices.forEach((device, index) => {
      const part = clonePart(RED, msg, sequence, index, count);
      const named = asFailed(device);
      const finish: Done = (error) => {
        if (error) {
          part.device = named.info();
          distribution.failedOne?.(error);
          report(error, part);
        }
        this.openShares--;
        if (--open === 0) done();
      };
      try {
        if (device.model === null)
          throw new SscError('SSC_TIMEOUT', 'It is expected, but has never answered. Nothing was sent.');
        const catalogue = catalogueFor(device.model);
        distribution.perform({ target: this.targetOf(device), catalogue, named, msg: part, done: finish });
      } catch (error) {
        finish(attachFailures(part, [asSscError(error)], named));
      }
    });
  }
}

/** The site knows the room and name of a device even if it does not answer, so its errors are given those. */
function asFailed(device: ListedDeviceInfo): FailedDevice {
  const { room, name, host, port } = device;
  const where = host === null || port === null || name === host ? '' : ` (${formatEndpoint({ host, port })})`;
  const fields = Object.entries(device).filter(([field]) => !['online', 'standby', 'since'].includes(field));
  return {
    describe: () => `${room === null ? '' : `${printable(room)}, `}${printable(name)}${where}`,
    info: () => Object.fromEntries(fields),
  };
}
