import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { linkedRecords } from '../../../src/core/client/related-records.ts';
import { choiceOf, linkedBillIds } from '../../../src/core/collections/payment-links.ts';
import type { CollectionRecord } from '../../../src/core/collections/records.ts';
import type { IfTaken } from '../../../src/core/matching/model/match.ts';
import { DAY_MS } from '../../../src/core/model/dates.ts';
import { sumAmounts } from '../../../src/core/model/money.ts';
import { Dialog, useTask } from '../../components/dialog.tsx';
import { formatMoney, say } from '../../components/format.ts';
import { useHost } from '../state/host.ts';
import { Loaded, useArchive } from '../state/live.tsx';
import { RecordPicker } from './record-picker.tsx';
import { RelatedRecord } from './related-record.tsx';
import { Suggestions } from './suggestions.tsx';

/** The picker starts with the records within this many days. */
const NEAR_DAYS = 29;

type Pair = [bill: CollectionRecord, payment: CollectionRecord];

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

  const [contested, setContested] = useState<Pair>();
  const pairWith = (other: CollectionRecord): Pair => (isBill ? [record, other] : [other, record]);

  async function change([bill, payment]: Pair, action: 'link' | 'unlink'): Promise<void> {
    const isTaken = linkedBillIds(payment).some((id) => id !== bill.id);
    if (action === 'link' && isTaken) setContested([bill, payment]);
    else await archive.setPayment(bill.id, payment.id, action === 'link');
  }

  const day = `${record.body.date}`;
  const near = {
    from: shifted(day, -NEAR_DAYS),
    to: shifted(day, NEAR_DAYS),
  };
  return (
    <section class="payments" tabIndex={-1}>
      <h3>{say(isBill ? 'payment' : 'field_bill')}</h3>
      <Loaded live={live}>
        {(linked) => (
          <>
            {linked.length === 0 && (
              <p class="muted unlinked">{say(isBill ? 'payment_none' : 'payment_no_bill')}</p>
            )}
            {linked.map((other) => (
              <RelatedRecord key={other.id} record={other}>
                <button
                  type="button"
                  onClick={() => task.run(() => change(pairWith(other), 'unlink'))}
                >
                  {say('payment_unlink')}
                </button>
              </RelatedRecord>
            ))}
            {isBill && <Difference bill={record} payments={linked} />}
            <Suggestions record={record} />
            <div class="actions">
              <button type="button" onClick={() => setPicking(true)}>
                {say(isBill ? 'payment_link' : 'payment_link_bill')}
              </button>
              {choiceOf(record) && (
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
                onChoose={(other) => change(pairWith(other), 'link')}
                onClose={() => setPicking(false)}
              />
            )}
          </>
        )}
      </Loaded>
      {contested && <TakenDialog pair={contested} onClose={() => setContested(undefined)} />}
      {task.failure}
    </section>
  );
}

/** Says so where a bill's payments do not come to its total, as after a first instalment. */
function Difference({
  bill,
  payments,
}: {
  bill: CollectionRecord;
  payments: CollectionRecord[];
}): VNode | null {
  const { amount, currency } = bill.body;
  const isComparable = (payment: CollectionRecord): boolean =>
    payment.body.currency === currency && linkedBillIds(payment).length === 1;
  if (
    typeof amount !== 'number' ||
    typeof currency !== 'string' ||
    payments.length === 0 ||
    !payments.every(isComparable)
  )
    return null;
  const [paid, total] = [
    Math.abs(sumAmounts(payments.map(({ body }) => Number(body.amount)))),
    Math.abs(amount),
  ];
  if (paid === total) return null;
  return (
    <p class="muted">
      {say('payment_part', {
        paid: formatMoney(paid, currency),
        total: formatMoney(total, currency),
      })}
    </p>
  );
}

/** Asks what becomes of the bills that a payment has already. */
function TakenDialog({ pair: [bill, payment], onClose }: { pair: Pair; onClose(): void }): VNode {
  const { archive } = useHost();
  const live = useArchive(() => linkedRecords(archive, payment), [payment.id]);
  const work = (form: FormData): Promise<void> =>
    archive.setPayment(bill.id, payment.id, true, form.get('ifTaken') as IfTaken);
  const title = say('payment_taken_title');
  return (
    <Dialog title={title} confirm={{ label: say('payment_confirm'), work }} onClose={onClose}>
      <Loaded live={live}>
        {(bills) => bills.map((other) => <RelatedRecord key={other.id} record={other} />)}
      </Loaded>
      <div class="choices" role="radiogroup" aria-label={title}>
        {(['move', 'share'] as const).map((value) => (
          <label key={value}>
            <input type="radio" name="ifTaken" value={value} required />
            {say(`payment_${value}`)}
          </label>
        ))}
      </div>
    </Dialog>
  );
}
