import { notice, problem } from '../../../model/notices.ts';
import type { Reader } from '../../reader/reader.ts';
import { leaveOut, type ParsedTransaction, readEntry } from '../statement.ts';
import {
  decimalMarkOf,
  lacksDecimals,
  requirePrintedAmount,
  withPlainSign,
} from '../statement-amounts.ts';
import { dateReader } from '../statement-dates.ts';
import { statementLines } from '../statement-text.ts';
import { transactionRecords } from '../transaction-records.ts';

interface QifEntry {
  line: number;
  /** By their one-letter codes. Splits are not kept: `T` is their total. */
  fields: Map<string, string>;
  section: string;
  account?: string;
}

/** Sections that list something other than transactions. */
const LISTS = /^(?:account|type:(?:cat|class|memorized|security|prices|tag|budget|invitem|templ))/;
const NO_CASH = /^(?:shrs|reinv|stksplit|reminder|grant|vest|expire)/i;
const PAYS = /^(?:buy|cvrshrt|xout|miscexp|margint|withdrw)/i;

/** Quicken's interchange format. It names neither its currency nor its date order. */
export const qifReader: Reader = {
  canRead: (_, text) =>
    /^[ \t]*!(?:type ?:|account\s*$|option:|clear:)/im.test(text.slice(0, 500)) ||
    [/^\^\s*$/m, /^D ?\d/m, /^T[-+]?\d/m].every((line) => line.test(text.slice(0, 500))),

  async *read(file, options) {
    const lines = await statementLines(file);
    const { entries, hasRegister, isOpen } = entriesOf(lines);
    if (!hasRegister && entries.length === 0) throw problem('no_statement', {});
    const readDate = dateReader(
      entries.map(({ fields }) => fields.get('D')),
      { given: options.dateOrder },
    );
    const amountOf = ({ fields }: QifEntry): string | undefined =>
      fields.get('T') || fields.get('U');
    const hints = { decimal: decimalMarkOf(entries.map(amountOf)), currency: options.currency };

    function readTransaction(entry: QifEntry, printed: string | undefined): ParsedTransaction {
      const { fields, section, account } = entry;
      // In an investment account, N is the action, and amounts have no sign.
      const action = section === 'type:invst' ? (fields.get('N') ?? '') : '';
      if (NO_CASH.test(action)) throw problem('moves_no_money', {});
      const date = readDate(fields.get('D'));
      const { value, currency } = requirePrintedAmount(printed, hints);
      const texts = [action, action && fields.get('Y'), fields.get('P'), fields.get('M')];
      return {
        date,
        amount: PAYS.test(action) ? -Math.abs(value) : value,
        texts: texts.some(Boolean) ? texts : [fields.get('L'), fields.get('N')],
        currency,
        account,
      };
    }
    const amounts = entries.map((entry) => amountOf(entry) ?? '');
    const read = entries.map((entry, at) => {
      const printed = amounts[at] ?? '';
      const plain = withPlainSign(printed);
      const first = readEntry(entry.line, () => [readTransaction(entry, printed)]);
      if (plain === printed) return first;
      const corrected = readEntry(entry.line, () => [readTransaction(entry, plain)]);
      return { ...corrected, firstReading: first.firstReading };
    });
    const checks = [notice('balance_absent', {})];
    const last = read.at(-1);
    if (last && isOpen) {
      const endsInAmount = /^[TU]/i.test(lines.at(-1) ?? '');
      const isCut = endsInAmount && lacksDecimals(amounts.at(-1) ?? '', amounts.slice(0, -1));
      if (isCut || last.leftOut) leaveOut(last, notice('statement_cut_short', {}));
      else checks.push(notice('statement_may_be_cut', { line: last.line }));
    }
    yield* transactionRecords({ entries: read, checks }, options);
  },
};

/** `isOpen` says that the last entry lacks the `^` that ends it. */
function entriesOf(lines: string[]): {
  entries: QifEntry[];
  hasRegister: boolean;
  isOpen: boolean;
} {
  const entries: QifEntry[] = [];
  let [section, hasRegister] = ['', false];
  let account: string | undefined;
  let entry: QifEntry | undefined;
  const finish = (): void => {
    if (entry && section === 'account') account = entry.fields.get('N');
    else if (entry && !LISTS.test(section)) entries.push(entry);
    entry = undefined;
  };
  lines.forEach((printed, index) => {
    const text = printed.trim();
    const code = text.charAt(0).toUpperCase();
    if (code === '^') finish();
    else if (code === '!') {
      finish();
      const name = text.slice(1).replace(/\s/g, '').toLowerCase();
      if (/^(?:option|clear):/.test(name)) return;
      // What comes before the first header is a title, unless it has an amount.
      if (!section && !entries.at(-1)?.fields.get('T')?.match(/^-?\d/)) entries.pop();
      section = name;
      hasRegister ||= !LISTS.test(name);
    } else if (/[A-Z]/.test(code)) {
      // A second date means that the `^` between two entries is missing.
      if (code === 'D' && /^.\s?\d/.test(text) && entry?.fields.has('D')) finish();
      entry ??= { line: index + 1, fields: new Map(), section, account };
      if (!entry.fields.has(code)) entry.fields.set(code, text.slice(1).trim());
    }
  });
  const unfinished = entry;
  finish();
  return { entries, hasRegister, isOpen: entries.at(-1) === unfinished };
}
