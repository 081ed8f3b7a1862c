import {
  type Body,
  type Fields,
  fieldLine,
  fieldsOf,
  instantAt,
  problem,
  textOf,
} from '../../../kit/index.ts';

// Stripe's own units, which are not ISO's: it counts ISK, HUF and UGX in hundredths.
const NO_DECIMALS = 'BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF'.split(' ');
const THREE_DECIMALS = 'BHD JOD KWD OMR TND'.split(' ');

function firstNumber(...values: unknown[]): number | undefined {
  return values.find((value) => typeof value === 'number');
}

function amountOf(minor: number | undefined, currency = ''): number | null {
  if (minor === undefined) return null;
  if (NO_DECIMALS.includes(currency)) return minor;
  return minor / (THREE_DECIMALS.includes(currency) ? 1000 : 100);
}

/** Takes no address, as each of an invoice's addresses opens it to whoever has it. */
export function billOf(invoice: Fields, vendor: string): Body<'bill'> {
  const { amount_paid: paid, amount_due: due, total } = invoice;
  const seconds = firstNumber(invoice.effective_at, invoice.finalized_at, invoice.created);
  const date = instantAt((seconds ?? Number.NaN) * 1000)?.slice(0, 10);
  if (!date) throw problem('unreadable', { what: 'effective_at' });
  const currency = textOf(invoice.currency)?.toUpperCase();
  const status = textOf(invoice.status);
  // What was paid is what a bank statement shows, after any credit.
  const minor =
    (status ?? 'paid') === 'paid' ? firstNumber(paid, total, due) : firstNumber(due, total, paid);
  const lines = fieldsOf(invoice.lines).data;
  return {
    vendor,
    vendorRef: textOf(invoice.number) ?? textOf(invoice.id),
    date,
    amount: amountOf(minor, currency),
    currency,
    // Garner's word for a bill that cost nothing.
    status: status === 'void' ? 'cancelled' : status,
    items: Array.isArray(lines)
      ? lines.map(fieldsOf).map((line) => ({
          name: fieldLine(textOf(line.description)) ?? '',
          quantity: firstNumber(line.quantity),
          amount: amountOf(firstNumber(line.amount), currency),
        }))
      : undefined,
  };
}
