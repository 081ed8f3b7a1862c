// Cozy's documents are a fold over the log: the revisions that clients wrote, and each change to
// a collection that has a doctype. So the same log gives the same revisions, whenever it is read.

import { isErasure, roleOf } from '../../core/collections/entry-roles.ts';
import { billReference, referencedBillId } from '../../core/collections/payment-links.ts';
import { counterpartId } from '../../core/collections/records.ts';
import { TYPES_BY_DOCTYPE } from '../../core/doctypes/mapping.ts';
import { FILES } from '../../core/doctypes/names.ts';
import { groupBy } from '../../core/model/arrays.ts';
import { DATA_MAPS } from '../../core/model/data-maps.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { type LogLine, readLine } from '../../core/model/log-lines.ts';
import { type ListedType, primaryOf, type ServiceType } from '../../core/model/service-types.ts';
import type { Engine } from '../store/engine.ts';
import { readInstance, tenantOf, updateInstance, whileLocked } from '../store/instances.ts';
import { readLogLines } from '../store/log.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { asTombstone, type Doc, type Revision, revisionAfter, withRevision } from './doc.ts';
import { DocumentTable } from './document-table.ts';
import type { FileNode } from './file-nodes.ts';
import {
  createRootFolders,
  fileFieldsAfter,
  keepVersion,
  tombstoneFile,
} from './file-projection.ts';
import { COZY_FORM, type DocumentForm, LEGACY_FORM, sharedFields } from './record-fields.ts';
import { type Origin, originsOf } from './record-origins.ts';

export const DOCUMENT_TYPE = 'document/cozy';
const TYPES: ServiceType[] = [
  DOCUMENT_TYPE,
  ...[...TYPES_BY_DOCTYPE.values()].flatMap((type) => [type, `${type}/edits` as const]),
];
const BATCH = { lines: 200, length: 8_000_000 };
/** Other writers get a turn after this many positions. */
const POSITIONS_A_TURN = 5000;

/** Brings the documents level with the log as it was when `instance` was read. Sync pays nothing for them. */
export async function catchUp(engine: Engine, instance: InstanceRow): Promise<void> {
  for (let { projected } = instance; projected < instance.head_seq; )
    projected = await whileLocked(tenantOf(engine, instance), async (tenant, now) => {
      const last = Math.min(now.head_seq, now.projected + POSITIONS_A_TURN);
      await project(engine, tenant, now.projected, last);
      return last;
    });
}

/** Inside the instance's lock. */
export async function project(
  engine: Engine,
  tenant: Tenant,
  after: number,
  last: number,
): Promise<void> {
  if (after >= last) return;
  const table = new DocumentTable(engine, tenant);
  const legacyUpTo = (await readInstance(tenant)).legacy_form_up_to ?? 0;
  if (after < 0) await createRootFolders(table);
  let [batch, length]: [LogLine[], number] = [[], 0];
  for await (const text of readLogLines(tenant, {
    after: Math.max(after, 0),
    last,
    types: TYPES,
  })) {
    batch.push(readLine(text));
    length += text.length;
    if (batch.length < BATCH.lines && length < BATCH.length) continue;
    await fold(table, batch, legacyUpTo);
    [batch, length] = [[], 0];
  }
  await fold(table, batch, legacyUpTo);
  await updateInstance(tenant, { projected: last });
}

async function fold(table: DocumentTable, lines: LogLine[], legacyUpTo: number): Promise<void> {
  const isRevision = ({ type, body }: LogLine): boolean => type === DOCUMENT_TYPE && 'revs' in body;
  const composed = lines.filter((line) => roleOf(line) === 'collection');
  const revisions = lines.filter(isRevision).map(({ body }) => body as Revision);
  await table.loadRecords(composed.map(({ id }) => id));
  for (const some of groupBy([...revisions, ...composed.map(nameOf)], ({ doctype }) => doctype))
    await table.load(
      some[0]?.doctype as string,
      some.map(({ id }) => id),
    );
  const originOf = await originsOf(table.tenant, composed);

  for (const line of lines) {
    table.startLine(line.seq);
    const form = line.seq <= legacyUpTo ? LEGACY_FORM : COZY_FORM;
    if (isRevision(line)) await takeRevision(table, line.body as Revision);
    else if (isErasure(line)) await takeErasure(table, counterpartId(line.via?.[0] as string));
    else if (roleOf(line) === 'collection') await takeRecord(table, line, originOf(line), form);
  }
  await table.flushAndClear();
}

