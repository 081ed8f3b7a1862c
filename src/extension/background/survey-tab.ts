// The general connector's part in a click on the icon.

import browser from 'webextension-polyfill';
import { siteOf } from '../../core/model/ids.ts';
import { Problem } from '../../core/model/notices.ts';
import { GENERAL, isStartOnly, type Preview } from '../../core/model/recipes.ts';
import type { Run } from '../../core/model/runs.ts';
import { listAddressOf } from '../../core/model/session-addresses.ts';
import { billingAddressOf } from '../../core/vendors/directory.ts';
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
    const [loaded] = await browser.scripting.executeScript({
      target,
      func: () => Reflect.has(globalThis, 'garnerSurvey'),
    });
    if (!loaded?.result)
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
  const billingAddress = billingAddressOf(tab.url);
  const isInDirectory = billingAddress !== undefined;
  const survey = await callSurveyScript(tab.id, 'look', { known, imported, isInDirectory });
  const account = known && (await db.accounts.get({ connector: GENERAL, site: siteOf(tab.url) }));
  const isUsualPage = !account || listAddressOf(account.home) === listAddressOf(tab.url);
  const usualHome = isUsualPage ? tab.url : account.home;
  const wasRefused = lastRun?.problems[0]?.code === 'recipe_outdated';
  const { preview, fits = false, saysEmpty = false } = survey ?? {};

  const mustAsk = wasRefused && isUsualPage;
  if (preview?.looksIn && account && !mustAsk)
    return { home: usualHome, general: { reason: 'known' } };
  if (
    preview?.looksIn?.length === 0 &&
    billingAddress &&
    siteOf(billingAddress) !== siteOf(tab.url)
  )
    return startAt(db, billingAddress, preview);
  // No link may lead to the list that the person has in front of them.
  const otherPage = isUsualPage || !preview ? undefined : tab.url;
  if (account && isStartOnly(known.recipe) && preview?.origin === 'found' && !wasRefused)
    return { home: usualHome, general: { preview, reason: 'known', otherPage } };

  if (preview && (!fits || wasRefused)) {
    // The same vendor under another name would be other bills.
    if (known && preview.origin !== 'imported') preview.recipe.vendor = known.recipe.vendor;
    const reason =
      !known || (!account && preview.looksIn) || (!fits && preview.origin !== 'found')
        ? 'new'
        : isUsualPage
          ? 'changed'
          : 'elsewhere';
    const general = { preview, reason, source: account?.source } as const;
    return { home: tab.url, general: { ...general, otherPage: otherPage && usualHome } };
  }
  if (known && (fits || (account && (!isUsualPage || saysEmpty || tab.asksToSignIn)))) {
    return { home: usualHome, general: { preview, reason: 'known', otherPage } };
  }
  if (survey?.refusal) throw new Problem(survey.refusal);
  return { hasChanged: account !== undefined, saysEmpty };
}

/** The vendor keeps its bills on another host, which is a site of its own to Garner. */
async function startAt(db: Database, home: string, preview: Preview): Promise<SurveyResult> {
  const site = siteOf(home);
  const account = await db.accounts.get({ connector: GENERAL, site });
  if (account && (await db.sites.get([GENERAL, site]))?.recipe)
    return { home: account.home, general: { reason: 'known' } };
  const { account: _, ...recipe } = preview.recipe;
  return { home, general: { preview: { ...preview, recipe: { ...recipe, site } }, reason: 'new' } };
}
