import { setImmediate as yieldTurn } from 'node:timers/promises';
import type { SelectQueryBuilder } from 'kysely';
import { slicesOf } from '../../core/model/arrays.ts';
import { COZY_ID } from '../../core/model/data-maps.ts';
import { VALUES_AT_ONCE } from '../store/records.ts';
import type { DocumentRow, Tables, Tenant } from '../store/schema.ts';
import { DESIGN, type Doc } from './doc.ts';

const ROWS_AT_ONCE = 100;
const LAST = '\u{10ffff}';

type Selection = SelectQueryBuilder<Tables, 'documents', DocumentRow>;

function docOf({ doctype, id, seq, record, state }: DocumentRow): Doc {
  return { ...JSON.parse(state), doctype, id, seq, record: record ?? undefined };
}

function ofDoctype({ db, id }: Tenant, doctype: string): Selection {
  return db
    .selectFrom('documents')
    .selectAll()
    .where('instance', '=', id)
    .where('doctype', '=', doctype);
}

/** Deleted ones too. */
export async function readDocs(
  tenant: Tenant,
  doctype: string,
  ids: string[],
): Promise<Map<string, Doc>> {
  const docs = new Map<string, Doc>();
  for (const some of slicesOf(
    ids.filter((id) => COZY_ID.test(id)),
    VALUES_AT_ONCE,
  ))
    for (const row of await ofDoctype(tenant, doctype).where('id', 'in', some).execute())
      docs.set(row.id, docOf(row));
  return docs;
}

export async function readDoc(
  tenant: Tenant,
  doctype: string,
  id: string,
): Promise<Doc | undefined> {
  return (await readDocs(tenant, doctype, [id])).get(id);
}

export async function docsOfRecords({ db, id }: Tenant, records: string[]): Promise<Doc[]> {
  const docs: Doc[] = [];
  for (const some of slicesOf(records, VALUES_AT_ONCE)) {
    const rows = db.selectFrom('documents').selectAll().where('instance', '=', id);
    docs.push(...(await rows.where('record', 'in', some).execute()).map(docOf));
  }
  return docs;
}

async function* inOrderOf(
  column: 'id' | 'seq',
  rows: Selection,
  isDescending = false,
): AsyncGenerator<Doc> {
  const ordered = rows.orderBy(column, isDescending ? 'desc' : 'asc').limit(ROWS_AT_ONCE);
  for (let batch = await ordered.execute(); ; await yieldTurn()) {
    yield* batch.map(docOf);
    const last = batch[ROWS_AT_ONCE - 1];
    if (!last) return;
    batch = await ordered.where(column, isDescending ? '<' : '>', last[column]).execute();
  }
}

export interface IdRange {
  /** Both ends are included. */
  lowest?: string;
  highest?: string;
  isDescending?: boolean;
}

/** The live ones, in the order of their ids' bytes. */
export function docsById(
  tenant: Tenant,
  doctype: string,
  range: IdRange = {},
): AsyncGenerator<Doc> {
  const { lowest, highest, isDescending } = range;
  let rows = ofDoctype(tenant, doctype).where('deleted', '=', 0);
  if (lowest !== undefined) rows = rows.where('id', '>=', lowest);
  if (highest !== undefined) rows = rows.where('id', '<=', highest);
  return inOrderOf('id', rows, isDescending);
}

export async function docsWithPrefix(
  tenant: Tenant,
  doctype: string,
  prefix: string,
): Promise<Doc[]> {
  const docs: Doc[] = [];
  for await (const doc of docsById(tenant, doctype, { lowest: prefix, highest: prefix + LAST }))
    docs.push(doc);
  return docs;
}

/** Deleted ones too, in the order of their last changes. */
export function changedDocs(
  tenant: Tenant,
  doctype: string,
  after: number,
  isDescending = false,
): AsyncGenerator<Doc> {
  return inOrderOf('seq', ofDoctype(tenant, doctype).where('seq', '>', after), isDescending);
}

export interface Counts {
  live: number;
  deleted: number;
  designs: number;
  lastSeq: number;
}

/** Of the documents that changed after a place. */
export async function countDocs(tenant: Tenant, doctype: string, after = 0): Promise<Counts> {
  const { all, deleted, lastSeq } = await ofDoctype(tenant, doctype)
    .where('seq', '>', after)
    .clearSelect()
    .select(({ fn }) => [
      fn.countAll().as('all'),
      fn.sum('deleted').as('deleted'),
      fn.max('seq').as('lastSeq'),
    ])
    .executeTakeFirstOrThrow();
  const designs = (await docsWithPrefix(tenant, doctype, DESIGN)).length;
  return {
    live: Number(all) - Number(deleted),
    deleted: Number(deleted),
    designs,
    lastSeq: Number(lastSeq),
  };
}

export async function hasDocs(tenant: Tenant, doctype: string): Promise<boolean> {
  return (await ofDoctype(tenant, doctype).limit(1).executeTakeFirst()) !== undefined;
}

export async function listDoctypes({ db, id }: Tenant): Promise<string[]> {
  const rows = db.selectFrom('documents').select('doctype').distinct().where('instance', '=', id);
  return (await rows.orderBy('doctype').execute()).map(({ doctype }) => doctype);
}

/** A place in an index. */
export type IndexPosition = [key: string, id: string];

export interface KeyRange {
  /** From the first up to but without the second. */
  keys: [string, string];
  after?: IndexPosition;
  isDescending?: boolean;
}

export async function countKeys(
  { db, id }: Tenant,
  index: string,
  [lowest, beyond]: KeyRange['keys'],
): Promise<number> {
  const { count } = await db
    .selectFrom('document_keys')
    .select(({ fn }) => fn.countAll().as('count'))
    .where('instance', '=', id)
    .where('index', '=', index)
    .where('key', '>=', lowest)
    .where('key', '<', beyond)
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** Walks the database's own index of keys. */
export async function* docsByKey(
  tenant: Tenant,
  doctype: string,
  index: string,
  { keys: [lowest, beyond], after, isDescending }: KeyRange,
): AsyncGenerator<{ place: IndexPosition; doc: Doc }> {
  const direction = isDescending ? 'desc' : 'asc';
  const ordered = tenant.db
    .selectFrom('document_keys')
    .select(['key', 'id'])
    .where('instance', '=', tenant.id)
    .where('index', '=', index)
    .where('key', '>=', lowest)
    .where('key', '<', beyond)
    .orderBy('key', direction)
    .orderBy('id', direction)
    .limit(ROWS_AT_ONCE);
  const from = (place: IndexPosition): typeof ordered =>
    ordered.where(({ eb, refTuple, tuple }) =>
      eb(refTuple('key', 'id'), isDescending ? '<' : '>', tuple(...place)),
    );
  for (let next = after ? from(after) : ordered; ; await yieldTurn()) {
    const rows = await next.execute();
    const docs = await readDocs(
      tenant,
      doctype,
      rows.map(({ id }) => id),
    );
    for (const { key, id } of rows) {
      const doc = docs.get(id);
      if (doc && !doc.deleted) yield { place: [key, id], doc };
    }
    const last = rows[ROWS_AT_ONCE - 1];
    if (!last) return;
    next = from([last.key, last.id]);
  }
}
