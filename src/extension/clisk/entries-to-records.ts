// From what a bundle hands to `saveFiles`, `saveBills` and `saveIdentity` to Garner's records.

import { dayFromCozy } from '../../core/doctypes/days.ts';
import { fromCozy } from '../../core/doctypes/mapping.ts';
import { currencyOf } from '../../core/model/currencies.ts';
import type { Body } from '../../core/model/data-maps.ts';
import { calendarDay } from '../../core/model/dates.ts';
import { isPlainObject, type Json, type JsonObject } from '../../core/model/json.ts';
import { squeeze } from '../../core/model/text.ts';
import { pathOf } from '../../core/query/mango.ts';
import { valueAt } from '../../core/query/paths.ts';
import type { FileEntry } from '../../kit/harvest.ts';
import { textOf } from '../../messaging/clisk/protocol.ts';
import { storable } from './redact-secrets.ts';

/** How to get a file, which may hold a token or megabytes. */
const OF_CONTENT = ['fileurl', 'dataUri', 'filestream', 'blob', 'requestOptions', 'fileAttributes'];
const NOT_OF_BILL = [
  ...OF_CONTENT,
  ...[
    '_id',
    '_rev',
    '_type',
    '_fileKey',
    'key',
    'download',
    'fileDocument',
    'filename',
    'contentType',
    'subPath',
  ],
  ...[
    'contract',
    'forceReplaceFile',
    'shouldReplaceFile',
    'qualificationLabel',
    'invoice',
    'invoicePending',
    'invoiceOutdated',
  ],
];
/** A file that gains one of these is fetched again, as on Cozy. */
const CERTIFYING = ['carbonCopy', 'electronicSafe', 'categories'];

export function objectOf(value: Json | undefined): JsonObject {
  return isPlainObject(value) ? value : {};
}

function without(object: JsonObject, names: string[]): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([name]) => !names.includes(name)));
}

export function withoutContent(entry: JsonObject): JsonObject {
  return without(entry, OF_CONTENT);
}

function lineOf(value: Json | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number'
    ? `${value}`.trim() || undefined
    : undefined;
}

/** Entries that lack every attribute must not all share one key, so they go by their name. */
export function fileKeyOf(entry: JsonObject, attributes: string[]): string {
  const values = attributes.toSorted().map((name) => textOf(valueAt(entry, pathOf(name)) ?? ''));
  return values.some(Boolean) ? values.join('####') : textOf(entry.filename ?? '');
}

/** All of a file but its content. */
export function fileOf(entry: JsonObject, options: JsonObject, key: string): FileEntry {
  const attributes = objectOf(entry.fileAttributes);
  const metadata = {
    ...storable(objectOf(attributes.metadata)),
    ...storable({ fileIdAttributes: key }),
  };
  const folder = [
    objectOf(entry.contract).name,
    objectOf(options.contract).name,
    entry.subPath,
    options.subPath,
  ];
  const isCertifiedNow = (held: Body<'file'>): boolean =>
    CERTIFYING.some((name) => metadata[name] && !held.metadata?.[name]);
  return {
    key,
    filename: lineOf(attributes.name) ?? lineOf(entry.filename) ?? '',
    contentType: lineOf(attributes.contentType) ?? lineOf(options.contentType),
    subPath: folder.map(lineOf).find(Boolean),
    qualificationLabel: lineOf(entry.qualificationLabel) ?? lineOf(options.qualificationLabel),
    // A site's own `subPath` or `title` must not stand in for the ones that Garner has made safe.
    fileAttributes: { metadata: without(metadata, ['subPath']) },
    forceReplaceFile:
      typeof entry.forceReplaceFile === 'boolean' ? entry.forceReplaceFile : undefined,
    shouldReplaceFile: isCertifiedNow,
  };
}

/**
 * The day in a bill's key, and so in its id, which is why this never changes. Midnight in UTC was
 * made from a day, and any other instant is read in the browser's zone.
 */
export function keyDayOf(value: Json | undefined): string | undefined {
  const day = /^(\d{4}-\d\d-\d\d)(?:$|T00:00:00(?:\.000)?Z$|[T ][\d:.]+(?:[+-]\d\d:?\d\d)?$)/.exec(
    `${lineOf(value)}`,
  )?.[1];
  const date =
    typeof value === 'number' || /^\d{4}-/.test(`${lineOf(value)}`)
      ? new Date(value as string | number)
      : undefined;
  return day ?? (date && calendarDay(date.getFullYear(), date.getMonth() + 1, date.getDate()));
}

