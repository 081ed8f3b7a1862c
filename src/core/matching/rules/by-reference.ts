import { addTo, groupBy } from '../../model/arrays.ts';
import {
  isDistinctive,
  quotationOf,
  type Reference,
  referenceKey,
} from '../evidence/references.ts';
import { isRefused, type Payment } from '../model/facts.ts';
import type { Evidence, MatchDoubt } from '../model/match.ts';
import { type AmountFit, distanceOf, fitOf, isWithin, worthOf } from './fit.ts';
import { type Due, type Ledger, nameEvidence } from './ledger.ts';

/** A payment's label has one of a bill's references. */
interface Quote {
  due: Due;
  payment: Payment;
  reference: Reference;
  /** The vendor's name is there too. */
  isNamed: boolean;
  /** All of it is there, and it is too long for chance. */
  isPlain: boolean;
}

/** A deposit may be paid this many days before its invoice. */
const MAX_DAYS_EARLY = 120;
/** No order has more invoices than this. */
const MAX_SHARING = 12;
/** Longer numbers are not shared by two vendors. */
const UNIQUE_LENGTH = 10;

/** Matches the payments that quote a bill's number, its order's or its payment reference. */
export function matchByReference(ledger: Ledger, dues: Due[]): void {
  const quotes = quotesOf(ledger, dues);
  for (const some of groupBy(quotes, ({ payment }) => payment)) matchSeveralBills(ledger, some);
  const isOpen = (quote: Quote): boolean => isSameWay(quote) && ledger.isOpen(quote.payment);
  const single = groupBy(quotes.filter(isOpen), ({ payment }) => payment).flatMap((some) => {
    const fitting = some.filter((quote) => hasExact(fitsOf(quote)));
    const left = fitting.length > 0 ? fitting : some;
    if (left.length === 1) return left;
    for (const quote of left)
      suggest(ledger, quote, fitting.length > 0 ? 'rivals' : 'amount_differs');
    return [];
  });
  for (const some of groupBy(single, ({ due }) => due)) matchOneBill(ledger, some);
}

/** The sums that one reference is on. */
interface Bearers {
  reference: Reference;
  dues: Due[];
}

function quotesOf(ledger: Ledger, dues: Due[]): Quote[] {
  const borne = dues.flatMap((due) => due.bill.references.map((reference) => ({ due, reference })));
  const index = new Map<string, Bearers[]>();
  for (const some of groupBy(borne, ({ due, reference }) => `${signOf(due)} ${reference.text}`)) {
    const { reference } = some[0] as (typeof some)[number];
    addTo(index, referenceKey(reference), {
      reference,
      dues: [...new Set(some.map(({ due }) => due))],
    });
  }

  return ledger.openPayments().flatMap((payment) => {
    const found = payment.keys.flatMap((key) => index.get(key) ?? []);
    const quoted = found.map((bearers) => ({
      ...bearers,
      quotes: quotesIn(ledger, payment, bearers),
    }));
    // A reference of one bill alone says more than an order's, which several may share.
    const own = quoted.filter((it) => it.dues.length === 1).flatMap(({ quotes }) => quotes);
    const shared = quoted
      .filter((it) => it.reference.kind === 'order')
      .flatMap(({ quotes }) => quotes);
    const telling = own.some(isSameWay) ? own : shared;
    return onePerDue([...telling.filter(({ isPlain }) => isPlain), ...telling]);
  });
}

function quotesIn(ledger: Ledger, payment: Payment, { reference, dues }: Bearers): Quote[] {
  const quotation = quotationOf(reference, ledger.piecesOf(payment));
  const isPlain = quotation === 'whole' && isDistinctive(reference);
  const [first] = dues;
  // A customer's number tells no bill from another, but is as good as the vendor's name.
  if (first && isPlain && dues.length > 1 && reference.kind === 'payment')
    ledger.setNamed(first.bill, payment);
  if (!quotation || dues.length > MAX_SHARING) return [];
  return dues.flatMap((due) => {
    const naming = ledger.naming(due.bill, payment);
    if (isRefused(due.bill, payment) || (!isPlain && !naming)) return [];
    if (!isWithin(due.bill, payment, MAX_DAYS_EARLY, Number.POSITIVE_INFINITY)) return [];
    return { due, payment, reference, isPlain, isNamed: nameEvidence(naming).length > 0 };
  });
}

function signOf({ amounts: [amount = 0] }: Due): number {
  return Math.sign(amount);
}

function isSameWay({ due, payment }: Quote): boolean {
  return signOf(due) * payment.amount > 0;
}

function onePerDue(quotes: Quote[]): Quote[] {
  return groupBy(quotes, ({ due }) => due).map(([first]) => first as Quote);
}

function fitsOf({ due, payment }: Quote): AmountFit[] {
  return due.amounts.map((amount) => fitOf(amount, due.bill, payment));
}

