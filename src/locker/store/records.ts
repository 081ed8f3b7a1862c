import { pack, unpackCollectionRecord } from '../../core/collections/packed-record.ts';
import type { RecordStore } from '../../core/collections/record-loader.ts';
import { RecordReader } from '../../core/collections/record-reader.ts';
import {
  type StoredRecord,
  type Tallies,
  toStoredRecord,
} from '../../core/collections/stored-record.ts';
import { slicesOf } from '../../core/model/arrays.ts';
import { ID } from '../../core/model/ids.ts';
import type { Engine } from './engine.ts';
import { indexHash } from './index-hash.ts';
import { indexColumns } from './indexes.ts';
import { lineAt } from './log.ts';
import type { RecordRow, Tables, Tenant } from './schema.ts';

// The table `records`: the current state of bills and all other collection records.

/** Few enough for either engine's limit on the values in a statement. */
export const VALUES_AT_ONCE = 1000;

export function recordRow(instance: number, record: StoredRecord): RecordRow {
  const { face, rest } = pack(record);
  const list = record.deleted ? null : record.type;
  const { changed, date, amount, label1, label2 } = indexColumns(record);
  return { instance, id: record.id, list, changed, date, amount, label1, label2, face, rest };
}

export function keyNumbers({ id, keys }: StoredRecord): Set<number> {
  return new Set(keys.filter((key) => key !== id).map(indexHash));
}

export async function findRecords({ db, id }: Tenant, keys: string[]): Promise<StoredRecord[]> {
  const ids = new Set(keys.filter((key) => ID.test(key)));
  const numbers = keys.filter((key) => !ids.has(key)).map(indexHash);
  for (const some of slicesOf(numbers, VALUES_AT_ONCE)) {
    const rows = await db
      .selectFrom('record_keys')
      .select('record')
      .where('instance', '=', id)
      .where('key', 'in', some)
      .execute();
    for (const { record } of rows) ids.add(record);
  }
  const found: StoredRecord[] = [];
  for (const some of slicesOf([...ids], VALUES_AT_ONCE)) {
    const rows = await db
      .selectFrom('records')
      .select(['face', 'rest'])
      .where('instance', '=', id)
      .where('id', 'in', some)
      .execute();
    found.push(...rows.map(unpackCollectionRecord).map(toStoredRecord));
  }
  const wanted = new Set(found.length > 0 ? keys : []);
  return found.filter((record) => record.keys.some((key) => wanted.has(key)));
}

/** Gives the bills, papers and mail of an earlier format the keys that they have today. */
export async function addMissingKeys({ db, id: instance }: Tenant): Promise<void> {
  for (let after = ''; ; ) {
    const rows = await db
      .selectFrom('records')
      .select(['id', 'face', 'rest'])
      .where('instance', '=', instance)
      .where('id', '>', after)
      .where((row) =>
        row.or([row('list', 'in', ['bill', 'paper', 'message']), row('list', 'is', null)]),
      )
      .orderBy('id')
      .limit(VALUES_AT_ONCE)
      .execute();
    if (rows.length === 0) return;
    const keys = rows.flatMap((row) =>
      [...keyNumbers(toStoredRecord(unpackCollectionRecord(row)))].map((key) => ({
        instance,
        key,
        record: row.id,
      })),
    );
    for (const some of slicesOf(keys, VALUES_AT_ONCE))
      await db
        .insertInto('record_keys')
        .values(some)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    after = rows.at(-1)?.id ?? '';
  }
}

export function readerOf(tenant: Tenant): RecordReader<StoredRecord> {
  return new RecordReader({
    recordByKey: async (key) => (await findRecords(tenant, [key]))[0],
    recordsByKeys: (keys) => findRecords(tenant, keys),
    lineAt: (seq) => lineAt(tenant, seq),
  });
}

/** Current state in SQL. Use it inside the instance's lock, and flush it before that ends. */
export class SqlRecordStore implements RecordStore {
  readonly tallies: Tallies;
  readonly #engine: Engine;
  readonly #tenant: Tenant;
  #pending: { row: StoredRecord; before?: StoredRecord }[] = [];

  constructor(engine: Engine, tenant: Tenant, tallies: Tallies) {
    this.#engine = engine;
    this.#tenant = tenant;
    this.tallies = tallies;
  }

  async find(keys: string[]): Promise<StoredRecord[]> {
    await this.flush();
    return findRecords(this.#tenant, keys);
  }

  put(rows: StoredRecord[], before: ReadonlyMap<string, StoredRecord>): void {
    for (const row of rows) this.#pending.push({ row, before: before.get(row.id) });
  }

  async flush(): Promise<void> {
    const { db, id: instance } = this.#tenant;
    const pending = this.#pending.splice(0);
    const replaced = pending.flatMap(({ before }) => before?.id ?? []);
    for (const ids of slicesOf(replaced, VALUES_AT_ONCE))
      await db
        .deleteFrom('records')
        .where('instance', '=', instance)
        .where('id', 'in', ids)
        .execute();
    await this.#engine.insert(
      db,
      'records',
      pending.map(({ row }) => recordRow(instance, row)),
    );

    const added: Tables['record_keys'][] = [];
    for (const { row, before } of pending) {
      const [keys, earlier] = [keyNumbers(row), before ? keyNumbers(before) : new Set<number>()];
      for (const key of keys)
        if (!earlier.delete(key)) added.push({ instance, key, record: row.id });
      for (const dropped of slicesOf([...earlier], VALUES_AT_ONCE)) {
        await db
          .deleteFrom('record_keys')
          .where('instance', '=', instance)
          .where('key', 'in', dropped)
          .where('record', '=', row.id)
          .execute();
      }
    }
    await this.#engine.insert(db, 'record_keys', added);
  }
}
