import type { CollectionRecord } from '../collections/records.ts';
import type { ReadOptions as ReadingOptions } from '../extractor/document-reader.ts';
import type { Extraction } from '../extractor/model/extraction.ts';
import type { VendorLayout } from '../extractor/model/layout.ts';
import type { ReadingReport } from '../extractor/records/archive-reader.ts';
import type { JsonObject } from '../model/json.ts';

export type { ReadingReport };

/** The part of `ArchiveClient` that has to do with reading documents. */
export interface DocumentClient {
  /** What a file holds, read with the layouts that have been learned. It saves nothing. */
  extract(
    file: File,
    options?: Pick<ReadingOptions, 'password' | 'dateOrder'>,
  ): Promise<Extraction>;
  layouts(): Promise<VendorLayout[]>;
  /**
   * Saves a bill or a paper that the person has entered, and gives its id. Its document is `file`,
   * or one that is held already and that `fields` names.
   */
  addRecord(type: 'bill' | 'paper', fields: JsonObject, file?: File): Promise<string>;
  /** The bills and papers that were read from a file or a mail. Those in the trash are among them. */
  readingsOf(id: string): Promise<CollectionRecord[]>;
  /** The ids of the files and mails that this release has not read, or that were locked. */
  unreadDocuments(): Promise<string[]>;
  /** Reads files and mails, whether or not they were read before, and saves what they say. */
  readDocuments(ids: string[], options?: Pick<ReadingOptions, 'password'>): Promise<ReadingReport>;
}
