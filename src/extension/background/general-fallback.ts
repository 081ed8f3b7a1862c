// The general connector's offer, at a click on a site that a built-in connector has claimed.

import { Dexie } from 'dexie';
import { isPresent } from '../../core/collections/records.ts';
import { siteOf } from '../../core/model/ids.ts';
import type { Run } from '../../core/model/runs.ts';
import type { Manifest } from '../../kit/manifest.ts';
import type { Inspection, SiteOffer } from '../api/pages-api.ts';
import type { Database } from '../archive/database.ts';
import { listBetween } from '../archive/lookups.ts';
import { hasFallback } from '../runner/environment/fallback.ts';

export interface Claim {
  manifest: Manifest;
  home: string;
  /** What the connector says of the page in the person's tab. */
  isRecognised: boolean;
  /** The site's latest run, by any connector. */
  lastRun: Run | undefined;
}

/**
 * Undefined where the built-in connector keeps the site: it reads it, or the general one finds
 * nothing either. With `isAfresh`, `inspectAsGeneral` leaves aside what was agreed for the site.
 */
export async function generalFallback(
  db: Database,
  claim: Claim,
  inspectAsGeneral: (isAfresh: boolean) => Promise<Inspection>,
): Promise<SiteOffer | undefined> {
  const { manifest, home, isRecognised } = claim;
  if (!hasFallback(manifest)) return undefined;
  if (isRecognised && !(await ownLastRun(db, claim))?.isUnrecognised) return undefined;
  // Such a connector's host serves many vendors, so one's recipe must not name another's bills.
  const isAfresh = manifest.startsFromPage === true;
  const offer = await inspectAsGeneral(isAfresh);
  if (offer.kind !== 'site' || !offer.general) return undefined;
  const { preview, reason } = offer.general;
  if (preview?.origin === 'found' && reason === 'new' && !isAfresh) {
    const vendor = await heldVendor(db, manifest.slug, siteOf(home));
    preview.recipe.vendor = vendor ?? preview.recipe.vendor;
  }
  return { ...offer, general: { ...offer.general, insteadOf: manifest.name } };
}

/** A connector that only a click can start is tried again once the general one has had its turn. */
async function ownLastRun(
  db: Database,
  { manifest, home, lastRun }: Claim,
): Promise<Run | undefined> {
  if (lastRun?.connector === manifest.slug) return lastRun;
  if (!lastRun || manifest.startsFromPage) return undefined;
  const site = siteOf(home);
  return db.runs
    .where('[site+startedAt]')
    .between([site, Dexie.minKey], [site, Dexie.maxKey])
    .reverse()
    .filter(({ connector }) => connector === manifest.slug)
    .first();
}

/** What the built-in connector has called the vendor, so that all its bills go by one name. */
async function heldVendor(
  db: Database,
  connector: string,
  site: string,
): Promise<string | undefined> {
  const sources = await db.accounts.where({ connector, site }).primaryKeys();
  if (sources.length === 0) return undefined;
  let vendor: string | undefined;
  await listBetween(db, 'bill')
    .reverse()
    .until(() => vendor !== undefined)
    .each(({ members }) => {
      const own = members.find((member) => sources.includes(member.source) && isPresent(member));
      if (own) vendor = `${own.body.vendor}`;
    });
  return vendor;
}
