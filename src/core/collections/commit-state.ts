import { type Entry, revisionOf } from '../model/entry.ts';
import { canonicalJson, type JsonObject } from '../model/json.ts';
import { bodyTextOf, type ReceivedEntry } from '../model/log-lines.ts';
import { problem } from '../model/notices.ts';
import { addRevision, type Leaf, type RevisionTree } from '../model/revisions.ts';
import { type PrimaryType, primaryOf, type ServiceType } from '../model/service-types.ts';
import { composeBody, isDeleted } from './compose.ts';
import { type EntryHeader, memberIdsOf, roleOf } from './entry-roles.ts';
import { possibleDuplicates } from './join-readings.ts';
import { groupMembers } from './match-duplicates.ts';
import {
  COLLECTION_SOURCE,
  type CollectionRecord,
  counterpartId,
  type Edits,
  editsId,
  isErased,
  type Member,
  PERSON_SOURCE,
} from './records.ts';

/** Writes an entry to the log, and gives its position. */
export type Append = (entry: Entry, canonicalBody: string) => number;

interface RecordState {
  type: PrimaryType;
  tree: RevisionTree;
  timestamp: string;
  via: string[];
}

/**
 * The part of an archive that one commit touches. It knows nothing of storage: a store adds the
 * records that it asks for, and keeps those that `changed` gives. State moves only through
 * `apply`, whether an entry is new or replayed, so a rebuild gives what was live.
 */
export class CommitState {
  readonly #records = new Map<string, RecordState>();
  readonly #members = new Map<string, Member>();
  readonly #recordIds = new Map<string, string>();
  readonly #dirty = new Set<string>();
  /** The bodies written here, with their canonical text. */
  readonly #texts = new Map<JsonObject, string>();
  readonly #firstRevisions = new Map<JsonObject, string>();
  readonly #append: Append;
  readonly #timestamp: string;

  constructor(append: Append, timestamp: string) {
    this.#append = append;
    this.#timestamp = timestamp;
  }

  add({
    id,
    type,
    timestamp,
    members,
    rev,
    deleted,
    body,
    conflicts,
    history,
  }: CollectionRecord): void {
    const tree = { rev, deleted, body, ...(conflicts && { conflicts }), history };
    this.#records.set(id, { type, tree, timestamp, via: members.map((member) => member.id) });
    for (const member of members) {
      this.#members.set(member.id, member);
      this.#recordIds.set(member.id, id);
    }
  }

  member(id: string): Member | undefined {
    return this.#members.get(id);
  }

  /** The id of the record that a member is in. */
  recordIdOf(id: string): string | undefined {
    return this.#recordIds.get(id);
  }

