// Who is signed in, with the evidence by which the launcher picks among the site's accounts.

import { type BillFacts, type SiteRecipe, siteOf, type UserData } from '../../../kit/index.ts';
import type { BillRow, ListState } from '../shared/page-api.ts';
import type { SitePilot } from './wait-for-page.ts';

/** `state` is that of the page in the run's tab. */
export async function userDataOf(
  pilot: SitePilot,
  siteRecipe: SiteRecipe,
  { account, rows }: ListState,
): Promise<UserData> {
  const clues = await pilot.runInWorker('readAccountClues', siteRecipe);
  return {
    sourceAccountIdentifier:
      account ?? clues.email ?? clues.number ?? clues.name ?? siteOf(pilot.home),
    evidence: { clues, bills: rows.map(readingsOf) },
  };
}

/** The account may hold the bills of another list than the one where this sync began. */
export function withRows(userData: UserData, rows: BillRow[]): UserData {
  const { evidence } = userData;
  return { ...userData, evidence: evidence && { ...evidence, bills: rows.map(readingsOf) } };
}

/** The bills that are held may have been read by an earlier recipe, in either order of dates. */
function readingsOf(row: BillRow): BillFacts[] {
  return [row, ...(row.earlier ?? [])].flatMap(({ days, amount, reference }) =>
    [...new Set(Object.values(days))].flatMap((date) =>
      date ? [{ date, amount, reference }] : [],
    ),
  );
}
