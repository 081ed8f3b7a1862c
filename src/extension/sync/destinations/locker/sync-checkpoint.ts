import pLimit from 'p-limit';
import { fileHashOf, isErasure, memberIdsOf } from '../../../../core/collections/entry-roles.ts';
import { type LogHead, type ReceivedEntry, typeOfLine } from '../../../../core/model/log-lines.ts';
import type { LockerState } from '../../../../core/protocol/locker-state.ts';
import { syncTypeOf } from '../../../../core/protocol/sync-types.ts';
import type { Stores } from '../../../archive/database.ts';
import { loggedTypes, rawLinesBetween } from '../../../archive/log.ts';
import type { SyncPass } from '../../engine/destination.ts';

const FILES_AT_ONCE = 4;

export const NO_PROGRESS: Pick<LockerState, 'received' | 'catchUp' | 'seen' | 'skipped'> = {
  received: 0,
  catchUp: undefined,
  seen: [],
  skipped: {},
};

/** Where a browser stands with its locker, during one pass. */
export class SyncCheckpoint {
  readonly state: LockerState;
  readonly #pass: SyncPass<LockerState>;

  constructor(pass: SyncPass<LockerState>, knownTypes: string[]) {
    this.#pass = pass;
    this.state = withKnownTypes(structuredClone(pass.connection.state), knownTypes);
  }

  /** The types to ask the locker for. */
  get wantedTypes(): string[] {
    return this.state.catchUp?.types ?? this.state.receivedTypes;
  }

  /**
   * Goes back to the first entry of a type that the locker has begun to take. Says whether its list
   * has changed. No push may be under way, or that would move the cursor on again.
   */
  async noteLockerTypes(types: string[]): Promise<boolean> {
    const { archive, connection } = this.#pass;
    const before = this.state.lockerTypes;
    const gained = types.filter((type) => !before.includes(type));
    if (gained.length === 0 && before.every((type) => types.includes(type))) return false;
    const cursor = await positionBefore(archive.db, gained, connection.cursor);
    this.state.lockerTypes = types;
    await this.#save([], cursor);
    return true;
  }

  noteSent(cursor: number, entries: ReceivedEntry[]): Promise<void> {
    return this.#save(entries, cursor);
  }

  /** The locker has given all of `wantedTypes` up to `position`. */
  noteReceived(position: number, entries: ReceivedEntry[]): Promise<void> {
    const { state } = this;
    // Beyond that, the other types are still to be read too.
    state.received = Math.min(position, state.catchUp?.upTo ?? position);
    if (state.received === state.catchUp?.upTo) state.catchUp = undefined;
    return this.#save(entries);
  }

  /** After a push. If nobody else wrote before it, there is nothing to read back up to its head. */
  skipOwnEntries(before: number, head: LogHead): void {
    const { state } = this;
    if (!state.catchUp && before <= state.received)
      state.received = Math.max(head.seq, state.received);
  }

  /** A head vouches for those that its request carried, and for no other that came meanwhile. */
  noteHead(head: LogHead, carried: LogHead[]): void {
    this.state.seen = [...this.state.seen.filter((other) => !carried.includes(other)), head];
  }

  /** A skipped file that `entries` erase is no longer waited for, and its name is forgotten. */
  #save(entries: ReceivedEntry[], cursor = this.#pass.connection.cursor): Promise<void> {
    for (const id of entries.filter(isErasure).flatMap(memberIdsOf)) delete this.state.skipped[id];
    return this.#pass.save({ cursor, state: structuredClone(this.state) });
  }

  skips(entry: ReceivedEntry): boolean {
    return hasContent(entry) && (memberIdsOf(entry)[0] as string) in this.state.skipped;
  }

  /** A file that `move` finds damaged holds back its own record, and no other. */
  async moveFiles(
    entries: ReceivedEntry[],
    hashes: string[],
    move: (sha256: string) => Promise<boolean>,
  ): Promise<void> {
    let failure: { error: unknown } | undefined;
    await pLimit(FILES_AT_ONCE).map(hashes, async (sha256) => {
      const owners = entries.filter((entry) => fileHashOf(entry) === sha256);
      try {
        if (failure || owners.length === 0 || (await move(sha256))) return;
        for (const { id, body } of owners) this.state.skipped[id] = `${body.name}`;
      } catch (error) {
        failure ??= { error };
      }
    });
    if (failure) throw failure.error;
  }
}

/** A browser that has learnt a type reads the locker's log again, for that type alone. */
function withKnownTypes(state: LockerState, knownTypes: string[]): LockerState {
  const gained = knownTypes.filter((type) => !state.receivedTypes.includes(type));
  if (gained.length === 0) return { ...state, receivedTypes: knownTypes };
  const upTo = state.catchUp?.upTo ?? state.received;
  const types = [...(state.catchUp?.types ?? []), ...gained];
  const catchUp = upTo > 0 ? { types, upTo } : undefined;
  return { ...state, receivedTypes: knownTypes, received: 0, catchUp };
}

/** The position before the log's first entry of these types, or `last` if there is none until then. */
async function positionBefore(db: Stores, types: string[], last: number): Promise<number> {
  const logged = await loggedTypes(db);
  if (!logged.some((type) => types.includes(syncTypeOf(type)))) return last;
  let position = 0;
  for await (const text of rawLinesBetween(db, 0, last)) {
    if (types.includes(syncTypeOf(typeOfLine(text)))) break;
    position++;
  }
  return position;
}

/** Neither an erasure nor the header that goes with one. */
export function hasContent(entry: ReceivedEntry): boolean {
  return !entry.erased && !isErasure(entry);
}
