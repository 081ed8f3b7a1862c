import type { DateOrder } from '../../model/dates.ts';
import type { JsonObject } from '../../model/json.ts';
import type { Notice } from '../../model/notices.ts';
import type { PrimaryType } from '../../model/service-types.ts';
import type { Entry } from './input.ts';

/** What a person can tell a reader about a file. */
export interface ReadOptions {
  dateOrder?: DateOrder;
  /** For a statement that does not name its own. */
  account?: string;
  currency?: string;
  columns?: ColumnMapping;
  /** Whether a statement's money in and out are the other way round from how they were read. */
  turnSigns?: boolean;
}

/** Which column of a table holds what, counted from 0. Give `amount`, or `debit` and `credit`. */
export interface ColumnMapping {
  date: number;
  label: number[];
  amount?: number;
  debit?: number;
  credit?: number;
}

/** One record in a file. The same thing has the same key in whatever file it is met. */
export interface ParsedRecord {
  type: PrimaryType;
  key: string;
  body: JsonObject;
  /** For a `file` record, whose `size` and `sha256` describe them. */
  bytes?: Uint8Array<ArrayBuffer>;
}

/** The records of one item, which are saved together, or the reason why an item was left out. */
export type ReadItem =
  | {
      records: ParsedRecord[];
      /** The path of the file that holds them, in a ZIP or a folder. */
      entry?: string;
      /** With a statement's last transaction: what proves the reading, or leaves it in doubt. */
      checks?: Notice[];
    }
  | {
      skipped: Notice;
      /** The keys of the transactions that an earlier release took this row for. */
      formerKeys?: string[];
    };

/** A kind of file that can be imported. */
export interface Reader {
  /** Whether a file is of this kind, judged by its first 64 KiB as bytes and as decoded text. */
  canRead(start: Uint8Array, text: string): boolean;
  /** Throws a `Problem`, before it yields anything, if the file as a whole cannot be read. */
  read(file: File, options: ReadOptions): AsyncIterable<ReadItem>;
  /** For a kind that can be of any size: reads one in a ZIP as it is unpacked. */
  readStream?(entry: Entry, options: ReadOptions): AsyncIterable<ReadItem>;
}
