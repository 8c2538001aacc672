// A site's devices with their channels and bays, as plain data. Times are by `performance.now()`.
import { catalogueFor } from '../../catalogue';
import type { Catalogue, Fault, KnownModel } from '../../catalogue/types';
import type { WriteOrigin } from '../../client';
import { formatEndpoint } from '../../protocol/endpoint';
import type { SscError } from '../../protocol/errors';
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import type { RoomPlace } from '../config/place';

export type Presence = 'connecting' | 'online' | 'offline';
export type DeviceState = Presence | 'standby';

/** The last value that a device gave. It is `current` while a change would reach us. */
export interface Reading {
  value: boolean | null;
  current: boolean;
}

/** The latest dropouts of a channel, or outages of a device. */
export interface Incidents {
  times: number[];
  /** They have come often enough to be a problem. */
  frequent: boolean;
}

export interface HeldState {
  /** The ids of the holds that have the channel now. */
  by: string[];
  /** Those, and the holds that have ended since the first of them began. */
  ever: string[];
  /** Every room that its device has been in meanwhile, so that a new location does not release it. */
  rooms: RoomPlace[];
  /** Whether it was muted before the first hold; null if that is not known. */
  before: boolean | null;
  restore: boolean;
  /** Somebody asked for an unmute, which the hold refused. */
  unmuteRefused: boolean;
}

/** The last mute or unmute that was asked of a channel. */
export interface MuteCommand {
  readonly muted: boolean;
  readonly origin: WriteOrigin;
  sentAt: number;
  /**
   * The last three mean that it met no link, so it is sent again when one comes. The receiver had then `refused`
   * it, `accepted` it, or a read showed it `applied`.
   */
  state: 'unanswered' | 'finished' | 'refused' | 'accepted' | 'applied';
  /** A read found no link although the channel has one. Another unit may have answered, so retries are paced. */
  linkDisputed?: boolean;
  /** Why it was not confirmed. A retry starts with the failure of the attempt before it. */
  failure: SscError | undefined;
  /** When an `applied` command was seen to be undone. */
  undoneAt: number | undefined;
}

export interface Channel {
  readonly device: Device;
  readonly number: number;
  readonly mute: Reading;
  readonly link: Reading;
  /** Its last complete description, which follows the readings after a short pause. Null before the first. */
  microphone: Microphone | null;
  /** These four are taken from that description, and outlast restarts and the transmitter's absence. */
  name: string | null;
  ipei: string | null;
  linked: boolean;
  battery: number | null;
  rfpi: string | null;
  /** When it was last seen to link the transmitter that `ipei` names. */
  linkedAt: number | null;
  /** When it lost its link, as long as that may turn out to be a dropout. */
  linkLostAt: number | null;
  dropouts: Incidents;
  /** What the receiver cannot do with this channel's mute. */
  muteFault: 'read' | 'write' | null;
  held: HeldState | null;
  /** Set while it stays muted after a hold. `by` are the holds whose false still unmutes it. */
  leftMuted: { by: string[]; since: number } | null;
  command: MuteCommand | null;
  /** It was found live after a mute, so only a read can show that it is muted. A reply may be a mere echo. */
  echoDoubted: boolean;
  /** When a hold last muted it again, and until when it counts as fought over by another controller. */
  remutedAt: number;
  contestedUntil: number;
}

export interface ChargerBay {
  readonly device: Device;
  readonly number: number;
  /** Its last complete description. Null before the first. */
  state: Bay | null;
  ipei: string | null;
  /** The channel that its transmitter was last paired with. */
  rfpi: string | null;
  /** A list during a fault, and null otherwise. */
  faults: string[] | null;
}

