import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import {
  chosenPayments,
  PAYMENT_WINDOW_DAYS,
} from '../../../src/core/collections/payment-links.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import { DAY_MS } from '../../../src/core/model/dates.ts';
import { useTask } from '../../components/dialog.tsx';
import { say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { Loaded, useArchive } from '../state/live.tsx';
import { RecordPicker } from './record-picker.tsx';
import { RelatedRecord } from './related-record.tsx';

function shifted(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

/** A bill's payments or a transaction's bill, and the means to put them right. */
export function Payments({ record }: { record: CollectionRecord }): VNode {
  const { archive } = useHost();
  const isBill = record.type === 'bill';
  const live = useArchive(() => linkedRecords(archive, record), [record.id, record.rev]);
  const [isPicking, setPicking] = useState(false);
  const task = useTask();

  function change(other: CollectionRecord, action: 'link' | 'unlink'): Promise<void> {
    const [bill, payment] = isBill ? [record, other] : [other, record];
    return archive.setPayment(bill.id, payment.id, action === 'link');
  }

  const day = `${record.body.date}`;
  const near = {
    from: shifted(day, -PAYMENT_WINDOW_DAYS.after),
    to: shifted(day, PAYMENT_WINDOW_DAYS.after),
  };
  return (
    <section>
      <h3>{say(isBill ? 'payment' : 'field_bill')}</h3>
      <Loaded live={live}>
        {(linked) => (
          <>
            {linked.length === 0 && (
              <p class="muted">{say(isBill ? 'payment_none' : 'payment_no_bill')}</p>
            )}
            {linked.map((other) => (
              <RelatedRecord key={other.id} record={other}>
                <button type="button" onClick={() => task.run(() => change(other, 'unlink'))}>
                  {say('payment_unlink')}
                </button>
              </RelatedRecord>
            ))}
            <div class="actions">
              <button type="button" onClick={() => setPicking(true)}>
                {say(isBill ? 'payment_link' : 'payment_link_bill')}
              </button>
              {chosenPayments(record) && (
                <button
                  type="button"
                  onClick={() =>
                    task.run(() => archive.edit([record.id], { do: 'link', payments: null }))
                  }
                >
                  {say('payment_automatic')}
                </button>
              )}
            </div>
            {isPicking && (
              <RecordPicker
                title={say(isBill ? 'payment_pick' : 'payment_pick_bill')}
                confirm={say('payment_confirm')}
                view={{ list: isBill ? 'transaction' : 'bill', ...near }}
                except={linked.map(({ id }) => id)}
                onChoose={(other) => change(other, 'link')}
                onClose={() => setPicking(false)}
              />
            )}
          </>
        )}
      </Loaded>
      {task.failure}
    </section>
  );
}
