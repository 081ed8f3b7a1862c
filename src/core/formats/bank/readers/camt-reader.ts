import { groupBy } from '../../../model/arrays.ts';
import { sumAmounts } from '../../../model/money.ts';
import { type Notice, notice, problem } from '../../../model/notices.ts';
import type { Reader, ReadOptions } from '../../reader/reader.ts';
import { parseXmlTree, type Tag, tagAt, tagsAt, tagsIn, textAt } from '../../xml/xml-tree.ts';
import { auditPeriods, type Period, type StatedBalance } from '../proof/periods.ts';
import { leaveOut, type ParsedTransaction, readEntry, type StatementEntry } from '../statement.ts';
import { currencyCode, requirePrintedAmount } from '../statement-amounts.ts';
import { dateReader } from '../statement-dates.ts';
import { statementText } from '../statement-text.ts';
import { transactionRecords } from '../transaction-records.ts';
import {
  AMOUNT,
  chargesOf,
  describe,
  isReversal,
  originalOf,
  SHARE_PATHS,
  sizeAt,
  ultimateParty,
} from './camt-details.ts';

interface CamtEntry extends StatementEntry {
  tag: Tag;
  /** The kind of message that it is in. */
  message: string;
}

/** CAMT.053 statements of any version, and the .052 reports and .054 notices that are built alike. */
export const camtReader: Reader = {
  canRead: (_, text) => /<(?:[\w.-]+:)?BkToCstmr(?:Stmt|AcctRpt|DbtCdtNtfctn)/i.test(text),

  async *read(file, options) {
    const root = parseXmlTree(await statementText(file));
    const statements = tagsIn(root, 'stmt', 'rpt', 'ntfctn');
    const isCut = root.children.some(({ cut }) => cut);
    if (statements.length === 0) throw problem(isCut ? 'statement_cut_short' : 'no_statement', {});
    const periods = statements.map((statement) => periodOf(statement, options));
    const entries = periods.flatMap((period) => period.entries);
    const repeats = repeatsIn(entries);
    const checks = auditPeriods(
      periods.map((period) =>
        period.closing
          ? period
          : { ...period, entries: period.entries.filter((entry) => !repeats.has(entry)) },
      ),
    );
    for (const entry of entries) addDetails(entry);
    for (const same of new Set(repeats.values())) keepFullest(same);
    yield* transactionRecords({ entries, checks: [...checks, ...batchNotices(entries)] }, options);
    if (isCut) yield { skipped: notice('statement_cut_short', {}) };
  },
};

function periodOf(statement: Tag, options: ReadOptions): Period & { entries: CamtEntry[] } {
  const account = textAt(statement, 'acct/id/iban', 'acct/id/othr/id', 'acct/id/prtryacct/id');
  const accountCurrency = textAt(statement, 'acct/ccy');
  const tags = tagsIn(statement, 'ntry');
  const dates = tags.map((entry) =>
    textAt(entry, 'bookgdt/dt', 'bookgdt/dttm', 'valdt/dt', 'valdt/dttm'),
  );
  const readDate = dateReader(dates, { given: options.dateOrder });

  function parsed(entry: Tag, printedDate: string | undefined): ParsedTransaction[] {
    if (entry.cut) throw problem('statement_cut_short', {});
    const status = textAt(entry, 'sts', 'sts/cd') ?? '';
    if (/^(?:pdng|info|futr)$/i.test(status)) throw problem('not_booked', { status });
    const date = readDate(printedDate);
    const amount =
      directionOf(entry) * Math.abs(requirePrintedAmount(textAt(entry, 'amt'), AMOUNT).value);
    const currency = currencyCode(tagAt(entry, 'amt')?.attributes?.ccy ?? accountCurrency);
    const vendorId = textAt(entry, 'acctsvcrref');
    const details = tagsIn(entry, 'txdtls');
    const shared = { date, currency, account };

    const shares = sharesOf(entry, details).find(
      (parts) => sumAmounts(parts) === sumAmounts([amount]),
    );
    if (shares) {
      return shares.map((share, index) => ({
        ...shared,
        amount: share,
        texts: describe(entry, details[index], share),
        vendorId: textAt(details[index], 'refs/acctsvcrref') ?? vendorId,
      }));
    }
    const only = details.length === 1 ? details[0] : undefined;
    const texts = describe(
      entry,
      only ?? (textAt(entry, 'addtlntryinf') ? undefined : details[0]),
      amount,
    );
    return [{ ...shared, amount, texts, vendorId: vendorId ?? textAt(only, 'refs/acctsvcrref') }];
  }

  const entries = tags.map((tag, index) => ({
    ...readEntry(tag.line, () => parsed(tag, dates[index])),
    tag,
    message: statement.name,
  }));
  const reversals = new Set<StatementEntry>(entries.filter(({ tag }) => isReversal(tag)));
  return {
    account,
    currency: currencyCode(accountCurrency ?? tagAt(statement, 'bal/amt')?.attributes?.ccy),
    opening: balancesOf(statement, 'OPBD', 'PRCD')[0] ?? interimBalances(statement)[0],
    closing: balancesOf(statement, 'CLBD')[0] ?? interimBalances(statement).at(-1),
    entries,
    mayTurn: (entry) => reversals.has(entry),
  };
}

