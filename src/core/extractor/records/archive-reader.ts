import type { RecordReader } from '../../collections/record-reader.ts';
import type { FoundReadings } from '../../collections/write-readings.ts';
import type { DateOrder } from '../../model/dates.ts';
import { shortDigest } from '../../model/digest.ts';
import { type Notice, noticeOf, problem } from '../../model/notices.ts';
import { needsReview } from '../../record-types/bill-review.ts';
import type { DocumentReader, ReadOptions as ReadingOptions } from '../document-reader.ts';
import type { Extraction } from '../model/extraction.ts';
import { type HeldDocument, heldDocument } from './held-documents.ts';
import { learnedLayouts } from './learned-layouts.ts';
import { isEmptyPdf } from './readable-files.ts';
import {
  type DocumentFile,
  filesOf,
  isLocked,
  READER_VERSION,
  readingsOf,
} from './reading-records.ts';

/** That a replica has read a file, which the log does not say where nothing was found. */
export interface ReadMark {
  version: number;
  /** A digest of the file's SHA-256, so that the mark says nothing of a file that is erased. */
  content: string;
}

export function marksOf({ files, version }: FoundReadings): [fileId: string, ReadMark][] {
  return files.map(({ id, sha256 }) => [id, { version, content: shortDigest(sha256) }]);
}

/** What reading needs of a browser's archive or of a locker. */
export interface DocumentStore {
  records: RecordReader;
  bytes(file: DocumentFile): Promise<Blob | undefined>;
  mark(fileId: string): Promise<Partial<ReadMark> | undefined>;
  /** Commits the readings with their marks. */
  save(found: FoundReadings): Promise<void>;
}

/** What came of reading some documents. The ids are those that were asked for. */
export interface ReadingReport {
  bills: number;
  papers: number;
  /** Of the bills, those that need review. */
  toReview: number;
  locked: string[];
  failed: { id: string; notice: Notice }[];
}

export function emptyReport(): ReadingReport {
  return { bills: 0, papers: 0, toReview: 0, locked: [], failed: [] };
}

const NOTHING: Extraction = { readings: [], pages: [], notices: [] };

/** Reads the documents that a replica holds, and saves what they say. One serves for one job. */
export class ArchiveReader {
  readonly report = emptyReport();
  readonly #store: DocumentStore;
  readonly #reader: DocumentReader;
  readonly #options: Pick<ReadingOptions, 'password' | 'signal'>;
  readonly #counted = new Set<string>();
  #layouts: Promise<ReadingOptions['layouts']> | undefined;

  constructor(
    store: DocumentStore,
    reader: DocumentReader,
    options: Pick<ReadingOptions, 'password' | 'signal'> = {},
  ) {
    this.#store = store;
    this.#reader = reader;
    this.#options = options;
  }

  /** The document of a file, if it is worth reading and no reader as good as this one has read it. */
  async unread(fileId: string): Promise<HeldDocument | undefined> {
    const store = this.#store;
    const document = await heldDocument(store.records, fileId);
    if (!document?.isWorthReading) return undefined;
    const files = filesOf(document);
    const current = document.origins.filter(
      ({ version, sha256 }) =>
        version >= READER_VERSION && files.some((file) => file.sha256 === sha256),
    );
    if (current.some(({ message }) => message === document.message)) return undefined;
    // Its files were read one by one, before their mail arrived.
    if (document.message && current.some(({ isWithdrawn }) => !isWithdrawn)) return document;
    const marks = await Promise.all(files.map(({ id }) => store.mark(id)));
    const isReadHere = files.every(
      ({ sha256 }, index) =>
        (marks[index]?.version ?? 0) >= READER_VERSION &&
        marks[index]?.content === shortDigest(sha256),
    );
    return isReadHere ? undefined : document;
  }

  /** The unread documents of some files, with each mail once. */
  async unreadAmong(fileIds: string[]): Promise<HeldDocument[]> {
    const [seen, documents] = [new Set<string>(), new Set<HeldDocument>()];
    for (const id of fileIds) {
      const document = seen.has(id) ? undefined : await this.unread(id);
      if (!document) continue;
      for (const file of filesOf(document)) seen.add(file.id);
      documents.add(document);
    }
    return [...documents];
  }

  /** A document that cannot be read is noted in the report under `id`. Only saving can reject. */
  async read(document: HeldDocument, id = document.file.id): Promise<void> {
    const { report } = this;
    const dateOrder = document.origins.find((it) => it.dateOrder)?.dateOrder as
      | DateOrder
      | undefined;
    const extraction = await this.#extract(document, dateOrder).catch((error: unknown) => {
      this.#options.signal?.throwIfAborted();
      report.failed.push({ id, notice: noticeOf(error) });
    });
    if (!extraction) return;
    const { notices, ...found } = readingsOf(document, extraction, dateOrder);
    await this.#store.save(found);

    const [notice] = notices;
    if (notices.some(isLocked)) report.locked.push(id);
    else if (notice) report.failed.push({ id, notice });
    for (const reading of found.records) {
      const record = await this.#store.records.recordOfMember(reading.id);
      if (!record || record.deleted || record.members.some((it) => this.#counted.has(it.id)))
        continue;
      this.#counted.add(reading.id);
      report[record.type === 'bill' ? 'bills' : 'papers']++;
      if (needsReview(record.body)) report.toReview++;
    }
  }

  async #extract({ file }: HeldDocument, dateOrder?: DateOrder): Promise<Extraction> {
    const { name } = file;
    const bytes = await this.#store.bytes(file);
    if (!bytes) throw problem('file_damaged', { name });
    if (await isEmptyPdf(bytes)) return NOTHING;
    this.#layouts ??= learnedLayouts(this.#store.records);
    const layouts = await this.#layouts;
    return this.#reader.extract({ bytes, name }, { ...this.#options, dateOrder, layouts });
  }
}
