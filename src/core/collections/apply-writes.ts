import { groupAdjacent, slicesOf } from '../model/arrays.ts';
import type { Action } from '../model/entry.ts';
import type { JsonObject } from '../model/json.ts';
import type { ReceivedEntry } from '../model/log-lines.ts';
import { primaryOf, type ServiceType } from '../model/service-types.ts';
import { erasureKeys } from './edit-operations.ts';
import { memberIdsOf } from './entry-roles.ts';
import { fileIdsOf } from './file-references.ts';
import type { RecordLoader } from './record-loader.ts';
import { counterpartId, type Edits, editsOf, isErased, type Member } from './records.ts';
import { documentKeyOf, documentsKey, erasedKey } from './stored-record.ts';
import {
  type FoundReadings,
  passDeletionToReadings,
  readingsOfErased,
  withdrawReadingsOf,
  writeReadings,
} from './write-readings.ts';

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
  /** What the extractor found. It is written after `changes`, which may bring its files. */
  readings?: FoundReadings[];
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
  /** One for each record of the readings. */
  readingOutcomes: WriteOutcome[];
  /** The received entries that were new here, and logged. */
  taken: Set<ReceivedEntry>;
  /** The members that were erased. Their bodies are still in the log. */
  erased: Set<string>;
}

/** Few enough that the database stores one slice while the next is being hashed and composed. */
const SLICE = 100;

/** Logs and composes, in the table's transaction. Every replica writes through this. */
export async function applyWrites(loader: RecordLoader, writes: Writes): Promise<WriteResult> {
  const { changes = [], received = [], edits = new Map(), links = new Map() } = writes;
  const written: WriteResult = {
    outcomes: [],
    readingOutcomes: [],
    taken: new Set(),
    erased: new Set(),
  };

  // Entries of one time were one commit. Composing after each gives every replica one history.
  for (const run of groupAdjacent(received, ({ timestamp }) => timestamp)) {
    for (const slice of slicesOf(run, SLICE)) {
      loader.backdate(run[0].timestamp);
      await writeEditsAndReceived(loader, { received: slice }, written);
    }
  }
  if (edits.size + links.size > 0) await writeEditsAndReceived(loader, { edits, links }, written);

  const refused = loader.tallies.erased > 0 ? await refusedIds(loader, changes) : new Set<string>();
  for (const slice of slicesOf(changes, SLICE)) {
    written.outcomes.push(...(await writeChanges(loader, slice, refused)));
  }
  for (const found of writes.readings ?? [])
    written.readingOutcomes.push(...(await writeReadings(loader, found)));
  return written;
}

async function writeChanges(
  loader: RecordLoader,
  changes: Change[],
  refused: Set<string>,
): Promise<WriteOutcome[]> {
  await loader.loadMembers(changes.map(({ id }) => id));
  const { state } = loader;
  const deleted = changes.flatMap(({ id, body }) => (body === null && state.member(id)) || []);
  const outcomes = changes.map(({ id, type, source, body, text, partial }): WriteOutcome => {
    const held = state.member(id);
    if (refused.has(id) || (held && isErased(held))) return 'refused';
    const whole = partial && body ? { ...held?.body, ...body } : body;
    return state.put(id, type, source, whole, partial ? undefined : text)?.action ?? 'unchanged';
  });
  await loader.loadNeighbours();
  withdrawReadingsOf(state, deleted);
  state.compose();
  loader.store();
  return outcomes;
}

async function writeEditsAndReceived(
  loader: RecordLoader,
  { received = [], edits = new Map(), links = new Map() }: Writes,
  { taken, erased }: WriteResult,
): Promise<void> {
  await loader.loadMembers([...received.flatMap(memberIdsOf), ...edits.keys()]);
  await loader.load([...links.keys()]);

  const { state } = loader;
  const erasedIds = (): string[] =>
    state
      .members()
      .filter(isErased)
      .map(({ id }) => id);
  // Only these can change. What is loaded later may have been erased long ago.
  const living = new Set([...received.flatMap(memberIdsOf), ...edits.keys()]);
  const erasedBefore = new Set(erasedIds());
  for (const id of erasedBefore) living.delete(id);
  for (const entry of received) if (state.receive(entry)) taken.add(entry);
  const movedFiles = [...edits].flatMap(([id, { deleted, erased }]) => {
    const file = state.member(id);
    return file?.type.startsWith('file/') && !erased && editsOf(file).deleted !== deleted ? id : [];
  });
  for (const [id, decided] of edits) if (!erasedBefore.has(id)) state.edit(id, decided);
  await passDeletionToReadings(loader, movedFiles);
  const newlyErased = (): string[] => erasedIds().filter((id) => living.has(id));
  for (const dependantsOf of [readingsOfErased, documentsOf]) {
    for (const { id } of await dependantsOf(loader, newlyErased())) {
      state.edit(id, { erased: [] });
      living.add(id);
    }
  }
  for (const id of newlyErased()) {
    state.eraseBodies(id);
    erased.add(id);
  }
  await loader.loadNeighbours();
  state.compose(links);
  loader.store();
}

/** What Cozy's clients wrote of some members' records. It repeats what those said, so it is erased with them. */
async function documentsOf(loader: RecordLoader, ids: string[]): Promise<Member[]> {
  if (ids.length === 0) return [];
  const { state } = loader;
  const records = ids.flatMap((id) => [counterpartId(id), state.recordIdOf(id) ?? '']);
  const keys = new Set(records.map(documentsKey));
  await loader.load([...keys]);
  return state
    .members()
    .filter((member) => !isErased(member) && keys.has(documentKeyOf(member) ?? ''));
}

/** Erased records, new copies of them, and the files that come with either. */
async function refusedIds(loader: RecordLoader, changes: Change[]): Promise<Set<string>> {
  await loader.loadMembers(changes.map(({ id }) => id));
  const { state } = loader;
  const keysOf = ({ id, type, body }: Change): string[] =>
    body && !state.member(id) ? erasureKeys(primaryOf(type), body).map(erasedKey) : [];
  await loader.load(changes.flatMap(keysOf));
  const erasedKeys = loader.loadedKeys();
  const refused = changes.filter((change) => {
    const held = state.member(change.id);
    return held ? isErased(held) : keysOf(change).some((key) => erasedKeys.has(key));
  });
  loader.store();
  return new Set(refused.flatMap(({ id, body }) => [id, ...fileIdsOf(body ?? {})]));
}
