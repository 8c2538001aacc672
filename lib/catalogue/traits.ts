import type { Details } from './define';

export const SHARED: Details = { setting: 'shared' };
export const OWN: Details = { setting: 'own' };
export const NETWORK: Details = { setting: 'network' };
export const NO_SETTING: Details = { setting: 'none' };

export const POLLED: Details = { subscribable: false };
export const MAYBE_POLLED: Details = { subscribable: null };
export const CONSTANT: Details = { subscribable: false, constant: true };
export const CRITICAL: Details = { critical: true };
export const LINKED: Details = { needsLink: true };
export const DISRUPTIVE: Details = { disruptive: true };
export const ACTION: Details = { ...NO_SETTING, disruptive: true, oneShot: true, subscribable: false };
export const LOOSELY_NESTED: Details = { looselyNested: true };
export const PERCENT: Details = { min: 0, max: 100, unit: '%' };
export const METER: Details = { min: -60, max: 0, unit: 'dB' };
export const PROTOCOL: Details = { ...POLLED, ...NO_SETTING, protocol: true };
