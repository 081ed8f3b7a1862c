import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { MAX_FILE_HOSTS } from '../core/model/hosts.ts';
import { isProblem, type Notice, notice } from '../core/model/notices.ts';
import {
  type CountedKind,
  type Run,
  type RunLogLine,
  type RunStatus,
  refusedHosts,
} from '../core/model/runs.ts';
import type { Inspection, PrintedRecord, SiteOffer } from '../extension/api/pages-api.ts';
import { patternsOf } from '../kit/manifest.ts';
import type { GarnerBrowser } from './browser/garner-browser.ts';

export interface SyncRequest {
  url: string;
  /** Milliseconds. */
  signInTimeout: number;
  onNotice(notice: Notice): void;
}

export interface SyncResult {
  run: Pick<
    Run,
    'status' | 'created' | 'updated' | 'unchanged' | 'expected' | 'createdByKind' | 'problems'
  > &
    Partial<Pick<Run, 'connector' | 'account' | 'isUnrecognised' | 'coverage'>>;
  records: PrintedRecord[];
}

const POLL_INTERVAL = 250;
const SETTLE_TIME = 1000;
const RENDER_TIMEOUT = 6000;

/** Opens a URL, grants the site it leads to, and does what the toolbar icon does. */
export async function syncSite(browser: GarnerBrowser, request: SyncRequest): Promise<SyncResult> {
  const { url } = request;
  const { page, tabId } = await browser.openTab();
  const response = await page
    .goto(url, { waitUntil: 'domcontentloaded' })
    .catch((error: Error) => error);
  if (response instanceof Error) {
    const text = /net::\w+|Timeout|Download is starting/.exec(response.message)?.[0] ?? '';
    return emptyResult(
      'failed',
      notice('unreachable', { site: new URL(url).host }, notice('note', { text: `(${text})` })),
    );
  }

  const found = await inspectUntilSettled(browser, page, tabId, request).catch((error: unknown) => {
    if (isProblem(error, 'page_too_large')) return error;
    throw error;
  });
  if ('notice' in found) return emptyResult('failed', found.notice);
  if (found.kind !== 'site') {
    const site = new URL(page.url()).host;
    const status = response?.status() ?? 0;
    if (found.kind === 'unknown' && found.asksToSignIn)
      return emptyResult('signed-out', notice('signed_out', { site }));
    const code = found.kind === 'unknown' && found.hasChanged ? 'recipe_outdated' : 'no_bills';
    return emptyResult(
      'failed',
      status >= 400 ? notice('http_status', { status }) : notice(code, { site }),
    );
  }
  const result = await acceptOffer(browser, tabId, found, request);
  if (!result.run.isUnrecognised) return result;
  // The list that the connector could not read is where the general one has the best chance.
  await page.goto(found.home, { waitUntil: 'domcontentloaded' }).catch(() => {});
  const next = await inspectUntilSettled(browser, page, tabId, request, found.connector);
  return next.kind === 'site' && next.general ? acceptOffer(browser, tabId, next, request) : result;
}

async function acceptOffer(
  browser: GarnerBrowser,
  tabId: number,
  found: SiteOffer,
  { signInTimeout, onNotice }: SyncRequest,
): Promise<SyncResult> {
  if (found.general?.insteadOf) onNotice(notice('falling_back', { name: found.general.insteadOf }));
  if (found.general?.reason === 'changed') onNotice(notice('looking_again', { site: found.site }));
  if (found.isBundle) await browser.configure({ userScriptsAccess: true });
  await browser.grant(found.origins);
  const id = await browser.service.accept(tabId, { signInTimeout });
  const result = await followRun(browser, id, onNotice);
  if (!found.general?.preview?.looksIn) return result;

  // The offer had no list in sight, and so could not name the hosts of its documents.
  const { run } = await browser.service.watchRun(id, undefined);
  const hosts = refusedHosts(run);
  if (!run.source || hosts.length === 0 || hosts.length > MAX_FILE_HOSTS) return result;
  await browser.grant(hosts.flatMap((host) => patternsOf(host, false)));
  await browser.service.allowRefusedHosts(id);
  const again = await browser.service.syncAccount(run.source, { signInTimeout });
  return asOneRun(result, await followRun(browser, again, onNotice));
}

