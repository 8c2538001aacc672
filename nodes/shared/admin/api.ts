// What the editor and the admin routes say to each other. Both import it, so it stays free of Node.js.
import type { Catalogue, ControlName, Family, Method, Model, Option } from '../../../lib/catalogue/types';
import type { ProblemCause } from '../../../lib/discovery/problems';
import type { ErrorCode } from '../../../lib/protocol/errors';

/** The routes are relative to the editor, so that they work under any `httpAdminRoot`. */
export const ROUTES = {
  methods: 'ssc-speechline/methods',
  test: 'ssc-speechline/test',
  values: 'ssc-speechline/values',
  search: 'ssc-speechline/search',
  report: 'ssc-speechline/report',
} as const;

/** A route of one site. The runtime registers it with `:id` for the id. */
export function siteRoute(id: string, name: string): string {
  return `ssc-speechline/sites/${id}/${name}`;
}

export const READ_PERMISSION = 'ssc-device.read';
export const WRITE_PERMISSION = 'ssc-device.write';
export const MAX_LIVE_VALUES = 24;

export interface ListedOption extends Option {
  /** The label in the user's language, which the editor adds. A flow may write only the English one. */
  readonly shown?: string;
}

export interface ListedMethod extends Method {
  readonly options?: readonly ListedOption[];
  /** The families that have the method. They are given only if the model is not known. */
  readonly families?: readonly Family[];
  /** True if the method's number is the index of a gain step, rather than decibels. */
  readonly gainIndex: boolean;
}

/** A control, described as a method whose address is `@name`. The editor gives it a description. */
export interface ListedControl extends ListedMethod {
  readonly control: ControlName;
  /** How many channels it may be on; 0 for a control of the whole device. */
  readonly channels: number;
  /** The methods behind it, by which it can be searched for too. */
  readonly rawAddresses: readonly string[];
}

/** Whether there is something to read or watch, as opposed to an action or a part of the protocol. */
export function hasValue({ access, oneShot, protocol }: Method): boolean {
  return access !== 'w' && !oneShot && !protocol;
}

export interface MethodsReply {
  readonly methods: readonly ListedMethod[];
  readonly controls: readonly ListedControl[];
  /** Left out if the methods are those of all families. */
  readonly model?: Pick<Catalogue, 'label' | 'channels' | 'bays'>;
}

/** A device as its form has it, deployed or not. */
export interface DeviceRequest {
  /** The config node, whose flow may define the environment variables that the settings name. */
  readonly id?: string;
  readonly host: string;
  readonly port?: string;
  readonly timeout?: string;
  readonly gap?: string;
}

export interface FoundDevice {
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly model: Model;
  /** The model's name for people, or else the product as the device gives it. */
  readonly label: string;
  readonly firmware: string | null;
  readonly serial: string | null;
}

/** A `reason` is an English sentence, and its `cause` a code by which the editor translates it. */
export type TestReply =
  | { readonly answered: true; readonly device: FoundDevice; readonly roundTripMs: number }
  | { readonly answered: false; readonly reason: string; readonly cause: string };

export interface ValuesRequest extends DeviceRequest {
  readonly addresses: readonly string[];
}

export interface ValuesReply {
  /** Values for people, by address. What the device did not give is left out. */
  readonly values: Readonly<Record<string, string>>;
  /** The addresses that have no value because their transmitter is off. Left out if there are none. */
  readonly transmitterOff?: readonly string[];
}

export interface ReportRequest extends DeviceRequest {
  /** A known model to compare with, whatever the product says. */
  readonly model?: string;
}

export interface ReportReply {
  /** As `speechline check` prints it; null if the device does not answer. */
  readonly report: string | null;
}

export interface SearchRequest {
  readonly mdns?: boolean;
  readonly hosts?: string;
}

export interface SearchedDevice extends FoundDevice {
  /** Where the device says it is; empty if it does not. */
  readonly room: string;
}

export interface SearchReply {
  readonly devices: readonly SearchedDevice[];
  readonly problems: readonly string[];
  /** The cause of each of `problems`, by which the editor translates it. */
  readonly causes: readonly ProblemCause[];
}

export interface RoomsReply {
  /** The list is empty if the site is not running. */
  readonly rooms: readonly string[];
  /** The same rooms with their buildings, if the site has any. */
  readonly places?: readonly { readonly room: string; readonly building: string | null }[];
}

export interface ErrorReply {
  readonly message: string;
  /** There is no code if the route itself has a bug. */
  readonly code?: ErrorCode;
}
