import { slicesOf } from '../../core/model/arrays.ts';
import type { Engine } from '../store/engine.ts';
import { VALUES_AT_ONCE } from '../store/records.ts';
import type { DocumentRow, Tables, Tenant } from '../store/schema.ts';
import { DESIGN, type Doc } from './doc.ts';
import { allIndexes, type Index, truncateKey } from './indexes.ts';
import { docsById, docsOfRecords, readDocs } from './lookups.ts';

/** One line of the log can change several documents, and each change needs a place of its own. */
export const CHANGES_PER_LINE = 1024;

type KeyRow = Tables['document_keys'];

/** The only writer of `documents` and their keys. Use it inside the instance's lock, and flush it. */
export class DocumentTable {
  readonly tenant: Tenant;
  readonly #engine: Engine;
  readonly #indexes = new Map<string, Index[]>();
  /** By doctype and id, and by record. Undefined is known not to exist. */
  readonly #known = new Map<string, Doc | undefined>();
  readonly #pending = new Map<string, { doc: Doc; stored?: Doc }>();
  #seq = 0;

  constructor(engine: Engine, tenant: Tenant) {
    this.#engine = engine;
    this.tenant = tenant;
  }

  /** Says which line the next changes come from. */
  startLine(position: number): void {
    this.#seq = position * CHANGES_PER_LINE;
  }

  async load(doctype: string, ids: string[]): Promise<void> {
    const unknown = ids.filter((id) => !this.#known.has(`${doctype}/${id}`));
    for (const id of unknown) this.#known.set(`${doctype}/${id}`, undefined);
    for (const doc of (await readDocs(this.tenant, doctype, unknown)).values()) this.#cache(doc);
  }

  async loadRecords(records: string[]): Promise<void> {
    const unknown = records.filter((record) => !this.#known.has(record));
    for (const record of unknown) this.#known.set(record, undefined);
    for (const doc of await docsOfRecords(this.tenant, unknown)) this.#cache(doc);
  }

  async get(doctype: string, id: string): Promise<Doc | undefined> {
    await this.load(doctype, [id]);
    return this.#known.get(`${doctype}/${id}`);
  }

  async ofRecord(record: string): Promise<Doc | undefined> {
    await this.loadRecords([record]);
    return this.#known.get(record);
  }

  /** `before` is what the table gave for it. Without a new revision, it keeps its place in the changes. */
  put(changed: Doc, before: Doc | undefined): Doc {
    const seq = changed.history.length === before?.history.length ? before.seq : ++this.#seq;
    const doc = { ...changed, seq, born: before && !before.deleted ? before.born : seq };
    const name = `${doc.doctype}/${doc.id}`;
    this.#pending.set(name, { stored: before, ...this.#pending.get(name), doc });
    this.#cache(doc);
    return doc;
  }

  async flush(): Promise<void> {
    const pending = [...this.#pending.values()];
    this.#pending.clear();
    for (const doctype of new Set(pending.map(({ doc }) => doc.doctype))) {
      const own = pending.filter(({ doc }) => doc.doctype === doctype);
      const indexes = this.#indexes.get(doctype) ?? (await allIndexes(this.tenant, doctype));
      this.#indexes.set(doctype, indexes);
      await this.#store(doctype, own, indexes);
      if (own.some(({ doc }) => doc.id.startsWith(DESIGN))) await this.#reindex(doctype, indexes);
    }
  }

  /** Keeps memory bounded between batches. */
  async flushAndClear(): Promise<void> {
    await this.flush();
    this.#known.clear();
  }

  #cache(read: Doc): void {
    // What is waiting to be stored is newer than what the database gave.
    const doc = this.#pending.get(`${read.doctype}/${read.id}`)?.doc ?? read;
    this.#known.set(`${doc.doctype}/${doc.id}`, doc);
    if (doc.record) this.#known.set(doc.record, doc);
  }

  async #store(
    doctype: string,
    changes: { doc: Doc; stored?: Doc }[],
    indexes: Index[],
  ): Promise<void> {
    const { db, id: instance } = this.tenant;
    const replaced = changes.flatMap(({ stored }) => stored ?? []);
    for (const some of slicesOf(replaced, VALUES_AT_ONCE))
      await db
        .deleteFrom('documents')
        .where('instance', '=', instance)
        .where('doctype', '=', doctype)
        .where(
          'id',
          'in',
          some.map(({ id }) => id),
        )
        .execute();
    for (const { index, key, id } of this.#keyRows(replaced, indexes))
      await db
        .deleteFrom('document_keys')
        .where(({ and }) => and({ instance, index, key, id }))
        .execute();
    const docs = changes.map(({ doc }) => doc);
    const rows = docs.map(({ doctype, id, seq, record = null, ...state }): DocumentRow => {
      const deleted = Number(state.deleted);
      return { instance, doctype, id, seq, deleted, record, state: JSON.stringify(state) };
    });
    await this.#engine.insert(db, 'documents', rows);
    await this.#engine.insert(db, 'document_keys', this.#keyRows(docs, indexes));
  }

  /** Drops the indexes that are no longer defined, and fills the new ones. */
  async #reindex(doctype: string, earlier: Index[]): Promise<void> {
    const { db, id: instance } = this.tenant;
    const current = await allIndexes(this.tenant, doctype);
    const without = (some: Index[], others: Index[]): Index[] =>
      some.filter(({ id }) => others.every((other) => other.id !== id));
    this.#indexes.set(doctype, current);
    for (const { id: index } of without(earlier, current))
      await db
        .deleteFrom('document_keys')
        .where(({ and }) => and({ instance, index }))
        .execute();
    const added = without(current, earlier);
    if (added.length === 0) return;
    const rows: KeyRow[] = [];
    for await (const doc of docsById(this.tenant, doctype)) {
      rows.push(...this.#keyRows([doc], added));
      if (rows.length >= VALUES_AT_ONCE)
        await this.#engine.insert(db, 'document_keys', rows.splice(0));
    }
    await this.#engine.insert(db, 'document_keys', rows);
  }

  #keyRows(docs: Doc[], indexes: Index[]): KeyRow[] {
    const instance = this.tenant.id;
    return docs
      .filter(({ deleted }) => !deleted)
      .flatMap((doc) =>
        indexes.flatMap(({ id: index, keysOf }) =>
          [...new Set(keysOf(doc).map(truncateKey))].map((key) => ({
            instance,
            index,
            key,
            id: doc.id,
          })),
        ),
      );
  }
}
