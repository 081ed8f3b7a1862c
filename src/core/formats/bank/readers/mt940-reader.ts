import { calendarDay, DAY_MS, fullYear } from '../../../model/dates.ts';
import { notice, problem } from '../../../model/notices.ts';
import type { Reader } from '../../reader/reader.ts';
import { auditPeriods, type Period } from '../proof/periods.ts';
import { type ParsedTransaction, readEntry, type StatementEntry } from '../statement.ts';
import { currencyCode } from '../statement-amounts.ts';
import { statementLines } from '../statement-text.ts';
import { transactionRecords } from '../transaction-records.ts';
import { describeMt940 } from './mt940-details.ts';

interface Field {
  tag: string;
  line: number;
  lines: string[];
}

const BALANCE = /^([CD]) ?(\d{6}) ?([A-Z]{3}) ?(\d+(?:[.,]\d*)?)/i;
/** Value date, booking day, direction, a letter of the currency, amount, kind and references. */
const ENTRY =
  /^(\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)| {4})?([RE]?)([CD])[A-Z]? ?(\d+(?:[.,]\d*)?)(.*)$/i;

/** SWIFT's statement, MT940, and its interim report, MT942. */
export const mt940Reader: Reader = {
  canRead: (_, text) =>
    [/(?:^|\{4:)\s*:20:/m, /^\s*:25P?:/m].every((tag) =>
      tag.test(text.slice(0, 4096).replace(/@@/g, '\n')),
    ),

  async *read(file, options) {
    const messages = messagesOf(await statementLines(file));
    const periods = messages.map(periodOf);
    const entries = periods.flatMap((period) => period.entries);
    const isCut = messages.some((fields) => !isWhole(fields));
    if (isCut && entries.length === 0) throw problem('statement_cut_short', {});
    yield* transactionRecords({ entries, checks: auditPeriods(periods) }, options);
    if (isCut) yield { skipped: notice('statement_cut_short', {}) };
  },
};

function messagesOf(lines: string[]): Field[][] {
  const messages: Field[][] = [];
  let field: Field | undefined;
  for (const [index, printed] of lines.entries()) {
    // Old German files have @@ for a line end.
    for (const text of printed.replace(/^.*\{4:|\p{Cc}/gu, '').split('@@')) {
      const [, tag, rest = ''] = /^\s*:(\d\d[A-Z]?|NS):(.*)/.exec(text) ?? [];
      if (tag === '20') messages.push([]);
      if (tag) {
        field = { tag, line: index + 1, lines: [rest] };
        messages.at(-1)?.push(field);
      } else if (/^-(?:\}.*|XXX)?\s*$/.test(text)) field = undefined;
      else if (text.trim()) field?.lines.push(text);
    }
  }
  return messages;
}

/** A statement ends with its closing balance. An interim report has none, and a floor limit. */
function isWhole(fields: Field[]): boolean {
  return fields.some(
    ({ tag, lines: [text = ''] }) => tag === '34F' || (tag.startsWith('62') && BALANCE.test(text)),
  );
}

function periodOf(fields: Field[]): Period {
  const first = (start: string): Field | undefined =>
    fields.find(({ tag }) => tag.startsWith(start));
  const [opening, closing] = ['60', '62'].map((tag) => {
    const field = first(tag);
    const [, mark = '', date, code, figure] = BALANCE.exec(field?.lines[0] ?? '') ?? [];
    if (!field || !figure) return undefined;
    const balance = sizeOf(figure) * (mark.toUpperCase() === 'D' ? -1 : 1);
    return { line: field.line, balance, date, code };
  });
  const currency = currencyCode((opening ?? closing)?.code ?? first('34F')?.lines[0]?.slice(0, 3));
  // Some banks add the currency to the account's number.
  const account = first('25')
    ?.lines[0]?.trim()
    .replace(new RegExp(` ?${currency}$`), '');
  const reversals = new Set<StatementEntry>();
  const cutOff = isWhole(fields) ? undefined : fields.findLast(({ tag }) => /^6[12]/.test(tag));

  const entries = fields.flatMap((field, at) => {
    if (field.tag !== '61') return [];
    let end = at + 1;
    while (/^(?:86|NS)$/.test(fields[end]?.tag ?? '')) end++;
    const details = fields.slice(at + 1, end).filter(({ tag }) => tag === '86');
    const entry = readEntry(field.line, () => {
      // Its amount or its text may be only a part, and would give another key than the whole.
      if (field === cutOff) throw problem('statement_cut_short', {});
      return [{ ...readLine(field, details), account, currency }];
    });
    if (ENTRY.exec(field.lines[0] ?? '')?.[6]) reversals.add(entry);
    return entry;
  });
  return { account, currency, opening, closing, entries, mayTurn: (entry) => reversals.has(entry) };
}

function sizeOf(figure: string): number {
  return Number(figure.replace(',', '.'));
}

function readLine({ lines: [text = '', ...more] }: Field, details: Field[]): ParsedTransaction {
  const [
    ,
    year = '',
    month,
    day,
    bookedMonth,
    bookedDay,
    prefix = '',
    mark = '',
    figure,
    rest = '',
  ] = ENTRY.exec(text.trim()) ?? [];
  if (!figure) throw problem('bad_amount', { text });
  if (prefix.toUpperCase() === 'E') throw problem('not_booked', { status: 'pending' });
  // The booking day has no year, and lies on either side of the value date, which may be 30 February.
  const valued = Date.UTC(fullYear(year), Number(month) - 1, Number(day));
  const date = [0, -1, 1]
    .map((shift) =>
      calendarDay(fullYear(year) + shift, Number(bookedMonth ?? month), Number(bookedDay ?? day)),
    )
    .find((booked) => booked && Math.abs(Date.parse(booked) - valued) <= 183 * DAY_MS);
  if (!date) throw problem('bad_date', { text: text.slice(0, 10) });
  // RC takes a credit back, and RD a debit.
  const isOut = (mark.toUpperCase() === 'D') === (prefix === '');
  const lines = details.flatMap((field) => field.lines);
  const [, code, foreign] =
    /\/OCMT\/([A-Z]{3})(\d+(?:,\d*)?)/.exec([...more, ...lines].join('')) ?? [];
  const currency = currencyCode(code);
  const texts = describeMt940(lines);
  const reference = rest.slice(4).replace(/NONREF|\/\//g, ' ');
  return {
    date,
    amount: sizeOf(figure) * (isOut ? -1 : 1),
    // The references are often counted anew in each download, so they are no id.
    texts: texts.some(Boolean) ? texts : [...more, reference.trim() || rest.slice(0, 4)],
    original: foreign && currency ? { amount: sizeOf(foreign), currency } : undefined,
  };
}
