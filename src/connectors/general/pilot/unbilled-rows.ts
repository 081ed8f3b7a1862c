// Orders and rides that were cancelled before anything was billed.

import { type BillRow, isDocument } from '../shared/page-api.ts';

/** The cancelled rows of a page that have no document, and either cost nothing or stand out by it. */
export function unbilledAmong(rows: BillRow[]): Set<BillRow> {
  const standing = rows.filter(({ isVoid }) => !isVoid);
  const haveDocuments =
    2 * standing.filter(({ source }) => isDocument(source)).length > standing.length;
  return new Set(
    rows.filter(
      ({ isVoid, source, amount }) =>
        isVoid && !isDocument(source) && (amount === 0 || haveDocuments),
    ),
  );
}
