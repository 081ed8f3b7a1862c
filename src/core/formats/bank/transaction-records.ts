import { MAX_LINE } from '../../model/data-maps.ts';
import type { JsonObject } from '../../model/json.ts';
import { type Notice, notice } from '../../model/notices.ts';
import { clip, fold, squeeze } from '../../model/text.ts';
import type { ReadItem, ReadOptions } from '../reader/reader.ts';
import { type ParsedTransaction, type Statement, turnSigns } from './statement.ts';

const NO_ID = /^(?:0*|-+|none|null|n\/?a|nonref|not ?provided)$/i;

/** Turns all the entries of one file into `transaction` records, and bad ones into reports. */
export function* transactionRecords(
  { entries, checks }: Statement,
  options: ReadOptions,
): Generator<ReadItem> {
  const keyOf = keyMaker(options);
  // These come first, so that a row that only a later release can read takes no held key.
  const firstKeys = entries.map(({ firstReading }) => firstReading.map(keyOf));
  if (options.turnSigns) turnSigns(entries);
  const last = entries.findLast(({ payments }) => payments.length > 0);
  for (const [index, entry] of entries.entries()) {
    const { line, payments, leftOut } = entry;
    const keys = firstKeys[index] ?? [];
    if (leftOut) {
      const formerKeys = keys.length > 0 && { formerKeys: keys };
      yield { skipped: notice('row_skipped', { line }, leftOut), ...formerKeys };
    }
    for (const [at, payment] of payments.entries()) {
      const key = keys[at] ?? keyOf(payment);
      const isLast = entry === last && at === payments.length - 1;
      yield {
        records: [{ type: 'transaction', key, body: bodyOf(payment, options) }],
        ...(isLast && { checks: openChecks(checks, options) }),
      };
    }
  }
  if (last) return;
  for (const skipped of checks) if (skipped.code === 'balance_missed') yield { skipped };
}

/** Each check once, and no question that the person has answered. */
function openChecks(checks: Notice[], options: ReadOptions): Notice[] {
  const distinct = new Map(checks.map((check) => [JSON.stringify(check), check]));
  const isAnswered = options.turnSigns !== undefined;
  return [...distinct.values()].filter(
    ({ code }) => !isAnswered || (code !== 'signs_unclear' && code !== 'signs_turned'),
  );
}

function namesOf(
  payment: ParsedTransaction,
  options: ReadOptions,
): { account: string; vendorId: string } {
  const id = cleanText(payment.vendorId);
  return {
    account: cleanText(payment.account) || cleanText(options.account),
    vendorId: NO_ID.test(id) ? '' : id,
  };
}

function keyMaker(options: ReadOptions): (payment: ParsedTransaction) => string {
  const seen = new Map<string, number>();
  return (payment) => {
    const { account, vendorId } = namesOf(payment, options);
    // Banks reuse ids, so the day and amount are always part of the key.
    const identity = JSON.stringify([
      keyWords(account).join(''),
      payment.date,
      payment.amount,
      payment.currency ?? '',
      vendorId ? ['id', vendorId.toUpperCase()] : keyWords(labelOf(payment.texts)).sort().join(' '),
    ]);
    // The second of two equal coffees is the second in every statement that covers its day.
    const occurrence = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, occurrence);
    return `${identity}#${occurrence}`;
  };
}

function bodyOf(payment: ParsedTransaction, options: ReadOptions): JsonObject {
  const { date, amount, texts, fee, original } = payment;
  const { account, vendorId } = namesOf(payment, options);
  const currency = payment.currency ?? options.currency ?? null;
  const isForeign =
    original?.amount &&
    original.currency !== currency &&
    (currency !== null || Math.abs(original.amount) !== Math.abs(amount));
  return {
    date,
    label: labelOf(texts),
    amount: amount || 0,
    currency,
    ...(account && { account }),
    ...(vendorId && { vendorId }),
    ...(fee && fee > 0 ? { fee } : {}),
    ...(isForeign
      ? {
          originalAmount: Math.abs(original.amount) * (amount < 0 ? -1 : 1),
          originalCurrency: original.currency,
        }
      : {}),
  };
}

function cleanText(text = ''): string {
  return clip(squeeze(text.replace(/\p{Cc}/gu, ' ')).normalize(), MAX_LINE);
}

/** Banks repeat the name in the memo, or cut one text to fit the other field. */
function labelOf(texts: ParsedTransaction['texts']): string {
  let kept: string[] = [];
  let length = 0;
  for (const text of texts.map((part) => cleanText(part))) {
    if (length > MAX_LINE) break;
    const folded = fold(text);
    if (kept.some((other) => fold(other).includes(folded))) continue;
    kept = [...kept.filter((other) => !folded.includes(fold(other))), text];
    length += text.length;
  }
  return clip(kept.join(' '), MAX_LINE);
}

/** A text's words without case, punctuation or accented letters, which code pages mangle. */
function keyWords(text: string): string[] {
  return text
    .toUpperCase()
    .replace(/[\u00a1-\u024f\u1e00-\u1eff]/g, '')
    .normalize('NFKC')
    .replace(/[^\p{L}\p{N} ]/gu, '')
    .split(' ')
    .filter(Boolean);
}