  members(): Member[] {
    return [...this.#members.values()];
  }

  /** The canonical JSON of a body that was written here. */
  textOf(body: JsonObject): string | undefined {
    return this.#texts.get(body);
  }

  changed(): CollectionRecord[] {
    return [...this.#dirty].map((id) => {
      const { type, tree, timestamp, via } = this.#records.get(id) as RecordState;
      const { rev, deleted, body, conflicts, history } = tree;
      const members = via.map((member) => this.#requireMember(member));
      return { id, type, timestamp, rev, deleted, body, conflicts, history, members };
    });
  }

  apply(entry: Entry, seq: number): void {
    const { id, type, source, timestamp, via = [] } = entry;
    const role = roleOf(entry);
    if (role === 'collection') {
      const before = this.#records.get(id);
      const tree = addRevision(before?.tree, entry, seq);
      // A change made offline can arrive after a later one.
      const latest = before && before.timestamp > timestamp ? before.timestamp : timestamp;
      this.#records.set(id, { type: primaryOf(type), tree, timestamp: latest, via });
      for (const member of via) this.#recordIds.set(member, id);
      this.#dirty.add(id);
    } else if (role === 'edits') {
      const member = this.#requireMember(via[0] ?? '');
      this.#replace({ ...member, edits: addRevision(member.edits, entry, seq) });
    } else {
      const before = this.#members.get(id);
      const { rev, deleted, body, conflicts, history } = addRevision(before, entry, seq);
      this.#replace({
        id,
        type,
        source,
        rev,
        deleted,
        body,
        conflicts,
        history,
        edits: before?.edits,
      });
    }
  }

  /** Logs what a source now says of a record, or null if it has deleted it. */
  put(
    id: string,
    type: ServiceType,
    source: string,
    body: JsonObject | null,
    text?: string,
  ): Entry | undefined {
    const before = this.#members.get(id);
    if (body === null && (!before || before.deleted)) return undefined;
    return this.#write({ id, type, source }, before, body && this.#canonical(body, text));
  }

  edit(memberId: string, edits: Edits): Entry | undefined {
    const member = this.#requireMember(memberId);
    const id = editsId(memberId);
    const type = `${primaryOf(member.type)}/edits` as const;
    return this.#write(
      { id, type, source: PERSON_SOURCE, via: [memberId] },
      member.edits,
      this.#canonical(edits),
    );
  }

  /** Logs a source's or a person's entry from another archive, unless it is known or erased here. */
  receive(entry: ReceivedEntry): boolean {
    const canonicalBody = entry.text ?? bodyTextOf(entry);
    const member = this.#members.get(memberIdsOf(entry)[0] ?? '');
    const tree = roleOf(entry) === 'edits' ? member?.edits : member;
    if (!member && roleOf(entry) === 'edits') throw problem('edit_before_record', { id: entry.id });
    if (member && isErased(member)) return false;
    if (tree?.history.some(({ rev }) => rev === entry.rev)) return false;
    if (member && !matchesMember(entry, member)) {
      throw problem('invalid_record', { reason: `${member.id} has another type or source` });
    }
    if (!entry.erased) this.#texts.set(entry.body, canonicalBody);
    if (!entry.erased && entry.action === 'create') this.#firstRevisions.set(entry.body, entry.rev);
    this.apply(entry, this.#append(entry, canonicalBody));
    return true;
  }

  /** Forgets everything that an erased member said, and the edits made to it before. */
  eraseBodies(memberId: string): void {
    const member = this.#requireMember(memberId);
    const blanked = <Tree extends RevisionTree>(
      tree: Tree,
      keep: (leaf: Leaf) => unknown,
    ): Tree => {
      const empty = <Some extends Leaf>(leaf: Some): Some =>
        keep(leaf) ? leaf : { ...leaf, body: {} };
      return { ...empty(tree), ...(tree.conflicts && { conflicts: tree.conflicts.map(empty) }) };
    };
    const edits = member.edits && blanked(member.edits, ({ body }) => body.erased);
    this.#replace({ ...blanked(member, () => false), edits });
  }

  /**
   * Brings every collection record here in line with its members. It needs each member that
   * shares a key with one that is here. `links` gives transactions their bills, by record id.
   */
  compose(links: ReadonlyMap<string, string[]> = new Map()): void {
    const groups = new Map(
      groupMembers(this.members()).map((group) => [counterpartId(group[0]?.id ?? ''), group]),
    );
    for (const [id, { type, via }] of [...this.#records]) {
      if (via.length > 0 && !groups.has(id)) this.#writeRecord(id, type, [], null);
    }
    const duplicates = possibleDuplicates([...groups.values()]);
    for (const [id, group] of groups) {
      const type = primaryOf((group[0] as Member).type);
      let body = isDeleted(group)
        ? null
        : composeBody(group, { duplicateOf: duplicates.get(group) });
      if (body && type === 'transaction') {
        const bills =
          links.get(id) ?? (this.#records.get(id)?.tree.body.bills as string[] | undefined);
        if (bills?.length || body.bills)
          body = { ...body, bills: bills?.length ? bills : undefined };
      }
      const via = group.map((member) => member.id);
      this.#writeRecord(id, type, via, body);
    }
  }

  #writeRecord(id: string, type: PrimaryType, via: string[], body: JsonObject | null): void {
    const state = this.#records.get(id);
    const regrouped = state?.via.join() !== via.join();
    if (body && body === state?.tree.body && !regrouped) return;
    this.#write(
      { id, type, source: COLLECTION_SOURCE, via },
      state?.tree,
      body && this.#canonical(body),
      regrouped,
    );
  }

  #write(
    { id, type, source, via }: EntryHeader,
    before: RevisionTree | undefined,
    wanted: JsonObject | null,
    evenIfSame = false,
  ): Entry | undefined {
    const body = wanted ?? {};
    const text = this.#text(body);
    const isSame = before?.deleted === !wanted && (!wanted || text === this.#text(before.body));
    if (isSame && !evenIfSame) return undefined;

    const action = wanted ? (before ? 'update' : 'create') : 'delete';
    const [ref, timestamp] = [before?.rev, this.#timestamp];
    const entry: Entry = {
      id,
      rev: action === 'create' ? this.#firstRevision(body, text) : revisionOf(ref, action, text),
      ref,
      action,
      type,
      source,
      timestamp,
      via,
      body,
    };
    this.apply(entry, this.#append(entry, text));
    return entry;
  }

  /**
   * A body read back from its text, so that state holds just what a rebuild would give it. A
   * member's has been already, and sharing it with its collection record stores it once.
   */
  #canonical(body: JsonObject, text?: string): JsonObject {
    if (this.#texts.has(body)) return body;
    const json = text ?? canonicalJson(body);
    const copy = JSON.parse(json) as JsonObject;
    this.#texts.set(copy, json);
    return copy;
  }

  /** A new member and its new collection record have one body, and so one revision. */
  #firstRevision(body: JsonObject, text: string): string {
    const rev = this.#firstRevisions.get(body) ?? revisionOf(undefined, 'create', text);
    this.#firstRevisions.set(body, rev);
    return rev;
  }

  #text(body: JsonObject): string {
    return this.#texts.get(body) ?? canonicalJson(body);
  }

  #replace(member: Member): void {
    this.#members.set(member.id, member);
    const recordId = this.#recordIds.get(member.id);
    if (recordId) this.#dirty.add(recordId);
  }

  #requireMember(id: string): Member {
    const member = this.#members.get(id);
    if (!member) throw new Error(`There is no record ${id}`);
    return member;
  }
}

/** An id stands for one type from one source, whoever sends an entry under it. */
function matchesMember(entry: Entry, { type, source }: Member): boolean {
  if (roleOf(entry) === 'edits') return primaryOf(entry.type) === primaryOf(type);
  return entry.type === type && entry.source === source;
}
