import type { VNode } from 'preact';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { knownFields } from '../../../src/core/record-types/bill-review.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { formatCount, formatMoney, say } from '../../components/format.ts';
import { DocumentState } from '../record-parts/document-state.tsx';
import { FileView } from '../record-parts/file-view.tsx';
import { Payments } from '../record-parts/payments.tsx';
import { ReviewPill } from '../record-parts/review-pill.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'bill'> = {
  cells: {
    field_document: ({ invoice, invoicePending, invoiceOutdated, needsReview }) =>
      needsReview ? (
        <ReviewPill />
      ) : (
        <DocumentState file={invoice} isPending={invoicePending} isOutdated={invoiceOutdated} />
      ),
    field_vendor: (bill) =>
      knownFields(bill).vendor ?? <span class="muted">{say('vendor_unknown')}</span>,
  },
  Notice: ({ record, body }) =>
    body.needsReview ? (
      <p class="alert to-review">
        {say('review_needed')}
        <a class="button primary" href={`#/review/${record.id}`}>
          {say('review_now')}
        </a>
      </p>
    ) : null,
  Facts: ({ body }) => <TaxRates bill={body} />,
  Details: ({ record, body }) => (
    <>
      {!record.deleted && body.invoice && !body.needsReview && (
        <p>
          <a class="button" href={`#/review/${record.id}`}>
            <Icon name="review" />
            {say('review_check')}
          </a>
        </p>
      )}
      {!record.deleted && <Payments record={record} />}
      <BillParts bill={body} />
    </>
  ),
};

function TaxRates({ bill: { taxRates, currency } }: { bill: Body<'bill'> }): VNode | null {
  // A bill of the first release may hold anything under this name.
  if (!Array.isArray(taxRates) || taxRates.length === 0) return null;
  const lines = taxRates.map((one) =>
    say(typeof one?.net === 'number' ? 'tax_rate_on' : 'tax_rate', {
      rate: one?.rate,
      tax: formatMoney(one?.tax, currency),
      net: formatMoney(one?.net, currency),
    }),
  );
  return (
    <div>
      <dt>{say('field_tax_rates')}</dt>
      <dd>{lines.join('\n')}</dd>
    </div>
  );
}

function BillParts({ bill }: { bill: Body<'bill'> }): VNode {
  const { items = [], currency, invoice, invoicePending, invoiceOutdated } = bill;
  return (
    <>
      {items.length > 0 && (
        <table class="plain">
          <thead>
            <tr>
              <th scope="col">{say('field_items')}</th>
              <th scope="col" class="number">
                {say('field_quantity')}
              </th>
              <th scope="col" class="number">
                {say('field_amount')}
              </th>
            </tr>
          </thead>
          <tbody>
            {items.map(({ name, quantity, amount }, index) => (
              <tr key={index}>
                <td>{name}</td>
                <td class="number">{quantity === undefined ? '' : formatCount(quantity)}</td>
                <td class="number">{formatMoney(amount, currency)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {invoiceOutdated && <p class="alert">{say('document_outdated_body')}</p>}
      {invoice && <FileView reference={invoice} />}
      {invoicePending && <p class="alert">{say('document_pending_body')}</p>}
    </>
  );
}
