// How a record reads in a line, and its facts when it is open.

import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import type { JsonObject } from '../../../src/core/model/json.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { knownFields } from '../../../src/core/record-types/bill-review.ts';
import type { Formatters } from '../../../src/core/record-types/record-type.ts';
import { recordType } from '../../../src/core/record-types/registry.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import {
  formatBirthday,
  formatDate,
  formatKind,
  formatMoney,
  formatSize,
  say,
} from '../../components/format.ts';

type Text = string | undefined;
type Shown = Pick<CollectionRecord, 'type' | 'body' | 'deleted' | 'members'>;

export const FORMATTERS: Formatters = {
  date: formatDate,
  birthday: formatBirthday,
  money: formatMoney,
  size: formatSize,
  kind: formatKind,
  label: (name) => say(name),
};

/** Undefined for an erased record, whose body is empty. */
function shownBody(record: Shown): JsonObject | undefined {
  const body = bodyOf(record);
  if (body.vendor && !knownFields(body).vendor) return { ...body, vendor: say('vendor_unknown') };
  return Object.keys(body).length > 0 ? body : undefined;
}

export function titleOf(record: Shown): Text {
  const body = shownBody(record);
  return body && recordType(record.type).title(body);
}

export function detailOf(record: Shown): Text {
  const body = shownBody(record);
  return body && recordType(record.type).detail(body, FORMATTERS);
}

export function amountOf(record: Shown): string {
  const { amount, currency, isRefund } = bodyOf(record) as Partial<Body<'bill'>>;
  if (!recordType(record.type).hasAmount) return '';
  return formatMoney(amount && isRefund ? -Math.abs(amount) : amount, currency);
}

export function factsOf(record: Shown): [MessageName, string][] {
  const body = shownBody(record);
  const facts = {
    field_amount: amountOf(record),
    ...(body && recordType(record.type).facts(body, FORMATTERS)),
    field_note: typeof body?.note === 'string' ? body.note : undefined,
  };
  return Object.entries(facts).filter(([, value]) => value) as [MessageName, string][];
}
