import MiniSearch, { type Options } from 'minisearch';

/** The records that have one word in one field, by MiniSearch's own numbers, and how often. */
export interface Posting {
  counts: Map<number, number>;
  field: number;
  weight: number;
}

/** BM25's usual constants. */
const [BM25_K1, BM25_B] = [1.2, 0.7];

/**
 * MiniSearch's index, read directly. Its own search makes several objects for each record that
 * has any of the words, which is slow as soon as one of them is common.
 * These fields are not its public interface, so package.json pins its exact version.
 */
export class PostingsIndex<Document> extends MiniSearch<Document> {
  constructor(options: Options<Document>, saved?: string) {
    super(options);
    if (saved) Object.assign(this, MiniSearch.loadJSON(saved, options));
  }

  /** Those of a word, of the words that start with it, and of those within so many typos. */
  postingsOf(word: string, isPrefix: boolean, typos: number, boosts: number[]): Posting[] {
    const termWeights = new Map<string, number>();
    if (typos > 0)
      for (const [near, [, distance]] of this._index.fuzzyGet(word, typos))
        termWeights.set(near, (0.45 * near.length) / (near.length + distance));
    if (isPrefix)
      for (const longer of this._index.atPrefix(word).keys())
        termWeights.set(longer, 0.375 / (1.3 - (0.3 * word.length) / longer.length));
    termWeights.set(word, 1);
    return [...termWeights].flatMap(([term, share]) =>
      [...(this._index.get(term) ?? [])].flatMap(([field, counts]) => {
        const rarity = Math.log(1 + this._documentCount / counts.size);
        const weight = share * rarity * (boosts[field] ?? 1);
        return this.#hasLiveDocument(counts) ? { counts, field, weight } : [];
      }),
    );
  }

  /** The score of every record in the postings. */
  scoreAll(postings: Posting[]): Map<string, number> {
    const scores = new Map<string, number>();
    for (const posting of postings) {
      for (const shortId of posting.counts.keys()) {
        const id: string | undefined = this._documentIds.get(shortId);
        if (id) scores.set(id, (scores.get(id) ?? 0) + this.#score(posting, shortId));
      }
    }
    return scores;
  }

  /** The same of one record, or 0. */
  scoreOne(postings: Posting[], id: string): number {
    const shortId = this._idToShortId.get(id) ?? -1;
    return postings.reduce((sum, posting) => sum + this.#score(posting, shortId), 0);
  }

  #score({ counts, field, weight }: Posting, shortId: number): number {
    const count = counts.get(shortId);
    if (!count) return 0;
    const length =
      (this._fieldLength.get(shortId)?.[field] ?? 1) / (this._avgFieldLength[field] || 1);
    return (weight * count) / (count + BM25_K1 * (1 - BM25_B + BM25_B * length));
  }

  /** A removed record stays in its postings until the index is saved. */
  #hasLiveDocument(counts: Posting['counts']): boolean {
    for (const shortId of counts.keys()) if (this._documentIds.has(shortId)) return true;
    return false;
  }
}