function balancesOf(statement: Tag, ...codes: string[]): StatedBalance[] {
  return tagsAt(statement, 'bal').flatMap((tag) => {
    const size = sizeAt(tag, 'amt');
    const code = textAt(tag, 'tp/cdorprtry/cd', 'tp/cd')?.toUpperCase() ?? '';
    if (size === undefined || tag.cut || !codes.includes(code)) return [];
    const balance = textAt(tag, 'cdtdbtind')?.toUpperCase() === 'DBIT' ? -Math.abs(size) : size;
    return { line: tag.line, balance, date: textAt(tag, 'dt/dt', 'dt/dttm') };
  });
}

/** The pages of a long statement begin and end with these. One alone could be either. */
function interimBalances(statement: Tag): StatedBalance[] {
  const interim = balancesOf(statement, 'ITBD');
  const hasOtherEnd = balancesOf(statement, 'OPBD', 'PRCD', 'CLBD').length > 0;
  return interim.length > 1 || hasOtherEnd ? interim : [];
}

/** The indicator of a reversal is that of the money coming back, unless the balances deny it. */
function directionOf(tag: Tag, otherwise?: Tag): number {
  const indicator = (textAt(tag, 'cdtdbtind') ?? textAt(otherwise, 'cdtdbtind'))?.toUpperCase();
  if (indicator !== 'DBIT' && indicator !== 'CRDT') throw problem('direction_unclear', {});
  return indicator === 'DBIT' ? -1 : 1;
}

/** The amounts of a batch's payments, by each of the places where banks put them. */
function sharesOf(entry: Tag, details: Tag[]): number[][] {
  if (details.length < 2) return [];
  return SHARE_PATHS.map((path) =>
    details.map((detail) => directionOf(detail, entry) * (sizeAt(detail, path) ?? Number.NaN)),
  );
}

/** Splits a batch that adds up with its charges, and names each payment's parties and amounts. */
function addDetails(entry: CamtEntry): void {
  const { tag, payments } = entry;
  const [whole] = payments;
  if (!whole) return;
  const details = tagsIn(tag, 'txdtls');
  const textsOf = (detail: Tag | undefined, amount: number): ParsedTransaction['texts'] => [
    ultimateParty(tag, detail, amount),
    ...describe(tag, detail, amount),
  ];
  const parts = payments.length < details.length ? splitWithCharges(tag, details, whole) : payments;
  if (!parts) {
    const parties = details.flatMap((detail) => textsOf(detail, whole.amount).slice(0, 2));
    entry.payments = [{ ...whole, texts: [...whole.texts, ...parties] }];
    return;
  }
  entry.payments = parts.map((payment, at) => {
    const detail = details[at];
    const tags = parts.length === 1 ? [detail, tag] : [detail];
    if (!detail && at > 0) return payment;
    const charges = tags.map(chargesOf).find(Boolean) ?? 0;
    // A charge may be booked apart. It is in the amount if it makes up the difference.
    const isIncluded = tags.some((each) =>
      SHARE_PATHS.some(
        (path) => sizeAt(each, path) === Math.abs(sumAmounts([payment.amount, charges])),
      ),
    );
    return {
      ...payment,
      texts: textsOf(detail, payment.amount),
      original: originalOf(tags, payment.currency),
      fee: isIncluded ? charges : undefined,
    };
  });
}

function splitWithCharges(
  tag: Tag,
  details: Tag[],
  whole: ParsedTransaction,
): ParsedTransaction[] | undefined {
  const own = details.map(chargesOf);
  // A charge on the batch as a whole belongs to none of its payments, and is one of its own.
  const common = own.some(Boolean) ? 0 : chargesOf(tag);
  const shares = sharesOf(tag, details)
    .map((parts) => parts.map((share, at) => sumAmounts([share, -(own[at] ?? 0)])))
    .find((parts) => sumAmounts([...parts, -common]) === whole.amount);
  const charge = { ...whole, amount: -common, fee: common, texts: describe(tag, undefined, -1) };
  return shares
    ?.map(
      (amount, at): ParsedTransaction => ({
        ...whole,
        amount,
        vendorId: textAt(details[at], 'refs/acctsvcrref') ?? whole.vendorId,
      }),
    )
    .concat(common ? [charge] : []);
}

/** The entries that a file has in two kinds of message, each with all those of its booking. */
function repeatsIn(entries: CamtEntry[]): Map<StatementEntry, CamtEntry[]> {
  const referenced = entries.filter(
    ({ tag, payments }) => payments[0] && textAt(tag, 'acctsvcrref'),
  );
  const bookings = groupBy(referenced, ({ tag, payments }) =>
    JSON.stringify([
      textAt(tag, 'acctsvcrref'),
      payments[0]?.account,
      payments[0]?.date,
      sumAmounts(payments.map(({ amount }) => amount)),
    ]),
  );
  return new Map(
    bookings
      .filter(
        (same) =>
          same.length > 1 && new Set(same.map(({ message }) => message)).size === same.length,
      )
      .flatMap((same) => same.map((entry) => [entry, same] as const)),
  );
}

function keepFullest(same: CamtEntry[]): void {
  const detailCount = ({ tag }: CamtEntry): number => tagsIn(tag, 'txdtls').length;
  const [kept, ...others] = same.toSorted((a, b) => detailCount(b) - detailCount(a));
  for (const entry of others) leaveOut(entry, notice('repeats_another', { line: kept?.line ?? 0 }));
}

/** A statement may give only the sum of a batch, and leave its payments to a CAMT.054. */
function batchNotices(entries: CamtEntry[]): Notice[] {
  return entries.flatMap(({ tag, line, payments }) => {
    const count = Number(textAt(tag, 'ntrydtls/btch/nboftxs'));
    return count > 1 && payments.length === 1 ? notice('batch_not_itemised', { line, count }) : [];
  });
}
