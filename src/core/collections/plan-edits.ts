import { canonicalBody } from '../model/data-maps.ts';
import { IMPORT_SOURCE, recordId } from '../model/ids.ts';
import { canonicalJson } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { type EditOperation, editsFor } from './edit-operations.ts';
import { fileIdsOf } from './file-references.ts';
import { isReading, originOf } from './readings.ts';
import type { RecordReader } from './record-reader.ts';
import { type CollectionRecord, type Edits, editsOf, type Member } from './records.ts';

/** A record's files go to the trash with it, come back with it and are erased with it. */
const REACHES_FILES: ReadonlySet<EditOperation['do']> = new Set(['delete', 'restore', 'erase']);

/** The edits to commit for an operation on some collection records, by member id. */
export async function planEdits(
  reader: RecordReader,
  ids: string[],
  operation: EditOperation,
): Promise<Map<string, Edits>> {
  const found = await Promise.all(ids.map((id) => reader.record(id)));
  const chosen = found.filter((record) => record !== undefined);
  if (chosen.length < ids.length) throw problem('no_such_record', {});
  const records = [...new Map(chosen.map((record) => [record.id, record])).values()];
  const all = REACHES_FILES.has(operation.do)
    ? [...records, ...(await filesOf(reader, records))]
    : records;

  const edits = editsFor(operation, all, new Date().toISOString());
  for (const member of all.flatMap(({ members }) => members)) {
    if (canonicalBody(edits.get(member.id) ?? {}) === canonicalJson(editsOf(member)))
      edits.delete(member.id);
  }
  return edits;
}

/** Those that any version of the records named, if they came from the same source. */
async function filesOf(
  reader: RecordReader,
  records: CollectionRecord[],
): Promise<CollectionRecord[]> {
  const files: CollectionRecord[] = [];
  for (const member of records.flatMap(({ members }) => members)) {
    if (isReading(member)) {
      files.push(...(await droppedFileOf(reader, member, records)));
      continue;
    }
    const versions = member.history.length > 1 ? await reader.history(member) : [member];
    for (const id of new Set(versions.flatMap(({ body }) => fileIdsOf(body)))) {
      const file = await reader.recordOfMember(id);
      if (file?.type === 'file' && file.members[0]?.source === member.source) files.push(file);
    }
  }
  return files;
}

/**
 * The imported file that a reading is of, with the photo that was made of it. A file stays if it
 * is a mail's, an account's or a Cozy folder's, if it is no bill, or if it holds another bill too.
 */
async function droppedFileOf(
  reader: RecordReader,
  reading: Member,
  chosen: CollectionRecord[],
): Promise<CollectionRecord[]> {
  const origin = originOf(reading);
  if (origin?.source !== IMPORT_SOURCE || origin.message || editsOf(reading).dismissed) return [];
  const isChosen = ({ id }: CollectionRecord): boolean => chosen.some((record) => record.id === id);
  const siblings = await reader.recordsReadFrom([origin.file]);
  if (siblings.some((record) => !record.deleted && !isChosen(record))) return [];
  const ids = [origin.file, recordId(IMPORT_SOURCE, 'photo', origin.sha256)];
  const found = await Promise.all(ids.map((id) => reader.recordOfMember(id)));
  return found.filter((record) => record !== undefined);
}
