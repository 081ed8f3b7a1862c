// What a bill's body says of its own uncertainty.

/** The fields that a person can check against a document. */
export const REVIEWED_FIELDS = [
  'vendor',
  'vendorRef',
  'date',
  'amount',
  'currency',
  'net',
  'tax',
  'dueDate',
  'paymentReference',
] as const;

/** Every bill has a date and a vendor, so these stand in for those that could not be read. */
export const UNKNOWN_DAY = '1970-01-01';
export const UNKNOWN_VENDOR = '?';

/** Why a bill needs review. `kind` means that it may be no bill, or no bill of its own. */
export type BillDoubt = {
  field: (typeof REVIEWED_FIELDS)[number] | 'kind';
  reason:
    | 'missing'
    | 'ambiguous'
    | 'unconfirmed'
    | 'contradicted'
    | 'illegible'
    | 'disagrees'
    | 'duplicate';
  /** With `disagrees`, what a document says in place of the value. With `duplicate`, the other bill's id. */
  other?: string | number;
};

type Fields = Record<string, unknown>;

export function needsReview(body: Fields): boolean {
  return body.needsReview === true;
}

/** A program may have put anything under this name. */
export function doubtsOf({ doubts }: Fields): BillDoubt[] {
  return Array.isArray(doubts) ? doubts.filter((doubt) => typeof doubt?.field === 'string') : [];
}

/** The id of the bill that this one may be a second document of. */
export function duplicateOf(body: Fields): string | undefined {
  return doubtsOf(body)
    .find(({ reason }) => reason === 'duplicate')
    ?.other?.toString();
}

/** A body without the stand-ins for what could not be read. */
export function knownFields<Body extends Fields>(body: Body): Partial<Body> {
  if (!needsReview(body)) return body;
  const known: Fields = { ...body };
  if (body.date === UNKNOWN_DAY) delete known.date;
  if (body.vendor === UNKNOWN_VENDOR) delete known.vendor;
  return known as Partial<Body>;
}
