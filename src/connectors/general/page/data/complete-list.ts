// Adds to a list's state what cannot be read from the page's text.

import { noticesScrolling } from '../../../../kit/index.ts';
import { type BillRow, type ListState, lacksTotal } from '../../shared/page-api.ts';
import type { BillOnPage } from '../bills/read-bills.ts';
import { findFirstPageControl } from '../controls/pagination.ts';
import type { PageText } from '../text/page-text.ts';
import type { JsonList } from './json-lists.ts';
import type { ItemValues } from './missing-values.ts';
import { jsonListsOf } from './page-json.ts';
import { type JsonFindings, readJson } from './read-json.ts';

/** A page is looked at many times while it stays the same. */
let remembered: { lists: JsonList[]; digest: string; findings: JsonFindings } | undefined;

/** `rows` are those that the state's were made from. */
export function completeList(pageText: PageText, rows: BillOnPage[], state: ListState): ListState {
  const { total, saysMore, values } = findingsOf(pageText, rows, state);
  // A list without pages may grow as it is scrolled, which such a page would never show.
  const mayBeCutShort =
    !state.hasNextPage && !state.isStatic && state.total === undefined && !noticesScrolling();
  const proofs = values.flatMap((each) => each?.provenDays ?? []);
  return {
    ...state,
    rows: state.rows.map((row, index) => completeRow(row, values[index])),
    evidence: { ...state.evidence, others: [...state.evidence.others, ...proofs] },
    total: state.total ?? total,
    saysMore: state.saysMore || saysMore || mayBeCutShort,
  };
}

function findingsOf(pageText: PageText, rows: BillOnPage[], state: ListState): JsonFindings {
  const lists = jsonListsOf(document);
  if (rows.length === 0 || lists.length === 0) return { saysMore: false, values: [] };
  // The same text gives other rows once the recipe has taken in a list.
  const digest = `${state.digest} ${state.hasNextPage} ${state.rows.map(({ id }) => id)}`;
  if (remembered?.lists === lists && remembered.digest === digest) return remembered.findings;
  const shown = rows.map((row) => ({
    ...row,
    lacksDay: row.fields.some(({ lacks }) => lacks === 'day'),
  }));
  const boxes = rows.map(({ box }) => box);
  const findings = readJson(shown, lists, pageText.url, {
    hasNextPage: state.hasNextPage,
    hasEarlierPage: findFirstPageControl(pageText, boxes) !== undefined,
    hasViews: state.views.length + state.closedMenus.length > 0 || state.dateRange !== undefined,
  });
  remembered = { lists, digest, findings };
  return findings;
}

/** What the row itself shows is never overruled. */
function completeRow(row: BillRow, values: ItemValues | undefined): BillRow {
  if (!values) return row;
  const { total: amount, reference, day, url } = values;
  const currency = row.currency ?? values.currency ?? null;
  return {
    ...row,
    currency: row.amount === null ? row.currency : currency,
    total: lacksTotal(row) && amount !== undefined ? { amount, currency } : row.total,
    unprinted: { reference, day },
    source: row.source ?? (url === undefined ? undefined : { purpose: 'file', url }),
  };
}
