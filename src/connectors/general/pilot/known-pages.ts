// The pages of lists as the last sync saw them drawn. One whose markup still gives the very same
// rows need not be drawn again, and asking for it costs a fraction of that.

import { endsRun, type SiteRecipe, shortDigest } from '../../../kit/index.ts';
import { isSafeRedirect } from '../shared/harmful-controls.ts';
import type { ListState } from '../shared/page-api.ts';
import type { SitePilot } from './wait-for-page.ts';

const NOTE = 'page turns ';
const DIGEST_LENGTH = 16;
/** So many pairs of digests fit in one note. */
const TURNS_PER_NOTE = 24;

/** For the digest of a page, that of the one after it. */
type Turns = Map<string, string>;

function digestOf(state: ListState): string | undefined {
  const { plain, url, rows, skipped, total, account, isSignedIn } = state;
  // A link to the same address leads on only by what the server remembers, which asking would move.
  if (!plain || plain.nextUrl === url) return undefined;
  const read = [url, plain, rows, skipped, total, account, isSignedIn];
  return shortDigest(JSON.stringify(read)).slice(0, DIGEST_LENGTH);
}

export class KnownPages {
  readonly #pilot: SitePilot;
  readonly #last: Turns;
  readonly #seen: Turns = new Map();

  private constructor(pilot: SitePilot, last: Turns) {
    this.#pilot = pilot;
    this.#last = last;
  }

  /** A full sync draws every page, and so learns them anew. */
  static async of(pilot: SitePilot, isQuick: boolean): Promise<KnownPages> {
    const notes = isQuick ? [...(await pilot.notes.all(NOTE)).values()] : [];
    return new KnownPages(pilot, new Map(notes.flat() as [string, string][]));
  }

  /** The tab has gone from one page to the next. It counts if it did so by loading the link. */
  noteTurn(before: ListState, after: ListState): void {
    if (after.loadedAt === before.loadedAt || after.url !== before.plain?.nextUrl) return;
    const [from, to] = [digestOf(before), digestOf(after)];
    if (from && to) this.#seen.set(from, to);
  }

  /** The page after this one, without the tab, if both are as they were. */
  async fetchNext(before: ListState, siteRecipe: SiteRecipe): Promise<ListState | undefined> {
    const from = digestOf(before);
    const expected = from && this.#last.get(from);
    // The tab has to catch up before the list's end, so a single page spares nothing.
    if (!before.plain || !expected || !(before.isFetched || this.#last.has(expected)))
      return undefined;
    const url = before.plain.nextUrl;
    const mayFollow = (to: string): boolean =>
      new URL(to).origin === new URL(url).origin && isSafeRedirect(to, before.url, false);
    const state = await this.#pilot
      .fetchPage({ url, mayFollow }, 'readList', siteRecipe)
      .catch((error: unknown) => {
        if (endsRun(error)) throw error;
      });
    if (!state || digestOf(state) !== expected) {
      // It may be a site whose markup never gives what it draws, so the tab reads all the rest.
      this.#last.clear();
      return undefined;
    }
    this.#seen.set(from, expected);
    return { ...state, isFetched: true };
  }

  /** Keeps this sync's turns in the place of the last one's. */
  async save(): Promise<void> {
    const { notes } = this.#pilot;
    const turns = [...this.#seen];
    const outdated = new Set((await notes.all(NOTE)).keys());
    for (let start = 0; start < turns.length; start += TURNS_PER_NOTE) {
      await notes.set(`${NOTE}${start}`, turns.slice(start, start + TURNS_PER_NOTE));
      outdated.delete(`${NOTE}${start}`);
    }
    for (const name of outdated) await notes.delete(name);
  }
}
