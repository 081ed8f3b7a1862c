import type { VNode } from 'preact';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { formatCount, formatMoney, say } from '../../components/format.ts';
import { DocumentState } from '../record-parts/document-state.tsx';
import { FileView } from '../record-parts/file-view.tsx';
import { Payments } from '../record-parts/payments.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'bill'> = {
  cells: {
    field_document: ({ invoice, invoicePending, invoiceOutdated }) => (
      <DocumentState file={invoice} isPending={invoicePending} isOutdated={invoiceOutdated} />
    ),
  },
  Details: ({ record, body }) => (
    <>
      {!record.deleted && <Payments record={record} />}
      <BillParts bill={body} />
    </>
  ),
};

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
