// How readings enter and leave the log. It is decided in the commit, so it holds on every replica.

import { recordId } from '../model/ids.ts';
import type { JsonObject } from '../model/json.ts';
import { primaryOf, type ServiceType } from '../model/service-types.ts';
import type { CommitState } from './commit-state.ts';
import { erasureKeys } from './edit-operations.ts';
import { documentKey, erasedEvidence, evidenceOf } from './invoice-evidence.ts';
import { isReading, type Origin, originOf, READING_SLUG, READING_SOURCE } from './readings.ts';
import type { RecordLoader } from './record-loader.ts';
import { editsOf, isErased, isPresent, type Member } from './records.ts';
import { erasedKey, readFromKey } from './stored-record.ts';

export interface ReadingRecord {
  id: string;
  type: ServiceType;
  body: JsonObject;
}

/** All that one reading found in a file, or in a mail and its attachments. */
export interface FoundReadings {
  records: ReadingRecord[];
  /** The files that were read, whatever was found. One that was damaged is not `isWhole`. */
  files: { id: string; sha256: string; isWhole: boolean }[];
  /** Of the reader. */
  version: number;
}

type Outcome = 'create' | 'update' | 'delete' | 'unchanged' | 'refused';

/** From what was read alone, so that every replica and every release gives it the same one. */
export function readingRecord(
  type: 'bill' | 'paper',
  fields: JsonObject,
  readFrom: Origin,
): ReadingRecord {
  const id = recordId(READING_SOURCE, type, `${readFrom.file} ${readFrom.position ?? 0}`);
  return { id, type: `${type}/${READING_SLUG}`, body: { ...fields, readFrom } };
}

function said({ type, body }: ReadingRecord): Pick<Member, 'type' | 'source' | 'body'> {
  return { type, source: READING_SOURCE, body };
}

function barringKeys(record: ReadingRecord): string[] {
  const digests = [
    ...erasureKeys(primaryOf(record.type), record.body),
    ...erasedEvidence(said(record)),
  ];
  return digests.map(erasedKey);
}

function readingsFrom(state: CommitState, file: string): Member[] {
  return state.members().filter((member) => originOf(member)?.file === file);
}

function rowsNaming(state: CommitState, file: string): Member[] {
  const isRow = (member: Member): boolean =>
    /^(?:bill|paper)\//.test(member.type) && !isReading(member) && isPresent(member);
  return state.members().filter((member) => isRow(member) && evidenceOf(member).file === file);
}

/** It stays in the log with the version that withdrew it, so that no older reader brings it back. */
function withdraw(state: CommitState, member: Member, version?: number): void {
  const origin = originOf(member) as Origin;
  const readFrom = { ...origin, version: version ?? origin.version, isWithdrawn: true };
  state.put(member.id, member.type, member.source, { ...member.body, readFrom });
}

/**
 * Brings the log's readings of some files into line with what was just found in them, and gives
 * an outcome for each record. Only a file sets off a reading, and never another replica's reading,
 * so two replicas that read it differently do not answer each other.
 */
export async function writeReadings(
  loader: RecordLoader,
  found: FoundReadings,
): Promise<Outcome[]> {
  const { records, version } = found;
  const fileOf = ({ body }: ReadingRecord): string => (body.readFrom as Origin).file;
  const files = [...new Set([...found.files.map(({ id }) => id), ...records.map(fileOf)])];
  await loader.loadMembers([...files, ...records.map(({ id }) => id)]);
  await loader.load([
    ...files.flatMap((id) => [readFromKey(id), documentKey('bill', id), documentKey('paper', id)]),
    ...(loader.tallies.erased > 0 ? records.flatMap(barringKeys) : []),
  ]);
  const { state } = loader;
  const loadedKeys = loader.loadedKeys();
  const isReadBetter = (file: string): boolean =>
    readingsFrom(state, file).some((member) => (originOf(member)?.version ?? 0) > version);

  function isBarred(record: ReadingRecord): boolean {
    const { file, sha256 } = record.body.readFrom as Origin;
    const [document, held] = [state.member(file), state.member(record.id)];
    if (!document || document.body.sha256 !== sha256 || editsOf(document).deleted) return true;
    if (held) return isErased(held);
    // A source or the person has said what the document is, and a paper gains nothing from it.
    const isOtherKind = (member: Member): boolean =>
      primaryOf(member.type) !== primaryOf(record.type);
    const isTaken = (row: Member): boolean => isOtherKind(row) || primaryOf(row.type) === 'paper';
    return (
      rowsNaming(state, file).some(isTaken) ||
      readingsFrom(state, file).some((other) => other.edits && isOtherKind(other)) ||
      barringKeys(record).some((key) => loadedKeys.has(key))
    );
  }

  const outcomes = records.map((record): Outcome => {
    if (isBarred(record)) return 'refused';
    if (isReadBetter(fileOf(record))) return 'unchanged';
    return state.put(record.id, record.type, READING_SOURCE, record.body)?.action ?? 'unchanged';
  });
  for (const { id: file, sha256, isWhole } of found.files) {
    if (!isWhole || state.member(file)?.body.sha256 !== sha256 || isReadBetter(file)) continue;
    for (const held of readingsFrom(state, file)) {
      const isGone = isPresent(held) && !records.some(({ id }) => id === held.id);
      // What the person has edited or confirmed is a bill, whatever a later reader makes of it.
      if (isGone && !held.edits) withdraw(state, held, version);
    }
  }
  await loader.loadNeighbours();
  state.compose();
  loader.store();
  return outcomes;
}

/** A bill that its source has deleted must not live on as the reading of its document. */
export function withdrawReadingsOf(state: CommitState, deleted: Member[]): void {
  for (const row of deleted.filter(({ type }) => type.startsWith('bill/'))) {
    const { file } = evidenceOf(row);
    if (!file || rowsNaming(state, file).length > 0) continue;
    for (const reading of readingsFrom(state, file))
      if (isPresent(reading) && !reading.edits) withdraw(state, reading);
  }
}

/** The readings that are not erased although their file is: just now, or before they arrived. */
export async function readingsOfErased(loader: RecordLoader, erased: string[]): Promise<Member[]> {
  const { state } = loader;
  const files = erased.filter((id) => state.member(id)?.type.startsWith('file/'));
  await loader.load(files.map(readFromKey));
  const readings = state.members().filter((member) => originOf(member) && !isErased(member));
  const fileOf = (reading: Member): string => originOf(reading)?.file ?? '';
  if (files.length + loader.tallies.erased > 0) await loader.loadMembers(readings.map(fileOf));
  return readings.filter((reading) => {
    const file = state.member(fileOf(reading));
    return file !== undefined && isErased(file);
  });
}

/** What was read from a file goes to the trash with it, and comes back with it. */
export async function passDeletionToReadings(loader: RecordLoader, files: string[]): Promise<void> {
  await loader.load(files.map(readFromKey));
  const { state } = loader;
  for (const file of files) {
    const documentDeleted = editsOf(state.member(file) as Member).deleted;
    for (const reading of readingsFrom(state, file).filter(isPresent))
      if (editsOf(reading).documentDeleted !== documentDeleted)
        state.edit(reading.id, { ...editsOf(reading), documentDeleted });
  }
}
