// Replacing a device: who can take over, what that would change, and doing it.
import { catalogueFor } from '../catalogue';
import type { Catalogue } from '../catalogue/types';
import type { Actor, Lease } from '../client';
import { invalid, quote, SscError } from '../protocol/errors';
import type { DeviceView, Site } from '../site';
import { compare, type Comparison } from './compare';
import { savesOf } from './scheduler';
import { parseSaved } from './parse';
import { readWhole } from './read';
import { restore, type Restored } from './restore';

export interface Replacement {
  readonly old: string;
  readonly successor: string;
  /** Which of the old device's saves to restore. Without it, no settings are carried over. */
  readonly savedAt: string | undefined;
}

export function deviceOf(site: Site, id: string): DeviceView {
  const view = site.view.device(id);
  if (view) return view;
  throw new SscError(
    'SSC_NO_DEVICE',
    `The site has no device ${quote(id)}. It may have been replaced already.`,
  );
}

export const catalogueOf = ({ device }: DeviceView): Catalogue => catalogueFor(device.model ?? 'unknown');

export const hasAddressOf = ({ device: a }: DeviceView, { device: b }: DeviceView) =>
  a.host === b.host && a.port === b.port;

function canTakeOver(site: Site, old: string, successor: string): boolean {
  try {
    site.checkReplacement(old, successor);
    return true;
  } catch (error) {
    if (error instanceof SscError) return false;
    throw error;
  }
}

/** The likeliest first: at the old address, of the same family, not listed for a room, and newest online. */
export function successorsOf(site: Site, id: string): DeviceView[] {
  const old = deviceOf(site, id);
  const { family } = catalogueOf(old);
  const fit = (view: DeviceView) =>
    4 * Number(hasAddressOf(view, old)) +
    2 * Number(catalogueOf(view).family === family) +
    Number(view.line === null);
  return site.view
    .devices()
    .filter((device) => device.online && canTakeOver(site, id, device.id))
    .map((device) => deviceOf(site, device.id))
    .sort((a, b) => fit(b) - fit(a) || Date.parse(b.device.since) - Date.parse(a.device.since));
}

async function withComparison<T>(
  site: Site,
  { old, successor, savedAt }: Replacement,
  use: (comparison: Comparison, lease: Lease) => T | Promise<T>,
): Promise<T | undefined> {
  site.checkReplacement(old, successor);
  if (savedAt === undefined) return undefined;
  const saved = savesOf(site, old).find((each) => each.savedAt === savedAt);
  if (!saved) throw invalid(`The site has no settings that were saved at ${quote(savedAt)}.`);
  const lease = site.lease(successor);
  try {
    const comparison = compare(parseSaved(saved), await readWhole(lease), true);
    // The old device itself gave these values, so they are no sign of damage.
    for (const { address } of comparison.unusable.splice(0))
      comparison.skipped.push({ address: address ?? '', reason: 'unusable' });
    return await use(comparison, lease);
  } finally {
    await lease.release();
  }
}

/** Changes nothing. Undefined if no settings are to be carried over. */
export function previewReplacement(site: Site, replacement: Replacement): Promise<Comparison | undefined> {
  return withComparison(site, replacement, (comparison) => comparison);
}

/** Restores the settings, and then hands over. If the result has failures, nothing was handed over or forgotten. */
export async function carryOutReplacement(
  site: Site,
  replacement: Replacement,
  by: Actor,
): Promise<Restored | undefined> {
  const restored = await withComparison(site, replacement, (comparison, lease) => restore(lease, comparison));
  if (restored?.failures.length) return restored;
  const { old: device, successor } = replacement;
  await site.execute({ action: 'replace', target: { device }, successor, by, issuedAt: performance.now() });
  return restored;
}
