import { sumAmounts } from '../../model/money.ts';
import { notice, problem } from '../../model/notices.ts';
import type { Reader, ReadOptions } from '../reader/reader.ts';
import { parseXmlTree, type Tag, tagAt, tagsIn, textAt, textOf } from '../xml/xml-tree.ts';
import { currencyCode, readPrintedAmount, requirePrintedAmount } from './statement-amounts.ts';
import { dateReader } from './statement-dates.ts';
import { statementText } from './statement-text.ts';
import {
  type ParsedTransaction,
  type StatementRow,
  transactionRecords,
} from './transaction-records.ts';

const AMOUNT = { decimal: '.' } as const;

/** CAMT.053 statements of any version, and the .052 reports and .054 notices that are built alike. */
export const camtReader: Reader = {
  canRead: (_, text) => /<(?:[\w.-]+:)?BkToCstmr(?:Stmt|AcctRpt|DbtCdtNtfctn)/i.test(text),

  async *read(file, options) {
    const root = parseXmlTree(await statementText(file));
    const statements = tagsIn(root, 'stmt', 'rpt', 'ntfctn');
    const isCut = root.children.some(({ cut }) => cut);
    if (statements.length === 0) throw problem(isCut ? 'statement_cut_short' : 'no_statement', {});
    yield* transactionRecords(
      statements.flatMap((statement) => rowsOf(statement, options)),
      options,
    );
    if (isCut) yield { skipped: notice('statement_cut_short', {}) };
  },
};

function rowsOf(statement: Tag, options: ReadOptions): StatementRow[] {
  const account = textAt(statement, 'acct/id/iban', 'acct/id/othr/id', 'acct/id/prtryacct/id');
  const accountCurrency = textAt(statement, 'acct/ccy');
  const entries = tagsIn(statement, 'ntry');
  const dates = entries.map((entry) =>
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

    const shares = sharesOf(entry, details, amount);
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

  return entries.map((entry, index) => ({
    line: entry.line,
    read: () => parsed(entry, dates[index]),
  }));
}

/** The indicator of a reversal is already that of the money coming back, and is not turned. */
function directionOf(tag: Tag, otherwise?: Tag): number {
  const indicator = (textAt(tag, 'cdtdbtind') ?? textAt(otherwise, 'cdtdbtind'))?.toUpperCase();
  if (indicator !== 'DBIT' && indicator !== 'CRDT') throw problem('direction_unclear', {});
  return indicator === 'DBIT' ? -1 : 1;
}

/** The amounts of a batch's payments, if they add up to what the bank booked. */
function sharesOf(entry: Tag, details: Tag[], total: number): number[] | undefined {
  if (details.length < 2) return undefined;
  return ['amt', 'amtdtls/txamt/amt', 'amtdtls/instdamt/amt']
    .map((path) =>
      details.map((detail) => {
        const size = readPrintedAmount(textAt(detail, path) ?? '', AMOUNT)?.value ?? Number.NaN;
        return directionOf(detail, entry) * size;
      }),
    )
    .find((shares) => sumAmounts(shares) === sumAmounts([total]));
}

function describe(entry: Tag, detail: Tag | undefined, amount: number): ParsedTransaction['texts'] {
  // A reversal keeps the parties of the payment that it undoes.
  const isReversal = /^(?:true|1)$/i.test(textAt(entry, 'rvslind') ?? '');
  const [other, own] = amount < 0 !== isReversal ? ['cdtr', 'dbtr'] : ['dbtr', 'cdtr'];
  const nameOf = (party: string): string | undefined =>
    textAt(tagAt(detail, 'rltdpties'), `${party}/nm`, `${party}/pty/nm`, `ultmt${party}/nm`);
  const remittance = tagAt(detail, 'rmtinf');
  const free = tagsIn(remittance, 'ustrd');
  const purpose = (free.length > 0 ? free : tagsIn(remittance, 'ref', 'addtlrmtinf')).map(textOf);
  const note = textAt(detail, 'addtltxinf') ?? textAt(entry, 'addtlntryinf');
  const texts = [nameOf(other), ...(purpose.some(Boolean) ? purpose : [note])];
  return texts.some(Boolean) ? texts : [nameOf(own) ?? textAt(entry, 'bktxcd/prtry/cd')];
}
