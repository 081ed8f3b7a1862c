// What confirming a bill does to the person's edits, and how it is taken back.

import { DATA_MAPS } from '../model/data-maps.ts';
import type { JsonObject } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { doubtsOf, knownFields, REVIEWED_FIELDS } from '../record-types/bill-review.ts';
import { composeBody, mostDetailedFirst } from './compose.ts';
import { isReading } from './readings.ts';
import { type CollectionRecord, type Edits, editsOf, withOwnEdits } from './records.ts';

const CHECKED_FIELDS = [...REVIEWED_FIELDS, 'isRefund'] as const;

export const UNCONFIRMED: Edits = {
  confirmed: undefined,
  unconfirmedFields: undefined,
  distinctFrom: undefined,
  layout: undefined,
};

/**
 * The fields that become edits: the corrections, and all that was read or doubted, so that no
 * later reading changes it. What a site said, and nobody doubted, still follows the site.
 */
export function confirmedFields(
  record: CollectionRecord,
  corrections: JsonObject,
  at: string,
): JsonObject {
  const ranked = mostDetailedFirst(record.members);
  const corrected = composeBody(
    ranked.map((member) => {
      const edits = editsOf(member);
      const fields = { ...edits.fields, ...corrections };
      return withOwnEdits(member, { ...edits, at: edits.at ?? at, fields });
    }),
  );
  for (const name of CHECKED_FIELDS) {
    const value = knownFields(corrected)[name];
    const isNeeded = name === 'vendor' || name === 'date' || (corrections[name] ?? null) !== null;
    if (isNeeded && (DATA_MAPS.bill.schema.shape[name].safeParse(value).data ?? null) === null)
      throw problem('invalid_record', { reason: `${name}: is missing or not valid` });
  }

  const doubted = doubtsOf(record.body).map(({ field }) => field as string);
  const isFromSite = (name: string): boolean =>
    ranked.some((member) => !isReading(member) && member.body[name] === corrected[name]);
  const checked = CHECKED_FIELDS.filter((name) => doubted.includes(name) || !isFromSite(name))
    // A later reading may add what this one missed, but not turn the bill into a refund.
    .filter((name) => name === 'isRefund' || corrected[name] !== undefined)
    .map((name) => [name, corrected[name] ?? null]);
  return { ...Object.fromEntries(checked), ...corrections };
}

/** Takes back a dismissal, or else a confirmation. Edits to other fields stay. */
export function reopened(edits: Edits): Edits {
  if (edits.dismissed || !edits.unconfirmedFields) return { ...edits, dismissed: undefined };
  const isChecked = ([name]: [string, unknown]): boolean =>
    CHECKED_FIELDS.some((it) => it === name);
  const kept = [
    ...Object.entries(edits.fields ?? {}).filter((field) => !isChecked(field)),
    ...Object.entries(edits.unconfirmedFields).filter(isChecked),
  ];
  return {
    ...edits,
    ...UNCONFIRMED,
    fields: kept.length > 0 ? Object.fromEntries(kept) : undefined,
  };
}
