import { groupAdjacent, slicesOf } from '../model/arrays.ts';
import type { Action } from '../model/entry.ts';
import type { JsonObject } from '../model/json.ts';
import type { ReceivedEntry } from '../model/log-lines.ts';
import { primaryOf, type ServiceType } from '../model/service-types.ts';
import { erasureKeys } from './edit-operations.ts';
import { memberIdsOf } from './entry-roles.ts';
import { fileIdsOf } from './file-references.ts';
import type { RecordTable } from './record-table.ts';
import { counterpartId, type Edits, isErased, type Member } from './records.ts';
import { documentKeyOf, documentsKey, erasedKey } from './stored-record.ts';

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

/** All that can make a replica write entries. */
export interface Writes {
  changes?: Change[];
  /** The person's edits, by member id. */
  edits?: Map<string, Edits>;
  /** The bills of each transaction, by record id. */
  links?: Map<string, string[]>;
  /** Sources' and the person's entries from another replica, in the order that it logged them. */
  received?: ReceivedEntry[];
}

/** `refused` is for what the person has erased, which never comes back. */
export type WriteOutcome = Action | 'unchanged' | 'refused';

export interface WriteResult {
  /** One for each change. */
  outcomes: WriteOutcome[];
  /** The received entries that were new here, and logged. */
  taken: Set<ReceivedEntry>;
  /** The members that were erased. Their bodies are still in the log. */
  erased: Set<string>;
}

/** Few enough that the database stores one slice while the next is being hashed and composed. */
const SLICE = 100;

/** Logs and composes, in the table's transaction. Every replica writes through this. */
export async function applyWrites(table: RecordTable, writes: Writes): Promise<WriteResult> {
  const { changes = [], received = [], edits = new Map(), links = new Map() } = writes;
  const written: WriteResult = { outcomes: [], taken: new Set(), erased: new Set() };

  // Entries of one time were one commit. Composing after each gives every replica one history.
  for (const run of groupAdjacent(received, ({ timestamp }) => timestamp)) {
    for (const slice of slicesOf(run, SLICE)) {
      table.backdate(run[0].timestamp);
      await writeEditsAndReceived(table, { received: slice }, written);
    }
  }
  if (edits.size + links.size > 0) await writeEditsAndReceived(table, { edits, links }, written);

  const refused = table.tallies.erased > 0 ? await refusedIds(table, changes) : new Set<string>();
  for (const slice of slicesOf(changes, SLICE)) {
    written.outcomes.push(...(await writeChanges(table, slice, refused)));
  }
  return written;
}

async function writeChanges(
  table: RecordTable,
  changes: Change[],
  refused: Set<string>,
): Promise<WriteOutcome[]> {
  await table.loadMembers(changes.map(({ id }) => id));
  const { workspace } = table;
  const outcomes = changes.map(({ id, type, source, body, text, partial }): WriteOutcome => {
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

async function writeEditsAndReceived(
  table: RecordTable,
  { received = [], edits = new Map(), links = new Map() }: Writes,
  { taken, erased }: WriteResult,
): Promise<void> {
  await table.loadMembers([...received.flatMap(memberIdsOf), ...edits.keys()]);
  await table.load([...links.keys()]);

  const { workspace } = table;
  const erasedIds = (): string[] =>
    workspace
      .members()
      .filter(isErased)
      .map(({ id }) => id);
  const erasedBefore = new Set(erasedIds());
  for (const entry of received) if (workspace.receive(entry)) taken.add(entry);
  for (const [id, decided] of edits) if (!erasedBefore.has(id)) workspace.edit(id, decided);
  const newlyErased = (): string[] => erasedIds().filter((id) => !erasedBefore.has(id));
  for (const { id } of await documentsOf(table, newlyErased())) workspace.edit(id, { erased: [] });
  for (const id of newlyErased()) {
    workspace.eraseBodies(id);
    erased.add(id);
  }
  await table.loadNeighbours();
  workspace.compose(links);
  table.store();
}

/** What Cozy's clients wrote of some members' records. It repeats what those said, so it is erased with them. */
async function documentsOf(table: RecordTable, ids: string[]): Promise<Member[]> {
  if (ids.length === 0) return [];
  const { workspace } = table;
  const records = ids.flatMap((id) => [counterpartId(id), workspace.recordIdOf(id) ?? '']);
  const keys = new Set(records.map(documentsKey));
  await table.load([...keys]);
  return workspace
    .members()
    .filter((member) => !isErased(member) && keys.has(documentKeyOf(member) ?? ''));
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
