import { erasureKeys, fileIdsOf } from '../collections/editing.ts';
import { type Edits, isErased } from '../collections/records.ts';
import { memberIdsOf } from '../collections/roles.ts';
import { bodyTextOf, type LogLine } from '../model/chain.ts';
import type { Action } from '../model/entry.ts';
import type { JsonObject } from '../model/json.ts';
import { primaryOf, type ServiceType } from '../model/service-types.ts';
import type { Mark, Stores } from './database.ts';
import { scrub } from './erasing.ts';
import type { KnownKeys } from './known-keys.ts';
import { openLogWriter } from './log.ts';
import { RecordTable } from './record-table.ts';
import { erasedKey } from './rows.ts';

/** What a source's record should be from now on. The archive works out which entry that takes. */
export interface Change {
  id: string;
  type: ServiceType;
  source: string;
  /** Null deletes the record. */
  body: JsonObject | null;
  /** The body's canonical JSON, where the caller has it already. */
  text?: string;
  /** Keeps the held fields that `body` does not name. */
  partial?: boolean;
}

export interface StoredBlob {
  sha256: string;
  bytes: Blob;
}

/** Stored whole or not at all. */
export interface Commit {
  changes?: Change[];
  /** The person's edits, by member id. */
  edits?: Map<string, Edits>;
  /** The bills of each transaction, by record id. */
  links?: Map<string, string[]>;
  /** Sources' and the person's entries from another archive. */
  received?: LogLine[];
  blobs?: StoredBlob[];
  marks?: Mark[];
}

/** `refused` is for what the person has erased, which never comes back. */
export type Outcome = Action | 'unchanged' | 'refused';

/** Few enough that the database stores one slice while the next is being hashed and composed. */
const SLICE = 100;

/** Writes commits in the current transaction, and gives an outcome for each of their changes. */
export async function writeCommits(
  db: Stores,
  commits: Commit[],
  known: KnownKeys,
): Promise<Outcome[][]> {
  const log = await openLogWriter(db);
  const table = await RecordTable.open(db, log.append, known);
  const changes = commits.flatMap((commit) => commit.changes ?? []);
  await known.expect(db, changes.length * 3, log.head().seq);
  const refused = table.tallies.erased > 0 ? await refusedIds(table, changes) : new Set<string>();

  const erased = await writeDecisions(table, commits);
  const all: Outcome[] = [];
  for (let start = 0; start < changes.length; start += SLICE) {
    all.push(...(await writeChanges(table, changes.slice(start, start + SLICE), refused)));
  }
  const outcomes = commits.map((commit) => all.splice(0, commit.changes?.length ?? 0));

  await Promise.all([
    table.close(),
    log.flush(),
    storeBlobs(
      db,
      commits.flatMap((commit, index) => wantedBlobs(commit, outcomes[index] ?? [])),
    ),
    db.marks.bulkPut(commits.flatMap(({ marks = [] }) => marks)),
  ]);
  if (erased.size > 0) await scrub(db, erased);
  return outcomes;
}

async function writeChanges(
  table: RecordTable,
  changes: Change[],
  refused: Set<string>,
): Promise<Outcome[]> {
  await table.loadMembers(changes.map(({ id }) => id));
  const { workspace } = table;
  const outcomes = changes.map(({ id, type, source, body, text, partial }): Outcome => {
    const held = workspace.member(id);
    if (refused.has(id) || (held && isErased(held))) return 'refused';
    const whole = partial && body ? { ...held?.body, ...body } : body;
    return (
      workspace.put(id, type, source, whole, partial ? undefined : text)?.action ?? 'unchanged'
    );
  });
  await table.loadNeighbours();
  workspace.compose();
  table.store();
  return outcomes;
}

/** Edits, links and other archives' entries. Gives the members that these have erased. */
async function writeDecisions(table: RecordTable, commits: Commit[]): Promise<Set<string>> {
  const received = commits.flatMap((commit) => commit.received ?? []);
  const edits = commits.flatMap((commit) => [...(commit.edits ?? [])]);
  const links = new Map(commits.flatMap((commit) => [...(commit.links ?? [])]));
  if (received.length + edits.length + links.size === 0) return new Set();
  await table.loadMembers([...received.flatMap(memberIdsOf), ...edits.map(([id]) => id)]);
  await table.load([...links.keys()]);

  const { workspace } = table;
  const erasedIds = (): string[] =>
    workspace
      .members()
      .filter(isErased)
      .map(({ id }) => id);
  const erasedBefore = new Set(erasedIds());
  for (const line of received) workspace.receive(line, bodyTextOf(line));
  for (const [id, decided] of edits) if (!erasedBefore.has(id)) workspace.edit(id, decided);
  const erased = new Set(erasedIds().filter((id) => !erasedBefore.has(id)));
  for (const id of erased) workspace.blank(id);
  await table.loadNeighbours();
  workspace.compose(links);
  table.store();
  return erased;
}

/** Erased records, new copies of them, and the files that come with either. */
async function refusedIds(table: RecordTable, changes: Change[]): Promise<Set<string>> {
  await table.loadMembers(changes.map(({ id }) => id));
  const { workspace } = table;
  const keysOf = ({ id, type, body }: Change): string[] =>
    body && !workspace.member(id) ? erasureKeys(primaryOf(type), body).map(erasedKey) : [];
  await table.load(changes.flatMap(keysOf));
  const erasedKeys = table.loadedKeys();
  const refused = changes.filter((change) => {
    const held = workspace.member(change.id);
    return held ? isErased(held) : keysOf(change).some((key) => erasedKeys.has(key));
  });
  table.store();
  return new Set(refused.flatMap(({ id, body }) => [id, ...fileIdsOf(body ?? {})]));
}

/** The bytes of a refused file are not stored either. */
function wantedBlobs({ changes = [], blobs = [] }: Commit, outcomes: Outcome[]): StoredBlob[] {
  if (!outcomes.includes('refused')) return blobs;
  const kept = changes.filter((_, index) => outcomes[index] !== 'refused');
  return blobs.filter(({ sha256 }) => kept.some(({ body }) => body?.sha256 === sha256));
}

/** Bytes that are held already are written again, which repairs them if they were damaged. */
async function storeBlobs(db: Stores, blobs: StoredBlob[]): Promise<void> {
  if (blobs.length > 0)
    await db.blobs.bulkPut([...new Map(blobs.map((blob) => [blob.sha256, blob])).values()]);
}