/** A device of the site, or an expected one that has never answered. */
export interface Device {
  /** The serial, else `host:port`. */
  readonly key: string;
  /** Null for a device that has never answered. */
  readonly model: KnownModel | null;
  readonly serial: string | null;
  readonly catalogue: Catalogue;
  readonly channels: Channel[];
  readonly bays: ChargerBay[];
  host: string | null;
  port: number | null;
  product: string | null;
  firmware: string | null;
  name: string | null;
  mac: string | null;
  /** The room that the device itself names: empty if it names none, and null until it has been asked. */
  ownRoom: string | null;
  /** The room of the device that it replaced, until its own changes. */
  inheritedRoom: string | null;
  inheritedBuilding: string | null;
  /** Its own entries at the time that it replaced another. Their rooms count again only when they are edited. */
  overruled: { key: string; room: string | null }[];
  /** The room that it is in, after all rules. Null while that is not known. */
  room: string | null;
  building: string | null;
  /** All the devices of that room, itself included. */
  roommates: ReadonlySet<Device>;
  /** The building that the site's `devices` gives it. */
  listedBuilding: string | null;
  /** The line of the site's `devices` that means it. */
  line: number | null;
  /** The searched address at which it was found; null if mDNS found it. */
  foundAt: string | null;
  /** The expected hosts that mean this unit, wherever it is now. */
  hosts: string[];
  /** The serials that it has replaced. */
  replaces: string[];
  /** Set for a unit that gives this serial although another unit of the site has it. It cannot be used. */
  duplicateSerial: string | null;
  presence: Presence;
  /** Whether it answered when that was last known, and since when. */
  online: boolean;
  since: number;
  /** Whether the site has a connection to it, and whether its values are up to date on that. */
  monitoring: 'off' | 'catching-up' | 'current';
  /** What to check, while it does not answer at all. */
  silence: string | null;
  /** This package put it in standby, and it has not woken. `wake` is set once it has been asked to. */
  standby: boolean;
  wake: 'sent' | 'failed' | null;
  faults: Fault[];
  /** Those of its faults that have been acknowledged and so are no problem, by `faultKey`. */
  dismissedFaults: string[];
  /** When this package last asked it for an action, such as pairing. */
  actionAt: number;
  /** When its present outage began, if that one counts towards `outages`. */
  outageAt: number | null;
  outages: Incidents;
}

export const noIncidents = (): Incidents => ({ times: [], frequent: false });

function newChannel(device: Device, number: number): Channel {
  return {
    device,
    number,
    mute: { value: null, current: false },
    link: { value: null, current: false },
    microphone: null,
    name: null,
    ipei: null,
    linked: false,
    battery: null,
    rfpi: null,
    linkedAt: null,
    linkLostAt: null,
    dropouts: noIncidents(),
    muteFault: null,
    held: null,
    leftMuted: null,
    command: null,
    echoDoubted: false,
    remutedAt: -Infinity,
    contestedUntil: -Infinity,
  };
}

export function newDevice(key: string, known: Partial<Omit<Device, 'channels' | 'bays'>>): Device {
  const catalogue = catalogueFor(known.model ?? 'unknown');
  const device: Device = {
    key,
    model: null,
    serial: null,
    catalogue,
    channels: [],
    bays: [],
    host: null,
    port: null,
    product: null,
    firmware: null,
    name: null,
    mac: null,
    ownRoom: null,
    inheritedRoom: null,
    inheritedBuilding: null,
    overruled: [],
    room: null,
    building: null,
    roommates: new Set(),
    listedBuilding: null,
    line: null,
    foundAt: null,
    hosts: [],
    replaces: [],
    duplicateSerial: null,
    presence: 'connecting',
    online: false,
    since: performance.now(),
    monitoring: 'off',
    silence: null,
    standby: false,
    wake: null,
    faults: [],
    dismissedFaults: [],
    actionAt: -Infinity,
    outageAt: null,
    outages: noIncidents(),
    ...known,
  };
  for (let number = 1; number <= catalogue.channels; number++)
    device.channels.push(newChannel(device, number));
  for (let number = 1; number <= catalogue.bays; number++)
    device.bays.push({ device, number, state: null, ipei: null, rfpi: null, faults: null });
  return device;
}

export const neverAnswered = ({ model }: Device) => model === null;
export const mayBeReceiver = ({ catalogue }: Device) => catalogue.kind !== 'charger';
export const nameOf = ({ name, host, key }: Device) => name ?? host ?? key;
export const faultKey = ({ channel, label }: Fault) => `${channel ?? ''} ${label}`;
export const channelKey = ({ device, number }: Channel) => `${device.key}/${number}`;

/** Where it was last, as `host:port`. */
export function addressOf({ host, port }: Device): string | null {
  return host === null || port === null ? null : formatEndpoint({ host, port });
}

export function stateOf({ standby, wake, presence }: Device): DeviceState {
  if (!standby) return presence;
  return wake === 'failed' ? 'offline' : 'standby';
}

/** Whether it was muted when that was last known. */
export const lastKnownMute = ({ mute, echoDoubted }: Channel) => mute.value && !echoDoubted;
/** These two give null unless the receiver has confirmed the value and still answers. */
export const isMuted = (channel: Channel) => (channel.mute.current ? lastKnownMute(channel) : null);
export const isLinked = ({ link }: Channel) => (link.current ? link.value : null);

const NO_HOLDS: readonly string[] = [];
export const holdsOn = ({ held }: Pick<Channel, 'held'>) => held?.by ?? NO_HOLDS;
export const isHeld = (channel: Pick<Channel, 'held'>) => holdsOn(channel).length > 0;
