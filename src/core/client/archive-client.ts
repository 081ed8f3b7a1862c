import type { EditOperation } from '../collections/edit-operations.ts';
import type { CollectionRecord } from '../collections/records.ts';
import type { ListName, Tallies } from '../collections/stored-record.ts';
import type { IfTaken, Match, Pairing } from '../matching/model/match.ts';
import type { LogLine } from '../model/log-lines.ts';
import type { PortableAccount } from '../model/runs.ts';
import type { SearchResult } from '../search/sort-and-group.ts';
import type { View } from '../search/view.ts';
import type { DocumentClient } from './document-client.ts';

/**
 * All that a view knows of the archive. Arguments and results are JSON, but for a file's bytes,
 * so that each method can be one HTTP request. A failure rejects with a `Problem`.
 */
export interface ArchiveClient extends DocumentClient {
  /** How many records each list and each source has. */
  counts(): Promise<Tallies>;
  accounts(): Promise<PortableAccount[]>;
  /** The start of a list: newest first, or by name where its records have no date. */
  list(list: ListName, limit: number): Promise<CollectionRecord[]>;
  /** The ids of all the records of a view, in its order, with their totals. */
  search(view: View): Promise<SearchResult>;
  /** A record, or the one that it has since been merged into. */
  get(id: string): Promise<CollectionRecord | undefined>;
  /** In the order asked for, without the ids that no record has. Merges are not followed. */
  getMany(ids: string[]): Promise<CollectionRecord[]>;
  /** The transactions that paid a bill. */
  payments(billId: string): Promise<CollectionRecord[]>;
  /** Every revision, oldest first. Empty if there is no such thing. */
  history(of: HistoryKind, id: string): Promise<LogLine[]>;
  /** By the id in a reference such as a bill's `invoice`. A file in the trash is found too. */
  file(id: string): Promise<ArchivedFile | undefined>;
  /** Edits, confirms, tags, merges, splits, deletes, restores or erases records. */
  edit(ids: string[], operation: EditOperation): Promise<void>;
  /**
   * Says by hand that a transaction did, or did not, pay a bill. Without `ifTaken`, linking one
   * that another bill has is refused with `payment_taken`.
   */
  setPayment(
    billId: string,
    transactionId: string,
    paid: boolean,
    ifTaken?: IfTaken,
  ): Promise<void>;
  /** The matches of a bill or a transaction that Garner is not sure of, the likeliest first. */
  suggestions(id: string): Promise<Match[]>;
  /** The first suggestion of every payment that has one, the likeliest first. */
  waitingSuggestions(): Promise<Match[]>;
  /** Links a suggestion's records, or makes sure that they are never paired again. */
  answerSuggestion(suggestion: Pairing, isRight: boolean): Promise<void>;
  /** Calls `onChange` whenever a read may have a new answer, until the result is called. */
  subscribe(onChange: () => void): () => void;
}

/** A collection's record by its id, or by a member's id what its source said or the person's edits to it. */
export type HistoryKind = 'record' | 'member' | 'edits';

export interface ArchivedFile {
  record: CollectionRecord;
  /** Missing once the file is erased, or if its bytes are lost. */
  bytes?: Blob;
  /** What it held before it was replaced, as by a corrected invoice. Newest first. */
  earlier: EarlierFile[];
}

export interface EarlierFile {
  /** When it was saved. */
  timestamp: string;
  name: string;
  bytes: Blob;
}
