import pLimit, { type LimitFunction } from 'p-limit';
import type { EditOperation } from '../../core/collections/edit-operations.ts';
import { planEdits } from '../../core/collections/plan-edits.ts';
import { counterpartId } from '../../core/collections/records.ts';
import { problem } from '../../core/model/notices.ts';
import type { Archive } from '../archive/archive.ts';
import { findPayments, readerOf, recordById } from '../archive/lookups.ts';

/** Carries out what the person does to records, one thing at a time. */
export class RecordEditor {
  readonly #archive: Archive;
  readonly #queue: LimitFunction = pLimit(1);

  constructor(archive: Archive) {
    this.#archive = archive;
  }

  apply(ids: string[], operation: EditOperation): Promise<void> {
    return this.#queue(async () => {
      const edits = await planEdits(readerOf(this.#archive.db), ids, operation);
      await this.#archive.commit({ edits });
    });
  }

  /** The bill's other payments stay as they are, and from now on count as chosen by hand. */
  async setPayment(billId: string, transactionId: string, paid: boolean): Promise<void> {
    const { db } = this.#archive;
    const [bill, payment] = await Promise.all([
      recordById(db, billId),
      recordById(db, transactionId),
    ]);
    if (bill?.type !== 'bill' || payment?.type !== 'transaction')
      throw problem('no_such_record', {});
    const others = (await findPayments(db, bill.id)).filter(({ id }) => id !== payment.id);
    const payments = [...others, ...(paid ? [payment] : [])].map(({ id }) => counterpartId(id));
    await this.apply([billId], { do: 'link', payments });
  }
}
