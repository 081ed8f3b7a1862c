// The values that all syntaxes write alike.

import { calendarDay } from '../../model/calendars.ts';
import { sumAmounts } from '../../model/money.ts';
import { bytesOfBase64 } from '../encoding/byte-strings.ts';
import { fieldLine } from '../reader/parsed-records.ts';
import { type Tag, tagsAt, textAt, textOf } from '../xml/xml-tree.ts';
import type { Adjustment, EInvoice, InvoiceAttachment } from './e-invoice.ts';

/** Of UNTDID 1001, the credit notes of EN 16931. 389 is self-billing, though Germans call it a credit. */
const CREDIT_CODE = /^(?:81|83|261|262|296|308|381|396|420|458|502|503|532)$/;
/** Orders, quotations, delivery notes and despatch advices, which may borrow an invoice's syntax. */
const OTHER_DOCUMENT_CODE = /^(?:105|22\d|23[01]|270|31[01]|351)$/;
const PRO_FORMA_CODE = '325';

/** Undefined for a document that is no invoice. */
export function kindOfCode(code = ''): EInvoice['kind'] | undefined {
  if (OTHER_DOCUMENT_CODE.test(code)) return undefined;
  if (code === PRO_FORMA_CODE) return 'pro-forma';
  return CREDIT_CODE.test(code) ? 'credit-note' : 'invoice';
}

export function lineAt(tag: Tag | undefined, ...paths: string[]): string | undefined {
  return fieldLine(textAt(tag, ...paths));
}

export function textsAt(tag: Tag | undefined, path: string): string[] {
  return tagsAt(tag, path).flatMap((found) => textOf(found) ?? []);
}

/** Those of the parts that are given, as one line. */
export function joined(...parts: (string | undefined)[]): string | undefined {
  return fieldLine(parts.join(' '));
}

export function present<Value>(values: (Value | undefined)[]): Value[] {
  return values.filter((value) => value !== undefined);
}

/** A decimal comma is against every schema, and is read only where it cannot mark thousands. */
export function numberFrom(given: string | undefined): number | undefined {
  const text = given?.replace(/^([-+]?\d+),(\d\d?)$/, '$1.$2') ?? '';
  // Adding zero turns -0 into 0.
  return /^[-+]?(?:\d{1,15}(?:\.\d*)?|\.\d+)$/.test(text) ? Number(text) + 0 : undefined;
}

export function numberOf(tag: Tag | undefined): number | undefined {
  return numberFrom(textOf(tag));
}

export function numberAt(tag: Tag | undefined, ...paths: string[]): number | undefined {
  return present(paths.flatMap((path) => tagsAt(tag, path)).map(numberOf))[0];
}

export function sumOf(amounts: (number | undefined)[]): number | undefined {
  const given = present(amounts);
  return given.length > 0 ? sumAmounts(given) : undefined;
}

/** Tax may be given twice: in the invoice's currency, and in that of the seller's accounts. */
export function isInCurrency(amount: Tag | undefined, currency: string | undefined): boolean {
  const own = amount?.attributes?.currencyid?.trim().toUpperCase();
  return !own || !currency || own === currency;
}

export function currencyCodeOf(text: string | undefined): string | undefined {
  return /^[a-z]{3}$/i.exec(text ?? '')?.[0].toUpperCase();
}

/** `2025-03-14` or `20250314`. A time or a zone after it does not move the day. */
export function dayFrom(text: string | undefined): string | undefined {
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)/.exec(text ?? '') ?? [];
  return year ? calendarDay(Number(year), Number(month), Number(day)) : undefined;
}

export function dayAt(tag: Tag | undefined, ...paths: string[]): string | undefined {
  return dayFrom(textAt(tag, ...paths));
}

export function adjustmentOf(
  indicator: string | undefined,
  amount: number | undefined,
  reason: string | undefined,
): Adjustment[] {
  if (!amount) return [];
  return [{ reason, amount: /^(?:true|1)$/i.test(indicator ?? '') ? amount : -amount }];
}

export function attachmentOf(content: Tag | undefined, name?: string): InvoiceAttachment[] {
  const bytes = bytesOfBase64(textOf(content) ?? '');
  if (!bytes?.length) return [];
  return [{ name: fieldLine(name ?? content?.attributes?.filename) ?? 'attachment', bytes }];
}
