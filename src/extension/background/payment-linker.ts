import { paysKey } from '../../core/collections/stored-record.ts';
import { ArchiveMatcher, LINKED_TYPES } from '../../core/matching/archive-matcher.ts';
import type { Match } from '../../core/matching/model/match.ts';
import type { Archive } from '../archive/archive.ts';
import { readHead } from '../archive/database.ts';
import { rawLinesBetween } from '../archive/log.ts';
import { readerOf, readTallies, recordsOfList } from '../archive/lookups.ts';
import type { Listener } from './event-dispatcher.ts';

/** How long to wait for the next part of a restore, whose page may have been closed. */
const MAX_PAUSE = 20_000;

/** Keeps transactions linked to their bills. Being a listener, it makes up for a pass that a crash cut short. */
export class PaymentLinker implements Listener {
  /** Under a new name it starts at the beginning of the log, and so checks every link once. */
  readonly name = 'matching';
  readonly types = LINKED_TYPES;

  readonly #archive: Archive;
  readonly #matcher: ArchiveMatcher;
  handledUpTo = 0;
  #pausedUntil = 0;

  constructor(archive: Archive) {
    const { db } = archive;
    this.#archive = archive;
    this.#matcher = new ArchiveMatcher({
      reader: readerOf(db),
      head: () => readHead(db),
      // A browser's log only grows.
      hasHead: async (earlier, now) => earlier.seq <= now.seq,
      lines: (after, last) => rawLinesBetween(db, after, last),
      records: (type) => recordsOfList(db, type),
      linkedUpTo: async () => (await db.cursors.get(this.name))?.seq ?? 0,
      yieldTurn: () => new Promise((resume) => setTimeout(resume)),
    });
  }

  readonly onEvents: Listener['onEvents'] = async (deliveries) => {
    while (Date.now() < this.#pausedUntil) await new Promise((wake) => setTimeout(wake, 200));
    if ((deliveries.at(-1)?.seq ?? 0) > this.handledUpTo) await this.link();
  };

  /** A restore brings its own links, and an entry written meanwhile would part the two logs. */
  pause(): void {
    this.#pausedUntil = Date.now() + MAX_PAUSE;
  }

  resume(): void {
    this.#pausedUntil = 0;
  }

  async link(): Promise<void> {
    const { db } = this.#archive;
    const head = await readHead(db);
    const { lists } = await readTallies(db);
    // With no bills, only a link to one that has gone can be wrong.
    const isDue =
      lists.transaction &&
      (lists.bill || (await db.records.where('keys').startsWith(paysKey('')).first()));
    this.handledUpTo = isDue
      ? await this.#matcher.link((links) => this.#archive.commit({ links }))
      : head.seq;
  }

  suggestions(id?: string): Promise<Match[]> {
    return this.#matcher.suggestions(id);
  }
}
