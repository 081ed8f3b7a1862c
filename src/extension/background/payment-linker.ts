import { changedLinks, LINKED_TYPES } from '../../core/collections/payment-links.ts';
import { paysKey } from '../../core/collections/stored-record.ts';
import type { Archive } from '../archive/archive.ts';
import { readSetting } from '../archive/database.ts';
import { listBetween, readTallies } from '../archive/lookups.ts';
import type { Listener } from './event-dispatcher.ts';

/** How long to wait for the next part of a restore, whose page may have been closed. */
const MAX_PAUSE = 20_000;

/**
 * Keeps transactions linked to their bills. One new record can move a chain of links, so each
 * pass looks at them all. Being a listener, it also makes up for a pass that a crash cut short.
 */
export class PaymentLinker implements Listener {
  readonly name = 'payments';
  readonly types = LINKED_TYPES;

  readonly #archive: Archive;
  handledUpTo = 0;
  #pausedUntil = 0;

  constructor(archive: Archive) {
    this.#archive = archive;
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
    const [head, { lists }] = await Promise.all([readSetting(db, 'head'), readTallies(db)]);
    if (lists.transaction) {
      // With no bills, only a link to one that has gone can be wrong.
      const linkable = lists.bill
        ? listBetween(db, 'transaction')
        : db.records.where('keys').startsWith(paysKey(''));
      const [bills, transactions] = await Promise.all([
        listBetween(db, 'bill').toArray(),
        linkable.toArray(),
      ]);
      const links = changedLinks(bills, transactions);
      if (links.size > 0) await this.#archive.commit({ links });
    }
    this.handledUpTo = head?.seq ?? 0;
  }
}
