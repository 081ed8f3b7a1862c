import { calendarDay } from '../../../model/dates.ts';
import { type Notice, notice, Problem, problem } from '../../../model/notices.ts';
import type { Reader, ReadOptions } from '../../reader/reader.ts';
import { parseXmlTree, type Tag, tagsIn, textOf } from '../../xml/xml-tree.ts';
import { type AccountAudit, balanceNotices } from '../proof/balance-notices.ts';
import { correct, type ParsedTransaction, readEntry } from '../statement.ts';
import {
  currencyCode,
  decimalMarkOf,
  type PrintedAmountHints,
  readPrintedAmount,
  requirePrintedAmount,
  withPlainSign,
} from '../statement-amounts.ts';
import { dateReader } from '../statement-dates.ts';
import { statementText } from '../statement-text.ts';
import { BALANCE_ROW, edgeOf, normalizeCell } from '../statement-words.ts';
import { transactionRecords } from '../transaction-records.ts';
import {
  applyCorrections,
  auditEntries,
  convertForeign,
  correctSigns,
  type OfxEntry,
} from './ofx-corrections.ts';

const STATEMENTS = ['stmtrs', 'ccstmtrs', 'invstmtrs', 'loanstmtrs'];
const TRANSFERS = ['intrars', 'interrs'];
const OWN_ACCOUNT = ['bankacctfrom', 'ccacctfrom', 'invacctfrom', 'loanacctfrom'];
const CASH = ['stmttrn', 'loanstmttrn'];
const TRADES = ['debt', 'mf', 'opt', 'other', 'stock'].flatMap((of) => [`buy${of}`, `sell${of}`]);
const INVESTMENTS = [...TRADES, 'income', 'invexpense', 'margininterest', 'retofcap'];
const NO_CASH = ['reinvest', 'transfer', 'split', 'closureopt', 'jrnlsec', 'jrnlfund'];
const PENDING = 'stmttrnp';
const ENTRIES = [...CASH, ...INVESTMENTS, ...NO_CASH, PENDING];
/** The day comes first. The time and zone after it are the bank's, and must not move it. */
const STAMP = /^((?:19|20)\d\d)([01]\d)(\d\d)/;

/** OFX and QFX, as SGML or XML. */
export const ofxReader: Reader = {
  canRead: (_, text) =>
    /^\s*OFXHEADER\s*:|(?:^|>|:\w+)\s*<(?:\w+:)?OFX[\s>]/im.test(text.slice(0, 8192)),

  async *read(file, options) {
    const root = parseXmlTree(await statementText(file), CASH);
    const statements = tagsIn(root, ...STATEMENTS, ...TRANSFERS);
    // Some banks write a bare list of transactions.
    if (statements.length === 0 && tagsIn(root, ...CASH).length > 0) statements.push(root);
    const errors = errorsIn(root);
    const cutShort = notice('statement_cut_short', {});
    if (statements.length === 0) {
      const isCut = root.children.some(({ cut }) => cut);
      throw new Problem(errors[0] ?? (isCut ? cutShort : notice('no_statement', {})));
    }
    const securities = new Map(
      tagsIn(root, 'secinfo').map((info) => [field(info, 'uniqueid'), field(info, 'secname')]),
    );
    const signsTransfers = statements.some(
      (statement) => TRANSFERS.includes(statement.name) && field(statement, 'trnamt')?.[0] === '-',
    );
    const context = { securities, signsTransfers, options };
    const accounts = statements.map((statement) => readAccount(statement, context));
    const entries = accounts.flatMap((account) => account.entries);
    if (entries.length === 0 && errors[0]) throw new Problem(errors[0]);
    const checks = [...balanceNotices(accounts), ...accounts.flatMap((account) => account.checks)];
    // Another account's statement may have followed the last whole one.
    if (root.children.some(({ cut }) => cut) && !statements.some(({ cut }) => cut))
      checks.push(notice('statement_may_be_cut', { line: entries.at(-1)?.line ?? 1 }));
    yield* transactionRecords({ entries, checks }, options);
    for (const skipped of errors) yield { skipped };
    if (statements.some(({ cut }) => cut)) yield { skipped: cutShort };
  },
};

/** At any depth, because an empty SGML element swallows the ones that follow it. */
function field(tag: Tag | undefined, ...names: string[]): string | undefined {
  return names.map((name) => textOf(tagsIn(tag, name)[0])).find(Boolean);
}

function errorsIn(root: Tag): Notice[] {
  const signOn = tagsIn(tagsIn(root, 'sonrs')[0], 'status');
  return tagsIn(root, 'status')
    .filter((status) => field(status, 'severity')?.toUpperCase() === 'ERROR')
    .map((status) => {
      const reason = [field(status, 'code'), field(status, 'message')].filter(Boolean).join(': ');
      return notice(signOn.includes(status) ? 'bank_sign_on_failed' : 'bank_error', { reason });
    });
}

interface FileContext {
  /** Names by id. */
  securities: Map<string | undefined, string | undefined>;
  /** Against the specification, the amounts of transfers carry their own direction. */
  signsTransfers: boolean;
  options: ReadOptions;
}

