// What the person has set in a preview. The popup closes whenever they turn to the page, as they
// do to correct it, so the choices are kept for the tab until the sync starts.

import browser from 'webextension-polyfill';
import type { DateOrder } from '../../src/core/model/dates.ts';
import type { Preview, SiteRecipe } from '../../src/core/model/recipes.ts';
import type { DayRange } from '../../src/core/model/runs.ts';

export interface Choices {
  vendor?: string;
  dateOrder?: DateOrder;
  range?: DayRange;
}

const keyOf = (tabId: number, site: string): string => `choices:${tabId}:${site}`;

export async function loadChoices(tabId: number, site: string): Promise<Choices> {
  const key = keyOf(tabId, site);
  return ((await browser.storage.session.get(key))[key] ?? {}) as Choices;
}

export function storeChoices(tabId: number, site: string, choices: Choices): Promise<void> {
  return browser.storage.session.set({ [keyOf(tabId, site)]: choices });
}

export function forgetChoices(tabId: number, site: string): Promise<void> {
  return browser.storage.session.remove(keyOf(tabId, site));
}

/** A preview's recipe as the person wants it. An order of dates that the page proves is not theirs to choose. */
export function chosenRecipe(
  { recipe, origin, isOrderOpen }: Preview,
  { vendor, dateOrder }: Choices,
): SiteRecipe {
  return {
    recipe: {
      ...recipe,
      ...(vendor && { vendor }),
      ...(isOrderOpen && dateOrder && { dateOrder }),
    },
    origin,
  };
}
