import pLimit, { type LimitFunction } from 'p-limit';
import type { Archive } from '../archive/archive.ts';
import { historyOf, linkedRecords, recordById, recordOfMember } from '../archive/reading.ts';
import { editsFor, fileIdsOf, type Operation } from '../collections/editing.ts';
import { type Composed, counterpartId, editsOf } from '../collections/records.ts';
import { canonicalJson } from '../model/json.ts';
import { problem } from '../model/notices.ts';

/** A record's files go to the trash with it, come back with it and are erased with it. */
const REACHES_FILES: ReadonlySet<Operation['do']> = new Set(['delete', 'restore', 'erase']);

/** Carries out what the person does to records, one thing at a time. */
export class Curator {
  readonly #archive: Archive;
  readonly #inTurn: LimitFunction = pLimit(1);

  constructor(archive: Archive) {
    this.#archive = archive;
  }

  apply(ids: string[], operation: Operation): Promise<void> {
    return this.#inTurn(async () => {
      const found = await Promise.all(ids.map((id) => recordById(this.#archive.db, id)));
      const chosen = found.filter((record) => record !== undefined);
      if (chosen.length < ids.length) throw problem('no_such_record', {});
      const records = [...new Map(chosen.map((record) => [record.id, record])).values()];
      const all = REACHES_FILES.has(operation.do)
        ? [...records, ...(await this.#filesOf(records))]
        : records;

      const edits = editsFor(operation, all, new Date().toISOString());
      for (const member of all.flatMap(({ members }) => members)) {
        if (canonicalJson(edits.get(member.id) ?? {}) === canonicalJson(editsOf(member)))
          edits.delete(member.id);
      }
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
    const others = (await linkedRecords(db, bill)).filter(({ id }) => id !== payment.id);
    const payments = [...others, ...(paid ? [payment] : [])].map(({ id }) => counterpartId(id));
    await this.apply([billId], { do: 'link', payments });
  }

  /** Those that any version of the records named, if they came from the same source. */
  async #filesOf(records: Composed[]): Promise<Composed[]> {
    const { db } = this.#archive;
    const files: Composed[] = [];
    for (const member of records.flatMap(({ members }) => members)) {
      const versions = member.history.length > 1 ? await historyOf(db, member) : [member];
      for (const id of new Set(versions.flatMap(({ body }) => fileIdsOf(body)))) {
        const file = await recordOfMember(db, id);
        if (file?.type === 'file' && file.members[0]?.source === member.source) files.push(file);
      }
    }
    return files;
  }
}