function readAccount(
  statement: Tag,
  context: FileContext,
): AccountAudit & { entries: OfxEntry[]; checks: Notice[] } {
  const { securities, signsTransfers, options } = context;
  const isTransfer = TRANSFERS.includes(statement.name);
  const entries = isTransfer ? [statement] : tagsIn(statement, ...ENTRIES);
  const account = field(tagsIn(statement, ...OWN_ACCOUNT)[0], 'acctid');
  const currency = currencyCode(field(statement, 'curdef'));
  const amounts = entries.map((entry) => field(entry, 'trnamt', 'total'));
  const decimal = decimalMarkOf(amounts);
  const isUnsigned = !amounts.some((amount) => /[-−(]/.test(amount ?? ''));
  const dates = entries.map((entry) => field(entry, 'dtposted', 'dttrade', 'dtuser', 'dtxferprj'));
  const spelled = dates.filter((date) => !STAMP.test(date ?? ''));
  const readDate = dateReader(spelled, { given: options.dateOrder });
  const listedBalances = new Map<Tag, OfxEntry['balance']>();
  // OFX has no thousands mark, and allows a decimal comma.
  const hintsFor = (printed = ''): PrintedAmountHints => ({
    decimal: decimal ?? (printed.includes(',') ? ',' : '.'),
  });
  const figureOf = (printed = ''): number | undefined =>
    readPrintedAmount(withPlainSign(printed), hintsFor(printed))?.value;

  function readTransaction(entry: Tag, printed?: string, stamp?: string): ParsedTransaction {
    if (entry.cut) throw problem('statement_cut_short', {});
    if (entry.name === PENDING) throw problem('not_booked', { status: 'pending' });
    if (NO_CASH.includes(entry.name)) throw problem('moves_no_money', {});
    const [, year, month, day] = STAMP.exec(stamp ?? '') ?? [];
    const date = calendarDay(Number(year), Number(month), Number(day)) ?? readDate(stamp);
    const { value } = requirePrintedAmount(printed, hintsFor(printed));
    const kind = field(entry, 'trntype') ?? entry.name.toUpperCase();
    // A transfer is seen from the account that it leaves, and some banks sign no debit.
    const leaves = isTransfer ? !signsTransfers : isUnsigned && kind.toUpperCase() === 'DEBIT';
    const security = field(entry, 'uniqueid');
    const texts = [
      field(entry, 'name'),
      field(entry, 'extdname'),
      field(entry, 'memo'),
      security && (securities.get(security) ?? security),
    ];
    // Brazilian banks list the previous and daily balances as transactions.
    const label = normalizeCell(texts.find(Boolean) ?? '');
    if (label.startsWith('saldo') && BALANCE_ROW.test(label)) {
      listedBalances.set(entry, { balance: value, date, edge: edgeOf(label) });
      throw problem('taken_for_balance', {});
    }
    const payee = field(tagsIn(entry, 'bankacctto', 'ccacctto')[0], 'acctid');
    return {
      date,
      amount: leaves ? -value : value,
      texts: texts.some(Boolean)
        ? texts
        : [isTransfer ? 'TRANSFER' : kind, field(entry, 'checknum'), payee],
      // Under ORIGCURRENCY the amount is already converted; under CURRENCY it is not.
      currency: currencyCode(field(tagsIn(entry, 'currency')[0], 'cursym')) ?? currency,
      account,
      vendorId: field(entry, 'fitid', 'srvrtid'),
    };
  }

  const read = entries.map((tag, index) => {
    const amount = amounts[index] ?? '';
    const entry: OfxEntry = {
      ...readEntry(tag.line, () => [readTransaction(tag, amount, dates[index])]),
      ...(!isTransfer && CASH.includes(tag.name) && notesOf(tag)),
      printed: figureOf(amount),
      balance: listedBalances.get(tag),
    };
    if (withPlainSign(amount) !== amount)
      correct(entry, (first) => ({ amount: entry.printed ?? first.amount }));
    // A broker keeps cash in each currency, and converts nothing.
    if (statement.name !== 'invstmtrs') convertForeign(entry, currency);
    return entry;
  });
  const corrections = applyCorrections(read);
  const signs = correctSigns(read, statement.name === 'ccstmtrs');
  const isUnclear = signs.some(({ code }) => code === 'signs_unclear');
  const [ledger] = tagsIn(statement, 'ledgerbal');
  const balance = ledger?.cut ? undefined : figureOf(field(ledger, 'balamt'));
  const closing = ledger && { line: ledger.line, amount: 0, balance, edge: 'closing' as const };
  const audit = auditEntries(read, closing, isUnclear);
  const isSettled =
    isUnclear && audit.holds > 0 && audit.gaps.length + audit.unchecked.length === 0;
  const checks = [...corrections, ...(isSettled ? [] : signs)];
  return { entries: read, checks, audit, account, currency };
}

function notesOf(tag: Tag): Pick<OfxEntry, 'kind' | 'id' | 'corrects' | 'foreign'> {
  const corrected = field(tag, 'correctfitid');
  const action = field(tag, 'correctaction')?.toUpperCase();
  const [other] = tagsIn(tag, 'currency', 'origcurrency');
  const currency = currencyCode(field(other, 'cursym'));
  const rate = Number(field(other, 'currate')?.replace(',', '.'));
  return {
    kind: field(tag, 'trntype')?.toUpperCase(),
    id: field(tag, 'fitid'),
    corrects: corrected && action ? { id: corrected, isDeletion: action === 'DELETE' } : undefined,
    foreign: currency ? { currency, rate, isConverted: other?.name === 'origcurrency' } : undefined,
  };
}
