import browser from 'webextension-polyfill';
import * as z from 'zod';
import { MANIFESTS } from '../../connectors/manifests.ts';
import type { InstalledBundle } from '../../core/model/bundles.ts';
import { type BrowserPermissions, isPublicName, MAX_FILE_HOSTS } from '../../core/model/hosts.ts';
import { siteOf } from '../../core/model/ids.ts';
import { GENERAL } from '../../core/model/recipes.ts';
import type { Run } from '../../core/model/runs.ts';
import { primaryOf } from '../../core/model/service-types.ts';
import { homeOf, manifestOf } from '../../kit/bundle-manifest.ts';
import { accessOf, allowsUrl, type Manifest, withHosts } from '../../kit/manifest.ts';
import type { Detection } from '../../messaging/worker-api.ts';
import type { Inspection, SiteOffer } from '../api/pages-api.ts';
import type { Database } from '../archive/database.ts';
import { CONTENT_SCRIPTS } from '../platform/content-scripts.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import { locale } from '../platform/locale.ts';
import { withTimeout } from '../platform/timeouts.ts';
import { looksTruncated } from '../runner/tab/truncated-pages.ts';
import { generalFallback } from './general-fallback.ts';
import { surveyTab } from './survey-tab.ts';

const PROMPT_TIMEOUT = 300_000;

const detection: z.ZodType<Detection> = z.object({
  matches: z.array(
    z.object({
      connector: z.string(),
      home: z.url(),
      hosts: z.array(z.string()),
      isRecognised: z.boolean(),
    }),
  ),
  asksToSignIn: z.boolean(),
});

/** Undefined for pages that no extension may read, such as the browser's own. */
async function detect(tabId: number): Promise<Detection | undefined> {
  try {
    const target = { tabId };
    await browser.scripting.executeScript({ target, files: [CONTENT_SCRIPTS.detect] });
    const [frame] = await browser.scripting.executeScript({
      target,
      func: () => Reflect.get(globalThis, 'garnerDetect')(),
    });
    return detection.parse(frame?.result);
  } catch {
    return undefined;
  }
}

/** A page that only looks cut off answers within this. */
const LAST_CHANCE = 3000;

function detectUnlessCutOff(tabId: number): Promise<Detection | undefined> {
  const done = new AbortController();
  const detecting = detect(tabId).finally(() => done.abort());
  return Promise.race([
    detecting,
    looksTruncated(tabId, done.signal).then((isCut) =>
      isCut ? withTimeout(LAST_CHANCE, detecting, new AbortController().signal) : detecting,
    ),
  ]);
}

/** Finds the connector for the page in a tab. A click on the icon grants the access it needs. */
export async function inspectTab(
  db: Database,
  tabId: number,
  bundles: InstalledBundle[],
  latestRunOn: (site: string) => Promise<Run | undefined>,
): Promise<Inspection> {
  const { url = '' } = await browser.tabs.get(tabId);
  const found = /^https?:/.test(url) ? await detectUnlessCutOff(tabId) : undefined;
  if (!found) return { kind: 'not-a-site' };
  const { asksToSignIn } = found;

  /** Hosts that the page names are proposed only where the person is being asked anyway. */
  async function offer(
    manifest: Manifest,
    home: string,
    named: string[],
    mustAsk = false,
  ): Promise<SiteOffer> {
    const site = siteOf(home);
    const agreed = await db.sites.get([manifest.slug, site]);
    const isAsking = mustAsk || !agreed;
    const proposed = [...new Set(named)].filter(
      (host) => isPublicName(host) && host !== new URL(home).host,
    );
    const hosts = [
      ...new Set([...(agreed?.hosts ?? []), ...proposed.slice(0, isAsking ? MAX_FILE_HOSTS : 0)]),
    ];
    const { origins } = accessOf(withHosts(manifest, hosts), home);
    return {
      kind: 'site',
      connector: manifest.slug,
      name: manifest.name,
      site,
      home,
      types: manifest.serviceTypes.map(primaryOf),
      caution: manifest.caution?.[locale.slice(0, 2)] ?? manifest.caution?.en,
      hosts,
      checkedOn: manifest.checkedOn,
      isBundle: manifest.isBundle,
      origins,
      allowed: !isAsking && (await browser.permissions.contains({ origins })),
      lastRun: await latestRunOn(site),
    };
  }

  async function inspectAsGeneral(isAfresh: boolean): Promise<Inspection> {
    const site = siteOf(url);
    const agreed = isAfresh ? undefined : await db.sites.get([GENERAL, site]);
    const finding = await surveyTab(
      db,
      { id: tabId, url, asksToSignIn },
      agreed,
      await latestRunOn(site),
    );
    if (finding.home === undefined) return { kind: 'unknown', site, asksToSignIn, ...finding };
    const { home, general } = finding;
    const manifest = MANIFESTS.get(GENERAL) as Manifest;
    return {
      ...(await offer(manifest, home, general.preview?.hosts ?? [], general.reason !== 'known')),
      general,
    };
  }

  for (const { connector, home, hosts, isRecognised } of found.matches) {
    const manifest = MANIFESTS.get(connector);
    // A page must not be able to send Garner to another site.
    if (!manifest || ![url, home].every((address) => allowsUrl(manifest, url, address))) continue;
    const claim = { manifest, home, isRecognised, lastRun: await latestRunOn(siteOf(home)) };
    return (await generalFallback(db, claim, inspectAsGeneral)) ?? offer(manifest, home, hosts);
  }
  for (const { id, current } of bundles) {
    const manifest = manifestOf(id, current.terms);
    const home = homeOf(id, current.terms);
    if (!allowsUrl(manifest, home, url)) continue;
    // Its first run may sign the person out, so that one is asked about.
    const isFirst = (await db.accounts.where({ connector: id, site: siteOf(home) }).count()) === 0;
    return offer(manifest, home, [], isFirst);
  }
  return inspectAsGeneral(false);
}

/** Waits for the person's answer to the browser's own prompt. A refusal is only ever silence. */
export async function waitForPermission(access: BrowserPermissions): Promise<boolean> {
  const { promise: granted, resolve } = Promise.withResolvers<true>();
  const check = async (): Promise<void> => {
    if (await browser.permissions.contains(access)) resolve(true);
  };
  browser.permissions.onAdded.addListener(check);
  try {
    await check();
    const never = new AbortController().signal;
    return (await withKeepAlive(() => withTimeout(PROMPT_TIMEOUT, granted, never))) ?? false;
  } finally {
    browser.permissions.onAdded.removeListener(check);
  }
}
