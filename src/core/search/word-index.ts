import type { Options } from 'minisearch';
import { compact } from '../collections/merge-keys.ts';
import type { Json, JsonObject } from '../model/json.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { fold } from '../model/text.ts';
import { knownFields } from '../record-types/bill-review.ts';
import { FILE_FIELDS, RECORD_TYPES, recordType } from '../record-types/registry.ts';
import { type Posting, PostingsIndex } from './postings.ts';

/** How much of a mail or a PDF is searched. */
export const MAX_INDEXED_LENGTH = 100_000;
const MAX_WORD = 40;
const MAX_QUERY_WORDS = 12;

interface IndexedDocument {
  id: string;
  /** What names the record, which counts for more. */
  head: string;
  rest: string;
}

const SEARCH_FIELDS = RECORD_TYPES.map(({ search }) => search);
const HEAD_FIELDS = new Set(['tag', ...SEARCH_FIELDS.flatMap(({ boosted = [] }) => boosted)]);
/** By their own name, at any depth. */
const UNINDEXED_FIELDS = new Set([
  ...SEARCH_FIELDS.flatMap(({ skipped = [] }) => skipped),
  ...FILE_FIELDS.map((field) => field.split('.').at(-1)),
]);

const MONTH_WORDS = Array.from({ length: 12 }, (_, month) =>
  ['en', 'fr']
    .map((locale) => new Date(2000, month, 15).toLocaleString(locale, { month: 'long' }))
    .join(' '),
);
const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
};

/** `1,234.56`, `1 234,56` and `1234.5`, but not a part of `01.02.2025`. */
const AMOUNT = /(?<![\d.,])(\d{1,3}(?:[,. '’]\d{3}){1,4}|\d{1,15})[.,](\d\d?)(?![.,]?\d)/g;

export function tokenize(text: string): string[] {
  const plain = fold(text)
    .replace(
      AMOUNT,
      (_, whole: string, cents: string) => `${whole.replace(/\D/g, '')} ${cents.padEnd(2, '0')}`,
    )
    .replace(/[ßæœøłđı]/g, (letter) => LETTERS[letter] ?? letter);
  // Chinese and Japanese have no spaces, so each character is a word.
  const words = plain.match(
    /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])[\p{L}\p{N}])+/gu,
  );
  return words?.filter(({ length }) => length <= MAX_WORD) ?? [];
}

/** In the order of `fields`. */
const FIELD_BOOSTS = [3, 1];
const OPTIONS: Options<IndexedDocument> = {
  fields: ['head', 'rest'],
  tokenize,
  processTerm: (word) => word,
  autoVacuum: false,
};

function searchableText(name: string, value: Json | undefined): string {
  if (UNINDEXED_FIELDS.has(name) || value === null || value === undefined) return '';
  if (Array.isArray(value)) return value.map((item) => searchableText(name, item)).join('\n');
  if (typeof value === 'object')
    return Object.entries(value)
      .map((entry) => searchableText(...entry))
      .join('\n');
  if (typeof value === 'number') return /amount/i.test(name) ? value.toFixed(2) : `${value}`;
  if (typeof value === 'boolean') return '';
  if (name === 'date')
    return `${value.slice(0, 10)} ${MONTH_WORDS[Number(value.slice(5, 7)) - 1] ?? ''}`;
  // A phone number or a reference is also found typed in one piece.
  if (name === 'number' || name === 'vendorRef') return `${value} ${compact(value)}`;
  return value.slice(0, MAX_INDEXED_LENGTH);
}

/** Which files belong to which records, both ways. */
export interface FileOwnership {
  ownersOf(file: string): string[];
  filesOf(record: string): string[];
}

/** The words of every record. */
export class WordIndex {
  readonly #index: PostingsIndex<IndexedDocument>;

  constructor(saved?: string) {
    this.#index = new PostingsIndex(OPTIONS, saved);
  }

  set(id: string, type: PrimaryType, body: JsonObject, contents = ''): void {
    const part = (isHead: boolean): string =>
      Object.entries(knownFields(body))
        .filter(([name]) => HEAD_FIELDS.has(name) === isHead)
        .map((entry) => searchableText(...entry))
        .join('\n');
    this.remove(id);
    this.#index.add({
      id,
      head: part(true),
      rest: `${recordType(type).search.typeWords ?? ''} ${part(false)} ${contents}`,
    });
  }

  remove(id: string): void {
    if (this.#index.has(id)) this.#index.discard(id);
  }

  /** With no trace of what was removed. */
  async save(): Promise<string> {
    if (this.#index.dirtCount > 0) await this.#index.vacuum({ batchSize: 50_000, batchWait: 1 });
    return JSON.stringify(this.#index);
  }

  /** The score of each record that has every word, itself or in one of its files. */
  search(query: string, { ownersOf, filesOf }: FileOwnership): Map<string, number> {
    const sizeOf = (postings: Posting[]): number =>
      postings.reduce((sum, { counts }) => sum + counts.size, 0);
    // The rarest word first, so that few records are left to look up under the others.
    const words = [...new Set(tokenize(query))]
      .slice(0, MAX_QUERY_WORDS)
      .map((word) => this.#postingsOf(word))
      .sort((a, b) => sizeOf(a) - sizeOf(b));
    let found: Map<string, number> | undefined;
    for (const postings of words) {
      if (!found) {
        found = this.#index.scoreAll(postings);
        for (const [id, score] of found)
          for (const owner of ownersOf(id))
            found.set(owner, Math.max(found.get(owner) ?? 0, score));
        continue;
      }
      const all = found.size * postings.length > sizeOf(postings) && this.#index.scoreAll(postings);
      const scoreOf = (id: string): number =>
        all ? (all.get(id) ?? 0) : this.#index.scoreOne(postings, id);
      for (const [id, before] of found) {
        const score = filesOf(id).reduce(
          (best, file) => Math.max(best, scoreOf(file)),
          scoreOf(id),
        );
        if (score > 0) found.set(id, before + score);
        else found.delete(id);
      }
    }
    return found ?? new Map();
  }

  /** Typos are allowed for only where the word as typed finds nothing, and never in numbers. */
  #postingsOf(word: string): Posting[] {
    const isPrefix = word.length > (/\d/.test(word) ? 2 : 1);
    const maxTypos = /\d/.test(word) || word.length < 4 ? 0 : word.length < 6 ? 1 : 2;
    for (let typos = 0; ; typos++) {
      const postings = this.#index.postingsOf(word, isPrefix, typos, FIELD_BOOSTS);
      if (postings.length > 0 || typos === maxTypos) return postings;
    }
  }
}
