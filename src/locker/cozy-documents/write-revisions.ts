// A client's revision is logged as it came. Where its doctype is one of Garner's types, the same
// commit also brings the record that stands for it into line.

import type { Change } from '../../core/collections/apply-writes.ts';
import { composeBody } from '../../core/collections/compose.ts';
import { editsFor } from '../../core/collections/edit-operations.ts';
import { isReading } from '../../core/collections/readings.ts';
import {
  type CollectionRecord,
  counterpartId,
  type Edits,
  editsOf,
  isErased,
  isPresent,
  type Member,
} from '../../core/collections/records.ts';
import { differingFields, TYPES_BY_DOCTYPE } from '../../core/doctypes/mapping.ts';
import { FILES } from '../../core/doctypes/names.ts';
import { validBodyText } from '../../core/model/data-maps.ts';
import { COZY_SOURCE, recordId } from '../../core/model/ids.ts';
import { difference, isSameJson, type JsonObject } from '../../core/model/json.ts';
import type { ListedType } from '../../core/model/service-types.ts';
import type { Engine } from '../store/engine.ts';
import { findRecords } from '../store/records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { inWriteTransaction, type WriteTransaction } from '../store/write-transaction.ts';
import { DESIGN, type Doc, type Revision, unknownPart, withRevision } from './doc.ts';
import { readDocs } from './lookups.ts';
import { catchUp, DOCUMENT_TYPE, project } from './projection.ts';
import { recordBodyOf, sharedFields } from './record-fields.ts';
import { revisionMemberIds } from './revision-members.ts';

/** Runs `work` under the instance's lock, with its documents level with its log. */
export async function withDocuments<Result>(
  engine: Engine,
  instance: InstanceRow,
  work: (transaction: WriteTransaction) => Promise<Result>,
): Promise<Result> {
  await catchUp(engine, instance);
  return inWriteTransaction(engine, instance.id, project, async (transaction) => {
    await transaction.project();
    return work(transaction);
  });
}

/** The ids of those of some documents whose records the person has erased. They never come back. */
export async function erasedAmong(tenant: Tenant, docs: Doc[]): Promise<Set<string>> {
  const records = await findRecords(
    tenant,
    docs.flatMap(({ record }) => record ?? []),
  );
  const erased = records.filter(({ members }) => members.length > 0 && members.every(isErased));
  const ids = new Set(erased.map(({ id }) => id));
  return new Set(docs.filter(({ record }) => ids.has(record ?? '')).map(({ id }) => id));
}

/** All of one doctype, in order. Gives each document as it then is. */
export async function writeRevisions(
  transaction: WriteTransaction,
  revisions: Revision[],
  { makesRoom = revisions.every(({ deleted }) => deleted) } = {},
): Promise<Map<string, Doc>> {
  const { tenant } = transaction;
  const doctype = revisions[0]?.doctype ?? '';
  const ids = revisions.map(({ id }) => id);
  const [docs, memberIds] = [
    await readDocs(tenant, doctype, ids),
    await revisionMemberIds(tenant, revisions),
  ];
  const type = TYPES_BY_DOCTYPE.get(doctype);

  const changes = revisions.map((given, index): Change => {
    const before = docs.get(given.id);
    const record = before?.record ?? (type && newRecordId(type, given));
    const body = { ...given, revs: unknownPart(before, given.revs), record };
    docs.set(given.id, { ...withRevision(before, body), record });
    const text = validBodyText('document', body);
    return {
      id: memberIds[index] as string,
      type: DOCUMENT_TYPE,
      source: COZY_SOURCE,
      body,
      text,
    };
  });

  const edits = new Map<string, Edits>();
  const withRecords = [...docs.values()].filter(({ record }) => record);
  const found = await findRecords(
    tenant,
    withRecords.map(({ record }) => record as string),
  );
  const records = new Map(found.map((record) => [record.id, record]));
  for (const doc of withRecords) {
    const writes = recordWrites(type as ListedType, doc, records.get(doc.record as string));
    changes.push(...writes.changes);
    for (const [member, decided] of writes.edits) edits.set(member, decided);
  }
  // In this order, the projection has each revision before the collection's lines that echo it.
  await transaction.write({ changes }, { makesRoom });
  if (edits.size > 0) await transaction.write({ edits }, { makesRoom });
  await transaction.project();
  return readDocs(tenant, doctype, ids);
}

function newRecordId(type: ListedType, { doctype, id, fields }: Revision): string | undefined {
  if (doctype === FILES) return fields.type === 'file' ? counterpartId(id) : undefined;
  return id.startsWith(DESIGN) ? undefined : counterpartId(recordId(COZY_SOURCE, type, id));
}

/** A record that Cozy's clients made is theirs to change. To any other, their changes are the person's edits. */
function recordWrites(
  type: ListedType,
  doc: Doc,
  record: CollectionRecord | undefined,
): { changes: Change[]; edits: Map<string, Edits> } {
  const body = doc.deleted ? undefined : recordBodyOf(type, doc.body);
  const isDeleted = doc.deleted || (type === 'file' && doc.body.trashed === true);
  const [first, ...others] = record?.members ?? [];
  const isOwn = !record || (first?.source === COZY_SOURCE && others.every(isReading));
  const id = counterpartId(doc.record as string);
  const changes =
    body && isOwn ? [{ id, type: `${type}/cozy` as const, source: COZY_SOURCE, body }] : [];

  const members = record?.members.filter(isPresent) ?? [];
  const edits = new Map(members.map((member) => [member.id, editsOf(member)]));
  if (record && body && members.length > 0) {
    const wanted = isOwn ? withoutEdits(members) : editsTowards(record, members, body);
    for (const [member, decided] of wanted) edits.set(member, decided);
  }
  for (const member of members) {
    const decided = { ...edits.get(member.id), deleted: isDeleted || undefined };
    if (isSameJson(decided, editsOf(member))) edits.delete(member.id);
    else edits.set(member.id, decided);
  }
  return { changes, edits };
}

/** The client saw them in the document, and has written it whole. */
function withoutEdits(members: Member[]): Map<string, Edits> {
  const cleared = { fields: undefined, tagsAdded: undefined, tagsRemoved: undefined };
  return new Map(members.map((member) => [member.id, { ...editsOf(member), ...cleared }]));
}

function editsTowards(
  record: CollectionRecord,
  members: Member[],
  body: JsonObject,
): Map<string, Edits> {
  const type = record.type as ListedType;
  const composed = sharedFields(composeBody(members));
  // What only Garner's way of writing sets apart, such as a null or a refund's sign, is no change.
  const current = recordBodyOf(type, composed) ?? composed;
  const { tag, ...differing } = difference(current, body);
  const names = type === 'file' ? ['name'] : differingFields(type, current, body);
  const fields = Object.fromEntries(
    names.filter((name) => Object.hasOwn(differing, name)).map((name) => [name, differing[name]]),
  );
  const at = new Date().toISOString();
  const edits =
    Object.keys(fields).length > 0
      ? editsFor({ do: 'edit', fields }, [record], at)
      : new Map(members.map((member) => [member.id, editsOf(member)]));
  if (tag === undefined) return edits;

  const textsOf = ({ tag = [] }: JsonObject): string[] => [tag].flat().map(String);
  const tagsAdded = textsOf(body);
  const tagsRemoved = members
    .flatMap((member) => textsOf(member.body))
    .filter((it) => !tagsAdded.includes(it));
  return new Map(
    [...edits].map(([id, decided]) => [id, { ...decided, at, tagsAdded, tagsRemoved }]),
  );
}
