// The general connector's part in a click on the icon.

import browser from 'webextension-polyfill';
import { siteOf } from '../../core/model/ids.ts';
import { GENERAL } from '../../core/model/recipes.ts';
import type { Run } from '../../core/model/runs.ts';
import type { SurveyApi } from '../../messaging/worker-api.ts';
import type { GeneralOffer } from '../api/pages-api.ts';
import type { AgreedSite, Database } from '../archive/database.ts';
import { CONTENT_SCRIPTS } from '../platform/content-scripts.ts';

export type SurveyResult =
  | { home: string; general: GeneralOffer }
  | { home?: undefined; hasChanged: boolean; saysEmpty: boolean };

/** Calls the survey script in the person's own tab. Undefined if the page has gone. */
export async function callSurveyScript<Name extends keyof SurveyApi>(
  tabId: number,
  name: Name,
  ...args: Parameters<SurveyApi[Name]>
): Promise<Awaited<ReturnType<SurveyApi[Name]>> | undefined> {
  const target = { tabId };
  try {
    await browser.scripting.executeScript({ target, files: [CONTENT_SCRIPTS.survey] });
    const [frame] = await browser.scripting.executeScript({
      target,
      func: (method: string, json: string) =>
        Reflect.get(globalThis, 'garnerSurvey')[method](...JSON.parse(json)),
      args: [name, JSON.stringify(args)],
    });
    return (frame?.result ?? undefined) as Awaited<ReturnType<SurveyApi[Name]>> | undefined;
  } catch {
    return undefined;
  }
}

export async function surveyTab(
  db: Database,
  tab: { id: number; url: string; asksToSignIn: boolean },
  agreed: AgreedSite | undefined,
  lastRun: Run | undefined,
): Promise<SurveyResult> {
  const known = agreed?.recipe;
  const imported = agreed?.imported;
  const survey = await callSurveyScript(tab.id, 'look', { known, imported });
  const account = known && (await db.accounts.get({ connector: GENERAL, site: siteOf(tab.url) }));
  const isUsualPage = !account || pageOf(account.home) === pageOf(tab.url);
  const usualHome = isUsualPage ? tab.url : account.home;
  const wasRefused = lastRun?.problems[0]?.code === 'recipe_outdated';
  const { preview, fits = false, saysEmpty = false } = survey ?? {};

  if (preview && (!fits || wasRefused)) {
    // The same vendor under another name would be other bills.
    if (known && preview.origin !== 'imported') preview.recipe.vendor = known.recipe.vendor;
    const reason =
      !known || (!fits && preview.origin !== 'found')
        ? 'new'
        : isUsualPage
          ? 'changed'
          : 'elsewhere';
    return { home: tab.url, general: { preview, reason, source: account?.source } };
  }
  if (known && (fits || (account && (!isUsualPage || saysEmpty || tab.asksToSignIn)))) {
    return { home: usualHome, general: { preview, reason: 'known' } };
  }
  return { hasChanged: account !== undefined, saysEmpty };
}

/** An address without its query and its page number. */
function pageOf(address: string): string {
  const { pathname, hash } = new URL(address);
  return `${pathname}${/^#[/!]/.test(hash) ? hash.replace(/\?.*/, '') : ''}`.replace(
    /(?:\/page)?(?:\/\d{1,4})?\/?$/,
    '',
  );
}
