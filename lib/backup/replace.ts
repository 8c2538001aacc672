// Replacing a device: who can take over, what that would change, and doing it.
import { catalogueFor } from '../catalogue';
import type { Catalogue } from '../catalogue/types';
import type { Actor, Lease } from '../client';
import { invalid, quote, SscError } from '../protocol/errors';
import type { DeviceView, Site } from '../site';
import { compare, type Comparison, type Difference } from './compare';
import { savesOf } from './scheduler';
import { channelGovernedBy, keepsMute } from './mute-settings';
import { parseSaved } from './parse';
import { readWhole } from './read';
import { restore, type Restored } from './restore';
import { checkConfirmed, hasAddressOf, standingOf } from './standing';

export interface Replacement {
  readonly old: string;
  readonly successor: string;
  /** Which of the old device's saves to restore. Without it, no settings are carried over. */
  readonly savedAt: string | undefined;
  /** Whether a person has agreed to take a device that is in service. */
  readonly confirmed?: boolean;
}

/** The latest successor that each old device's settings were written to. That moved it, so a retry is not judged anew. */
const begun = new WeakMap<Site, Map<string, string>>();

export function deviceOf(site: Site, id: string): DeviceView {
  const view = site.view.device(id);
  if (view) return view;
  throw new SscError(
    'SSC_NO_DEVICE',
    `The site has no device ${quote(id)}. It may have been replaced already.`,
  );
}

export const catalogueOf = ({ device }: DeviceView): Catalogue => catalogueFor(device.model ?? 'unknown');

function canTakeOver(site: Site, old: string, successor: string): boolean {
  try {
    site.checkReplacement(old, successor);
    return true;
  } catch (error) {
    if (error instanceof SscError) return false;
    throw error;
  }
}

/** The likeliest first: what looks like a spare, at the old address, of the same family, not listed, and newest online. */
export function successorsOf(site: Site, id: string): DeviceView[] {
  const old = deviceOf(site, id);
  const { family } = catalogueOf(old);
  const fit = (view: DeviceView) =>
    8 * Number(standingOf(site, old, view).looksSpare) +
    4 * Number(hasAddressOf(view, old)) +
    2 * Number(catalogueOf(view).family === family) +
    Number(view.line === null);
  return site.view
    .devices()
    .filter((device) => device.online && canTakeOver(site, id, device.id))
    .map((device) => deviceOf(site, device.id))
    .map((view) => ({ view, fit: fit(view), since: Date.parse(view.device.since) }))
    .sort((a, b) => b.fit - a.fit || b.since - a.since)
    .map(({ view }) => view);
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

const isHeld = ({ channels }: DeviceView) => channels.some(({ heldBy }) => heldBy.length > 0);

/** Moves the settings that a restore would leave out just now, because they could end a mute, to the skipped ones. */
function sparingMutes(comparison: Comparison, old: DeviceView, successor: DeviceView): Comparison {
  const catalogue = catalogueOf(successor);
  function isLeftOut({ address, saved }: Difference): boolean {
    const channel = successor.channels[(channelGovernedBy(catalogue, address) ?? 0) - 1];
    if (!channel) return false;
    if (isHeld(old) || channel.heldBy.length > 0) return true;
    return channel.muted === true && !keepsMute(catalogue, address, saved);
  }
  const { differences, skipped } = comparison;
  const left = differences.filter(isLeftOut);
  return {
    ...comparison,
    differences: differences.filter((each) => !left.includes(each)),
    skipped: [
      ...skipped,
      ...left.map(({ address, saved }) => ({ address, saved, reason: 'muted' as const })),
    ],
  };
}

/** Changes nothing. Undefined if no settings are to be carried over. */
export function previewReplacement(site: Site, replacement: Replacement): Promise<Comparison | undefined> {
  return withComparison(site, replacement, (comparison) =>
    sparingMutes(comparison, deviceOf(site, replacement.old), deviceOf(site, replacement.successor)),
  );
}

/** Restores the settings, and then hands over. If the result has failures, nothing was handed over or forgotten. */
export async function carryOutReplacement(
  site: Site,
  replacement: Replacement,
  by: Actor,
): Promise<Restored | undefined> {
  const { old: device, successor, confirmed } = replacement;
  const tries = begun.get(site) ?? new Map<string, string>();
  begun.set(site, tries);
  function checkService(): void {
    if (confirmed === false || tries.get(device) !== successor)
      checkConfirmed(site, deviceOf(site, device), deviceOf(site, successor), confirmed);
  }
  const joinsHold = () => isHeld(deviceOf(site, device));
  const restored = await withComparison(site, replacement, (comparison, lease) => {
    checkService();
    tries.set(device, successor);
    return restore(lease, comparison, joinsHold);
  });
  if (restored?.failures.length) return restored;
  if (!restored) checkService();
  tries.delete(device);
  await site.execute({ action: 'replace', target: { device }, successor, by, issuedAt: performance.now() });
  return restored;
}
