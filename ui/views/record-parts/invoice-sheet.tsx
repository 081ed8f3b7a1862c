import type { VNode } from 'preact';
import type { EInvoice, InvoiceParty } from '../../../src/core/formats/e-invoices/e-invoice.ts';
import type { MessageName } from '../../../src/core/model/locales.ts';
import { formatCount, formatDate, formatMoney, locale, say } from '../../components/format.ts';

const MAX_LINES = 2000;
const TITLES: Record<EInvoice['kind'], MessageName> = {
  invoice: 'invoice_title',
  'credit-note': 'invoice_credit_note',
  'pro-forma': 'invoice_pro_forma',
};

type Fact = [label: string, value: string | undefined];

export function InvoiceSheet({ invoice }: { invoice: EInvoice }): VNode {
  const { number, payment, notes, taxes } = invoice;
  const exemptions = taxes.flatMap(({ exemption }) => exemption ?? []);
  return (
    <div class="e-invoice">
      <p class="e-invoice-title">
        <strong>
          {say(TITLES[invoice.kind])} {number}
        </strong>
        <span class="muted">{invoice.syntax}</span>
      </p>
      {invoice.contradicted.length > 0 && <p class="alert">{say('invoice_sums_differ')}</p>}
      <div class="e-invoice-parties">
        <Party label={say('invoice_seller')} party={invoice.seller} />
        <Party label={say('invoice_buyer')} party={invoice.buyer} />
      </div>
      <Facts
        class="facts"
        facts={[
          [say('field_date'), formatDate(invoice.issueDate)],
          [say('invoice_order'), invoice.orderRef],
          [say('invoice_preceding'), invoice.precedingRef],
        ]}
      />
      {invoice.lines.length > 0 && <Lines {...invoice} />}
      <Facts class="e-invoice-totals" facts={totalsOf(invoice)} />
      <Facts
        class="facts"
        facts={[
          [say('field_due_date'), formatDate(invoice.dueDate)],
          [say('invoice_payee'), payment.payee],
          [say('field_account'), [...new Set(payment.accounts)].join('\n')],
          [say('field_payment_reference'), payment.reference],
          [say('invoice_terms'), payment.terms],
          [say('field_note'), [...new Set([...exemptions, ...notes])].join('\n')],
        ]}
      />
    </div>
  );
}

function Party({ label, party }: { label: string; party: InvoiceParty }): VNode {
  const { name, address, taxId, email } = party;
  return (
    <dl>
      <dt class="muted">{label}</dt>
      <dd>
        <strong>{name}</strong>
      </dd>
      <dd>{[...address, taxId, email].filter(Boolean).join('\n')}</dd>
    </dl>
  );
}

function Facts({ facts, class: name }: { facts: Fact[]; class: string }): VNode | null {
  const given = facts.filter(([, value]) => value);
  if (given.length === 0) return null;
  return (
    <dl class={name}>
      {given.map(([label, value], index) => (
        <div key={index}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

function formatRate(rate: number | undefined): string {
  return rate === undefined
    ? ''
    : (rate / 100).toLocaleString(locale(), { style: 'percent', maximumFractionDigits: 3 });
}

/** A unit's price may have more decimals than its currency. */
function formatPrice(price: number | undefined, currency: string | undefined): string {
  const style = currency ? { style: 'currency' as const, currency } : {};
  return price?.toLocaleString(locale(), { ...style, maximumFractionDigits: 5 }) ?? '';
}

function Lines({ lines, currency }: EInvoice): VNode {
  const headings = [
    'field_items',
    'field_quantity',
    'invoice_unit_price',
    'field_tax',
    'field_net',
  ] as const;
  return (
    <>
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading} scope="col">
                {say(heading)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.slice(0, MAX_LINES).map((line, index) => (
            <tr key={index}>
              <td>
                {line.name}
                {line.description && <div class="muted">{line.description}</div>}
              </td>
              <td>{line.quantity !== undefined && formatCount(line.quantity)}</td>
              <td>{formatPrice(line.unitPrice, currency)}</td>
              <td>{formatRate(line.taxRate)}</td>
              <td>{formatMoney(line.net, currency)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {lines.length > MAX_LINES && (
        <p class="muted">{say('invoice_not_shown', { count: lines.length - MAX_LINES })}</p>
      )}
    </>
  );
}

function totalsOf({ adjustments, taxes, totals, currency }: EInvoice): Fact[] {
  const money = (amount: number | undefined): string => formatMoney(amount, currency);
  const { net, tax, gross, prepaid, rounding, payable } = totals;
  const rates = taxes.map(
    (one): Fact => [`${say('field_tax')} ${formatRate(one.rate)}`, money(one.tax)],
  );
  return [
    ...adjustments.map(
      ({ reason, amount }): Fact => [
        reason ?? say(amount < 0 ? 'invoice_allowance' : 'invoice_charge'),
        money(amount),
      ],
    ),
    [say('field_net'), money(net)],
    ...(rates.length > 0 ? rates : [[say('field_tax'), money(tax)] satisfies Fact]),
    [say('field_total'), money(gross)],
    [say('invoice_prepaid'), prepaid ? money(-prepaid) : undefined],
    [say('invoice_rounding'), rounding ? money(rounding) : undefined],
    [say('field_amount_due'), payable === gross ? undefined : money(payable)],
  ];
}