/** The second run's outcome, with what either has saved. */
function asOneRun({ run: first }: SyncResult, { run, records }: SyncResult): SyncResult {
  const createdByKind = { ...first.createdByKind };
  for (const [kind, count] of Object.entries(run.createdByKind) as [CountedKind, number][])
    createdByKind[kind] = (createdByKind[kind] ?? 0) + count;
  const [created, { updated }] = [first.created + run.created, first];
  const unchanged = records.length - created - updated;
  return { run: { ...run, created, updated, unchanged, createdByKind }, records };
}

function emptyResult(status: RunStatus, reason: Notice): SyncResult {
  const counts = { created: 0, updated: 0, unchanged: 0, expected: null, createdByKind: {} };
  return { run: { status, ...counts, problems: [reason] }, records: [] };
}

/** Looks at the page again while it is moving on by itself, or is someone's sign-in page. */
async function inspectUntilSettled(
  browser: GarnerBrowser,
  page: Page,
  tabId: number,
  { signInTimeout, onNotice }: SyncRequest,
  failedConnector?: string,
): Promise<Inspection> {
  const started = Date.now();
  const grantedForNow: string[] = [];
  let found: Inspection;
  let hasAsked = false;
  let lastSeen: string | undefined;
  let changedAt = started;
  for (;;) {
    const { protocol, hostname, host } = new URL(page.url());
    const origin = `${protocol}//${hostname}/*`;
    if (protocol.startsWith('http') && (await browser.grant([origin]))) grantedForNow.push(origin);
    found = await browser.service.inspect(tabId);
    const asksToSignIn = found.kind === 'unknown' && found.asksToSignIn;
    if (asksToSignIn && !hasAsked) onNotice(notice('waiting_for_person', { site: host }));
    hasAsked ||= asksToSignIn;
    // A person would click once the page has stopped drawing, and so must a first look at its bills.
    const seen = JSON.stringify((found as Partial<SiteOffer>).general?.preview);
    if (seen !== lastSeen) [lastSeen, changedAt] = [seen, Date.now()];
    const isSteady =
      found.kind === 'site' &&
      found.connector !== failedConnector &&
      (found.allowed || !found.general || Date.now() - changedAt > SETTLE_TIME);
    if (isSteady || Date.now() - started > (hasAsked ? signInTimeout : RENDER_TIMEOUT)) break;
    await sleep(POLL_INTERVAL);
  }
  const kept = (found as Partial<SiteOffer>).origins ?? [];
  await browser.revoke(grantedForNow.filter((origin) => !kept.includes(origin)));
  return found;
}

/** Tells a run's steps until it ends. A host that a bundle asks for is allowed, as the popup offers. */
export async function followRun(
  browser: GarnerBrowser,
  id: string,
  onNotice: SyncRequest['onNotice'],
): Promise<SyncResult> {
  let lastReported: RunLogLine | undefined;
  for (let version: number | undefined; ; ) {
    const { run, ...latest } = await browser.service.watchRun(id, version);
    const lastReportedIndex = run.log.findLastIndex(
      (line) => JSON.stringify(line) === JSON.stringify(lastReported),
    );
    for (const line of run.log.slice(lastReportedIndex + 1))
      if (line.level === 'info') onNotice(line.notice);
    if (run.status !== 'running')
      return { run, records: run.source ? await browser.service.recordsOf(run.source) : [] };
    if (run.step?.code === 'wants_host') {
      await browser.grant(refusedHosts(run).flatMap((host) => patternsOf(host, true)));
      await browser.service.allowRefusedHosts(id);
    }
    [lastReported, version] = [run.log.at(-1), latest.version];
    await sleep(POLL_INTERVAL);
  }
}
