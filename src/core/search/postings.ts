import MiniSearch, { type Options } from 'minisearch';

/** The records that have one word in one field, by MiniSearch's own numbers, and how often. */
export interface Posting {
  counts: Map<number, number>;
  field: number;
  weight: number;
}

/** BM25's usual constants. */
const [SATURATION, LENGTH_SHARE] = [1.2, 0.7];

/**
 * MiniSearch's index, read directly. Its own search makes several objects for each record that
 * has any of the words, which is slow as soon as one of them is common.
 * These fields are not its public interface, so package.json pins its exact version.
 */
export class Postings<Document> extends MiniSearch<Document> {
  constructor(options: Options<Document>, saved?: string) {
    super(options);
    if (saved) Object.assign(this, MiniSearch.loadJSON(saved, options));
  }

  /** Those of a word, of the words that start with it, and of those within so many typos. */
  of(word: string, isPrefix: boolean, typos: number, boosts: number[]): Posting[] {
    const closeness = new Map<string, number>();
    if (typos > 0)
      for (const [near, [, distance]] of this._index.fuzzyGet(word, typos))
        closeness.set(near, (0.45 * near.length) / (near.length + distance));
    if (isPrefix)
      for (const longer of this._index.atPrefix(word).keys())
        closeness.set(longer, 0.375 / (1.3 - (0.3 * word.length) / longer.length));
    closeness.set(word, 1);
    return [...closeness].flatMap(([term, share]) =>
      [...(this._index.get(term) ?? [])].flatMap(([field, counts]) => {
        const rarity = Math.log(1 + this._documentCount / counts.size);
        const weight = share * rarity * (boosts[field] ?? 1);
        return this.#hasAnyHeld(counts) ? { counts, field, weight } : [];
      }),
    );
  }

  /** The score of every record in the postings. */
  scoreAll(postings: Posting[]): Map<string, number> {
    const scores = new Map<string, number>();
    for (const posting of postings) {
      for (const number of posting.counts.keys()) {
        const id: string | undefined = this._documentIds.get(number);
        if (id) scores.set(id, (scores.get(id) ?? 0) + this.#score(posting, number));
      }
    }
    return scores;
  }

  /** The same of one record, or 0. */
  scoreOne(postings: Posting[], id: string): number {
    const number = this._idToShortId.get(id) ?? -1;
    return postings.reduce((sum, posting) => sum + this.#score(posting, number), 0);
  }

  #score({ counts, field, weight }: Posting, number: number): number {
    const count = counts.get(number);
    if (!count) return 0;
    const length =
      (this._fieldLength.get(number)?.[field] ?? 1) / (this._avgFieldLength[field] || 1);
    return (weight * count) / (count + SATURATION * (1 - LENGTH_SHARE + LENGTH_SHARE * length));
  }

  /** A removed record stays in its postings until the index is saved. */
  #hasAnyHeld(counts: Posting['counts']): boolean {
    for (const number of counts.keys()) if (this._documentIds.has(number)) return true;
    return false;
  }
}