/**
 * A bundle's date as a Cozy document would hold it. A `Date` arrives as an instant, and one at this
 * browser's midnight was made from a day, which only this browser can know.
 */
function cozyDateOf(value: Json | undefined): string | undefined {
  const isInstant = typeof value === 'number' || /^\d{4}-\d\d-\d\dT.*Z$/.test(`${lineOf(value)}`);
  const time = isInstant ? new Date(value as string | number).getTime() : Number.NaN;
  const isMidnight = new Date(time).setHours(0, 0, 0, 0) === time;
  return Number.isNaN(time) || isMidnight ? keyDayOf(value) : new Date(time).toISOString();
}

export function dayOf(value: Json | undefined): string | undefined {
  const date = cozyDateOf(value);
  return date && dayFromCozy(date);
}

/** What is not a valid bill is refused, with its cause, when it is saved. */
export function billOf(entry: JsonObject, options: JsonObject): Body<'bill'> {
  const { vendorRef, title, status, currency, amount, date, contractId, contractLabel } = {
    ...objectOf({ contractId: options.contractId ?? null }),
    ...entry,
  } as JsonObject;
  const symbol = /[€$£]/.exec(textOf(currency))?.[0];
  const fields = storable({
    ...without(entry, NOT_OF_BILL),
    vendorRef: lineOf(vendorRef),
    title: lineOf(title),
    status: lineOf(status),
    contractId,
    contractLabel: contractLabel ?? options.contractLabel ?? contractId,
  });
  return {
    ...fromCozy('bill', { ...fields, date: cozyDateOf(date) ?? date }),
    amount: amount ?? null,
    // As Cozy's `saveBills` does.
    currency: symbol ? currencyOf(symbol, {}) : (lineOf(currency)?.toUpperCase() ?? 'EUR'),
  } as Body<'bill'>;
}

/** Cozy goes by date, amount and vendor. With the file too, two real bills that look alike stay two. */
export function billKeyOf(
  entry: JsonObject,
  options: JsonObject,
  fileKey: string | undefined,
): string {
  const given = Array.isArray(options.keys) ? options.keys.map(textOf) : undefined;
  const values = (given ?? ['date', 'amount', 'vendor'])
    .toSorted()
    .map((name) => (name === 'date' ? keyDayOf(entry.date) : valueAt(entry, pathOf(name))));
  return JSON.stringify([
    ...values,
    entry.contractId ?? options.contractId,
    given ? null : fileKey,
  ]);
}

export function identityOf(given: JsonObject): JsonObject & { contact: Body<'contact'> } {
  const { _id, _rev, ...identity } = storable(given.contact ? given : { contact: given });
  const contact = objectOf(identity.contact);
  const listOf = (
    name: string,
    field: string,
    clean: (text: string) => string,
  ): JsonObject[] | undefined => {
    const items = [contact[name] ?? []]
      .flat()
      .map((item) => (isPlainObject(item) ? item : { [field]: item }));
    const cleaned = items.map((item) => ({
      ...item,
      [field]: clean(lineOf(item[field]) ?? '') || undefined,
    }));
    const kept = cleaned.filter((item) => item[field] || name === 'address');
    return kept.length > 0 ? kept : undefined;
  };
  const name =
    typeof contact.name === 'string' ? { fullname: contact.name } : objectOf(contact.name);
  const parts = [name.givenName ?? name.firstName, name.familyName ?? name.lastName];
  const joined = parts.map(lineOf).filter(Boolean).join(' ');
  return {
    ...identity,
    contact: {
      ...contact,
      name: isPlainObject(contact.name) ? contact.name : undefined,
      fullname: [contact.fullname, name.fullname, name.fullName, joined].map(lineOf).find(Boolean),
      birthday: dayOf(contact.birthday) ?? contact.birthday,
      email: listOf('email', 'address', (text) => text),
      phone: listOf('phone', 'number', (text) => text.replace(/[^\d.+]/g, '')),
      address: listOf('address', 'formattedAddress', (text) =>
        squeeze(text.replace(/<[^<>]*>/g, ' ')),
      ),
    } as JsonObject as Body<'contact'> & JsonObject,
  };
}