/** A file goes by its member's id, as bills and mail name it. */
function nameOf({ type, id }: LogLine): Pick<Doc, 'doctype' | 'id'> {
  const doctype = DATA_MAPS[primaryOf(type)].doctype as string;
  return { doctype, id: doctype === FILES ? counterpartId(id) : id };
}

async function takeRevision(table: DocumentTable, revision: Revision): Promise<void> {
  const before = await table.get(revision.doctype, revision.id);
  const record = before?.record ?? revision.record;
  // Until now it was a copy of its record, if it was anything.
  const composed = record ? (before?.composed ?? sharedFields(before?.body ?? {})) : undefined;
  const after = { ...withRevision(before, revision), record, composed, isDerived: undefined };
  await keepVersion(table, before, table.put(after, before));
}

/** Any other erased record that was live gets a line of its own. A file's would only put it in the trash. */
async function takeErasure(table: DocumentTable, record: string): Promise<void> {
  const doc = await table.ofRecord(record);
  if (doc?.doctype === FILES) await tombstoneFile(table, doc as FileNode);
  else if (doc?.deleted) table.put(asTombstone(doc), doc);
}

async function takeRecord(
  table: DocumentTable,
  line: LogLine,
  origin: Origin,
  form: DocumentForm,
): Promise<void> {
  const type = primaryOf(line.type) as ListedType;
  const { doctype, id } = nameOf(line);
  const before = await table.ofRecord(line.id);
  const held = before?.deleted ? undefined : before;
  const isGone = line.erased || line.action === 'delete';

  let [fields, composed]: (JsonObject | undefined)[] = [];
  if (type === 'file' && !line.erased) {
    fields = await fileFieldsAfter(table, held as FileNode | undefined, line, origin);
    composed = isGone ? {} : line.body;
  } else if (!isGone) {
    const body = await withBillIds(table, sharedFields(line.body));
    fields = held?.composed
      ? patched(type, held, body, form)
      : copied(form.fieldsOf(type, body), held, origin);
    composed = held?.composed && body;
  }

  if (held && fields === held.body) return void table.put({ ...held, composed }, held);
  const follows = !before || before.rev === line.ref;
  if (!fields && before && (!follows || before.conflicts))
    return void table.put(asTombstone(before), before);
  const revision = revisionAfter(before ?? { doctype, id }, before?.rev, fields);
  // As long as no client has written to it, a document has its record's own revisions.
  if (follows) revision.revs[0] = line.rev;
  // A client may have taken this id first, for a document of its own.
  if (!before && (await table.get(doctype, id))) return;
  const after = { ...withRevision(before, revision), record: line.id, composed };
  await keepVersion(table, before, table.put(after, before));
}

function copied(body: JsonObject, held: Doc | undefined, { cozyMetadata }: Origin): JsonObject {
  const first = (held?.body.cozyMetadata ?? {}) as JsonObject;
  return {
    ...body,
    cozyMetadata: { ...cozyMetadata, ...first, updatedAt: cozyMetadata.updatedAt },
  };
}

/** The same object where the record only echoes what a client wrote. */
function patched(
  type: ListedType,
  { body: fields, composed = {} }: Doc,
  body: JsonObject,
  form: DocumentForm,
): JsonObject {
  const changes = form.changedFields(type, fields, composed, body);
  return Object.keys(changes).length > 0 ? { ...fields, ...changes } : fields;
}

/** A payment names its bills by their records, whose documents may have other ids. */
async function withBillIds(table: DocumentTable, body: JsonObject): Promise<JsonObject> {
  if (!Array.isArray(body.bills)) return body;
  const bills = [];
  for (const given of body.bills) {
    const isReference = typeof given === 'string' && /:[\da-f]{32}$/.test(given);
    const doc = isReference && (await table.ofRecord(referencedBillId(given)));
    bills.push(doc ? billReference(doc.id) : given);
  }
  return { ...body, bills };
}