function hasExact(fits: AmountFit[]): boolean {
  return fits.includes('exact') || fits.includes('original');
}

function evidenceOf(ledger: Ledger, quote: Quote): Evidence[] {
  const fits = fitsOf(quote);
  return [
    'reference',
    ...nameEvidence(ledger.naming(quote.due.bill, quote.payment)),
    ...(fits.includes('exact') ? (['amount'] as const) : []),
    ...(fits.includes('original') ? (['foreign_amount'] as const) : []),
  ];
}

function suggest(ledger: Ledger, quote: Quote, doubt: MatchDoubt): void {
  // A short number beside another amount is chance.
  if (fitsOf(quote).every((fit) => fit === 'never')) return;
  if (!hasExact(fitsOf(quote)) && !(quote.isPlain && (quote.isNamed || isUnique(quote)))) return;
  ledger.add([quote.due], [quote.payment], {
    evidence: evidenceOf(ledger, quote),
    doubts: [doubt],
  });
}

function isUnique({ isPlain, reference }: Quote): boolean {
  return isPlain && reference.text.length >= UNIQUE_LENGTH;
}

/** A credit note that is quoted too may have been set off against the bills. */
function matchSeveralBills(ledger: Ledger, quotes: Quote[]): void {
  const open = quotes.filter(({ due }) => due.amounts.length > 0);
  for (const some of [open.filter(isSameWay), open]) {
    const [first] = some;
    if (!first || some.length < 2) continue;
    const {
      payment,
      due: { bill },
    } = first;
    const dues = some.map(({ due }) => due);
    const sum = dues.reduce((total, { amounts }) => total + (amounts.at(-1) ?? 0), 0);
    const isOneCurrency = dues.every((due) => due.bill.currency === bill.currency);
    if (
      !isOneCurrency ||
      new Set(dues.map((due) => due.bill)).size < dues.length ||
      !hasExact([fitOf(sum, bill, payment)])
    )
      continue;
    const names = nameEvidence(ledger.naming(bill, payment));
    ledger.add(dues, [payment], { evidence: ['reference', ...names, 'several_bills'], doubts: [] });
    return;
  }
}

/** `quotes` are in order of day. */
function matchOneBill(ledger: Ledger, quotes: Quote[]): void {
  const { due } = quotes[0] as Quote;
  const distance = ({ payment }: Quote): number => distanceOf(due.bill, payment);
  const exact = quotes
    .filter((quote) => hasExact(fitsOf(quote)))
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || distance(a) - distance(b));
  const [nearest] = exact;
  // What every month's debit quotes is a contract's number, so the dates must decide.
  if (exact.length > 1 && exact.every(({ reference }) => reference.kind !== 'number')) {
    for (const { payment, isPlain } of exact) if (isPlain) ledger.setNamed(due.bill, payment);
    return;
  }
  if (nearest) {
    const isSure = nearest.isPlain || nearest.isNamed || nearest.reference.text.length > 3;
    const evidence = evidenceOf(ledger, nearest);
    ledger.add([due], [nearest.payment], { evidence, doubts: isSure ? [] : ['name_similar'] });
    if (!isSure) return;
  }

  const others = quotes.filter((quote) => quote !== nearest);
  const worths = others.map(({ payment }) => worthOf(payment, due.bill) ?? Number.NaN);
  const sum = worths.reduce((total, worth) => total + worth, 0);
  if (
    others.length > 0 &&
    due.amounts.includes(sum) &&
    others.every((it) => it.isPlain || it.isNamed)
  ) {
    const evidence = [...evidenceOf(ledger, others[0] as Quote), 'instalments' as const];
    ledger.add(
      [due],
      others.map(({ payment }) => payment),
      { evidence, doubts: [] },
    );
    return;
  }
  for (const quote of others)
    matchOtherAmount(ledger, quote, sum / (due.amounts[0] ?? 1), others.length);
}

/** `share` is the part of the bill that all `count` payments which quote it come to. */
function matchOtherAmount(ledger: Ledger, quote: Quote, share: number, count: number): void {
  const { due, payment, isPlain, isNamed, reference } = quote;
  const fits = fitsOf(quote);
  const isBillsOwn = isPlain && reference.kind === 'number';
  const isNear = count === 1 && (fits.includes('close') || fits.includes('converted'));
  const isSure =
    (isNear &&
      isPlain &&
      (isNamed || isUnique(quote)) &&
      (isBillsOwn || distanceOf(due.bill, payment) < 20)) ||
    (isBillsOwn && isNamed && share < 1 && fits.length > 0 && !fits.includes('never'));
  if (isSure) ledger.add([due], [payment], { evidence: evidenceOf(ledger, quote), doubts: [] });
  else suggest(ledger, quote, fits.includes('roughly') ? 'rate_unknown' : 'amount_differs');
}
