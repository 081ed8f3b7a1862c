import type { Collection } from 'dexie';
import type { Receipt } from '../../../core/model/connections.ts';
import type { ListedType } from '../../../core/model/service-types.ts';
import { type Database, inTransaction, type Stores } from '../../archive/database.ts';

type ReceiptRows = Collection<Receipt, [string, string]>;

export function allReceipts(db: Stores, destination: string): ReceiptRows {
  return db.syncReceipts
    .where('[destination+id]')
    .between([destination, ''], [destination, '\uffff']);
}

export function receiptsIn(
  db: Stores,
  destination: string,
  state: Receipt['state'],
  type?: ListedType,
): ReceiptRows {
  return db.syncReceipts
    .where('[destination+state+type]')
    .between([destination, state, type ?? ''], [destination, state, type ?? '\uffff'], true, true);
}

/** One destination's receipts. */
export class Receipts {
  readonly #db: Database;
  readonly #destination: string;

  constructor(db: Database, destination: string) {
    this.#db = db;
    this.#destination = destination;
  }

  get(id: string): Promise<Receipt | undefined> {
    return this.#db.syncReceipts.get([this.#destination, id]);
  }

  /** The ids of the records that wait. */
  async waiting(type: ListedType): Promise<string[]> {
    const keys = await receiptsIn(this.#db, this.#destination, 'waiting', type).primaryKeys();
    return keys.map(([, id]) => id);
  }

  async hasWaiting(type?: ListedType): Promise<boolean> {
    return (await receiptsIn(this.#db, this.#destination, 'waiting', type).count()) > 0;
  }

  withRemote(remote: string): Promise<Receipt[]> {
    return this.#db.syncReceipts.where({ destination: this.#destination, remote }).toArray();
  }

  update(id: string, type: ListedType, change: Partial<Receipt>): Promise<void> {
    const destination = this.#destination;
    return inTransaction(this.#db, 'rw', ['syncReceipts'], async ({ syncReceipts }) => {
      const stored = await syncReceipts.get([destination, id]);
      await syncReceipts.put({ destination, id, type, state: 'settled', ...stored, ...change });
    });
  }

  requeue(states: Receipt['state'][]): Promise<void> {
    return inTransaction(this.#db, 'rw', ['syncReceipts'], async (stores) => {
      const stored = await Promise.all(
        states.map((state) => receiptsIn(stores, this.#destination, state).toArray()),
      );
      await stores.syncReceipts.bulkPut(
        stored.flat().map((receipt) => ({ ...receipt, state: 'waiting' })),
      );
    });
  }
}
