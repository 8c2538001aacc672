import { catalogueFor, modelOf } from '../../catalogue';
import type { Catalogue, KnownModel } from '../../catalogue/types';
import { formatEndpoint, type Endpoint } from '../../protocol/endpoint';
import { IDENTITY } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import { directory, type Reporter } from '../directory';
import { Call } from '../requests/call';
import { identityText, type Identity } from './identity';

/** A serial that was read this recently is not read again, since no two devices can swap addresses so fast. */
const JUST_HEARD_MS = 300;
const NAME_ONLY = [IDENTITY.name];
/** The serial is read first. If it has changed, the other values belong to another device. */
const SERIAL_AND_NAME = [IDENTITY.serial, IDENTITY.name];

/** The device at one connection's address: its identity, and whether that identity can still be relied on. */
export class DeviceAtAddress implements Reporter {
  /** The endpoint as text. */
  readonly key: string;
  identity: Identity | undefined;
  catalogue: Catalogue = catalogueFor('unknown');
  /** Another unit may have taken the address since the identity was read. */
  doubted = true;
  private serialHeardAt = -Infinity;
  private forcedModel: KnownModel | undefined;

  constructor(private readonly endpoint: Endpoint) {
    this.key = formatEndpoint(endpoint);
  }

  get serial(): string | null {
    return this.identity?.serial ?? null;
  }

  get modelKnown(): boolean {
    return this.forcedModel !== undefined || this.identity !== undefined;
  }

  get confirmed(): boolean {
    return !this.doubted && !this.superseded;
  }

  get confirmedIdentity(): Identity | undefined {
    return this.confirmed ? this.identity : undefined;
  }

  /** What a heartbeat must read to notice another unit. */
  get heartbeat(): readonly string[] {
    return this.serial === null ? NAME_ONLY : SERIAL_AND_NAME;
  }

  /** Whether the device with this serial is known not to be at the address. No device is at an empty host. */
  excludes(serial: string): boolean {
    const location = directory.at(this.key);
    return location ? location.serial !== serial : this.endpoint.host === '';
  }

  identified(identity: Identity): void {
    this.identity = identity;
    this.doubted = false;
    this.serialHeardAt = performance.now();
    directory.answered(this, this.endpoint, identity.serial);
  }

  /**
   * Gives a read of the serial, to detect another device. Gives none if the device has no serial or has just sent
   * it.
   */
  serialCheck(): Call | undefined {
    if (this.serial === null || performance.now() - this.serialHeardAt < JUST_HEARD_MS) return undefined;
    const call = new Call('read', IDENTITY.serial);
    call.routine = true;
    return call;
  }

  /** Takes a serial that was read. Gives true if it belongs to another device. */
  serialRead(value: Value | undefined): boolean {
    const serial = identityText(value);
    if (serial === this.serial) this.serialHeardAt = performance.now();
    if (serial === null || serial === this.serial) return false;
    directory.answered(this, this.endpoint, serial);
    return true;
  }

  /** Takes a name that was read. Gives true if it has changed. */
  nameRead(value: Value | undefined): boolean {
    const name = identityText(value);
    if (!this.identity || this.superseded || name === null || this.identity.name === name) return false;
    this.identity = { ...this.identity, name };
    return true;
  }

  /** True if the catalogue has changed. */
  chooseCatalogue(forcedModel: KnownModel | undefined): boolean {
    const before = this.catalogue;
    this.forcedModel = forcedModel;
    this.catalogue = catalogueFor(forcedModel ?? modelOf(this.identity?.product ?? ''));
    return this.catalogue !== before;
  }

  lost(): void {
    this.doubted = true;
    directory.lost(this.key);
  }

  close(): void {
    directory.withdraw(this, this.key);
  }

  /** Whether the directory has since recorded another serial, or none, for this address. */
  private get superseded(): boolean {
    return directory.at(this.key)?.serial !== this.identity?.serial;
  }
}
