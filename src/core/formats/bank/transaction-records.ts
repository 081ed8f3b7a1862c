import { MAX_LINE } from '../../model/data-maps.ts';
import { type Notice, notice, Problem } from '../../model/notices.ts';
import { clip, fold, squeeze } from '../../model/text.ts';
import type { ReadItem, ReadOptions } from '../reader/reader.ts';

/** One movement of money, as any format of statement tells it. */
export interface ParsedTransaction {
  date: string;
  amount: number;
  /** The texts that describe it, the other party's name first. */
  texts: (string | undefined)[];
  currency?: string;
  account?: string;
  vendorId?: string;
}

/** A part of a statement. `read` throws a `Problem` if that part alone is bad. */
export interface StatementRow {
  line: number;
  read(): ParsedTransaction[];
}

const NO_ID = /^(?:0*|-+|none|null|n\/?a|nonref|not ?provided)$/i;

/** Turns all the rows of one file into `transaction` records, and bad rows into reports. */
export function* transactionRecords(
  rows: Iterable<StatementRow>,
  options: ReadOptions,
): Generator<ReadItem> {
  const seen = new Map<string, number>();
  for (const { line, read } of rows) {
    let parsed: ParsedTransaction[];
    try {
      parsed = read();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      yield skippedRow(line, error.notice);
      continue;
    }
    for (const { date, amount, texts, ...stated } of parsed) {
      const label = labelOf(texts);
      const account = cleanText(stated.account) || cleanText(options.account);
      const id = cleanText(stated.vendorId);
      const vendorId = NO_ID.test(id) ? '' : id;
      // Banks reuse ids, so the day and amount are always part of the key.
      const identity = JSON.stringify([
        keyWords(account).join(''),
        date,
        amount,
        stated.currency ?? '',
        vendorId ? ['id', vendorId.toUpperCase()] : keyWords(label).sort().join(' '),
      ]);
      // The second of two equal coffees is the second in every statement that covers its day.
      const occurrence = (seen.get(identity) ?? 0) + 1;
      seen.set(identity, occurrence);
      const body = {
        date,
        label,
        amount: amount || 0,
        currency: stated.currency ?? options.currency ?? null,
        ...(account && { account }),
        ...(vendorId && { vendorId }),
      };
      yield { records: [{ type: 'transaction', key: `${identity}#${occurrence}`, body }] };
    }
  }
}

function skippedRow(line: number, cause: Notice): ReadItem {
  return { skipped: notice('row_skipped', { line }, cause) };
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
