import { createHash } from 'node:crypto';
import { ChainVerifier } from '../../core/collections/chain-verifier.ts';
import { roleOf } from '../../core/collections/entry-roles.ts';
import { unpackCollectionRecord, unpackQueryable } from '../../core/collections/packed-record.ts';
import { type CollectionRecord, isErased } from '../../core/collections/records.ts';
import { toStoredRecord } from '../../core/collections/stored-record.ts';
import { revisionOf } from '../../core/model/entry.ts';
import { canonicalJson } from '../../core/model/json.ts';
import type { RevisionTree } from '../../core/model/revisions.ts';
import type { Engine } from '../store/engine.ts';
import { findStoredFile } from '../store/files.ts';
import { headOf } from '../store/instances.ts';
import { logRows, serviceOf } from '../store/log.ts';
import { keyNumbers, recordRow } from '../store/records.ts';
import type { InstanceRow, RecordRow, Tenant } from '../store/schema.ts';

const RECORDS_AT_ONCE = 200;

export interface VerifyReport {
  entries: number;
  files: number;
  /** Each names a place. None means that the instance is whole. */
  faults: string[];
}

/** A sum of digests, the same in whatever order things are added. */
class Fingerprint {
  #sum = 0n;

  add(...parts: unknown[]): void {
    this.#sum += createHash('sha256').update(JSON.stringify(parts)).digest().readBigUInt64BE();
  }

  equals(other: Fingerprint): boolean {
    return this.#sum === other.#sum;
  }
}

/** Walks the chain. `logged` gets what the records should say of each entry. */
export async function checkLog(
  tenant: Tenant,
  instance: InstanceRow,
  logged?: Fingerprint,
): Promise<{ check: ChainVerifier; fault?: string }> {
  const check = new ChainVerifier();
  let brokenAt: number | undefined;
  for await (const { seq, type, service, line: text } of logRows(tenant, {
    after: 0,
    last: instance.head_seq,
  })) {
    const expected = check.head.seq + 1;
    const line = check.add(text);
    if (line?.seq !== seq || line.type !== type || serviceOf(line) !== service) {
      brokenAt = expected;
      break;
    }
    const header = { collection: [line.id, type], member: [line.id, type, line.source], edits: [] };
    logged?.add(seq, line.rev, line.ref, ...header[roleOf(line)]);
  }
  brokenAt ??= check.brokenAt(headOf(instance));
  return {
    check,
    ...(brokenAt !== undefined && {
      fault: `entry ${brokenAt} of the log was altered or is missing`,
    }),
  };
}

/** Checks the chain, every file against its hash, and current state against the log. */
export async function verifyInstance(
  engine: Engine,
  tenant: Tenant,
  instance: InstanceRow,
): Promise<VerifyReport> {
  const logged = new Fingerprint();
  const { check, fault } = await checkLog(tenant, instance, logged);
  const faults = fault ? [fault] : await verifyRecords(tenant, logged);
  for (const [sha256, name] of check.files) {
    const file = await findStoredFile(tenant, sha256);
    const actual = file && (await hashOfBytes(engine, file.handle).catch(() => undefined));
    const place = file ? engine.bytes.locationOf(file.handle) : sha256;
    if (actual !== sha256)
      faults.push(`the file “${name}” ${actual ? 'was altered' : 'is missing'}: ${place}`);
  }
  return { entries: check.head.seq, files: check.files.size, faults };
}

async function hashOfBytes({ bytes }: Engine, handle: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of await bytes.read(handle)) hash.update(chunk);
  return hash.digest('hex');
}

async function verifyRecords({ db, id }: Tenant, logged: Fingerprint): Promise<string[]> {
  const advice = '“garner rebuild” derives it from the log again';
  const faults: string[] = [];
  const [applied, keys, storedKeys] = [new Fingerprint(), new Fingerprint(), new Fingerprint()];
  const records = db
    .selectFrom('records')
    .selectAll()
    .where('instance', '=', id)
    .orderBy('id')
    .limit(RECORDS_AT_ONCE);
  for (let rows = await records.execute(); rows.length > 0; ) {
    for (const row of rows) {
      if (!isRecordValid(row, applied, keys))
        faults.push(`the current state of record ${row.id} was altered; ${advice}`);
    }
    rows = await records.where('id', '>', rows.at(-1)?.id as string).execute();
  }

  const allKeys = db
    .selectFrom('record_keys')
    .selectAll()
    .where('instance', '=', id)
    .orderBy('key')
    .orderBy('record')
    .limit(10_000);
  for (let rows = await allKeys.execute(); rows.length > 0; ) {
    for (const { key, record } of rows) storedKeys.add(key, record);
    const { key, record } = rows.at(-1) as (typeof rows)[number];
    rows = await allKeys
      .where(({ eb, refTuple, tuple }) => eb(refTuple('key', 'record'), '>', tuple(key, record)))
      .execute();
  }
  const agrees = applied.equals(logged) && keys.equals(storedKeys);
  return faults.length > 0 || agrees
    ? faults
    : [`current state does not agree with the log; ${advice}`];
}

/** Each body must hash to its revision, and each column follow from the record. */
function isRecordValid(row: RecordRow, applied: Fingerprint, keys: Fingerprint): boolean {
  try {
    const record: CollectionRecord = unpackCollectionRecord(row);
    const stored = toStoredRecord(record);
    for (const key of keyNumbers(stored)) keys.add(key, record.id);
    const note = ({ history }: RevisionTree, ...header: string[]): void => {
      for (const { seq, rev, ref } of history) applied.add(seq, rev, ref, ...header);
    };
    note(record, record.id, record.type);
    for (const member of record.members) {
      note(member, member.id, member.type, member.source);
      if (member.edits) note(member.edits);
    }
    const trees = record.members
      .filter((member) => !isErased(member))
      .flatMap((member) => [member, member.edits ?? []].flat());
    return (
      [record, ...trees].every(bodiesMatchRevisions) &&
      comparableColumns(recordRow(row.instance, stored)) === comparableColumns(row)
    );
  } catch {
    return false;
  }
}

function comparableColumns({ face, rest: _, ...columns }: RecordRow): string {
  const { body: _body, ...header } = unpackQueryable({ face });
  return canonicalJson([columns, header]);
}

function bodiesMatchRevisions(tree: RevisionTree): boolean {
  return [tree, ...(tree.conflicts ?? [])].every(({ rev, deleted, body }) => {
    const { ref } = tree.history.find((revision) => revision.rev === rev) ?? {};
    return (
      rev === revisionOf(ref, deleted ? 'delete' : ref ? 'update' : 'create', canonicalJson(body))
    );
  });
}
