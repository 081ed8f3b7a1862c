import pLimit, { type LimitFunction } from 'p-limit';
import { counterpartId } from '../../core/collections/records.ts';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import {
  ArchiveReader,
  type DocumentStore,
  type ReadingReport,
} from '../../core/extractor/records/archive-reader.ts';
import { fileIdsIn, heldDocument } from '../../core/extractor/records/held-documents.ts';
import { filesToReadAgain } from '../../core/extractor/records/learned-layouts.ts';
import { isReadableFile } from '../../core/extractor/records/readable-files.ts';
import { filesOf } from '../../core/extractor/records/reading-records.ts';
import type { Archive } from '../archive/archive.ts';
import { type DocumentRead, inTransaction, readHead, writeTo } from '../archive/database.ts';
import { readWaitingFiles } from '../archive/document-reads.ts';
import { listBetween, readerOf } from '../archive/lookups.ts';

/** A document under which the service worker has died this often is left for the person to ask for. */
const MOST_TRIES = 3;
/** The layouts that were learned meanwhile are used from the next batch on. */
const BATCH_SIZE = 25;

function documentStoreOf(archive: Archive): DocumentStore {
  const { db } = archive;
  return {
    records: readerOf(db),
    async bytes({ sha256 }) {
      return (await db.blobs.get(sha256))?.bytes;
    },
    mark: (id) => db.documentReads.get(id),
    async save(found) {
      await archive.commit({ readings: [found] });
    },
  };
}

/** Reads the archive's documents: those that wait, and those that the person asks for. */
export class DocumentReading {
  readonly #archive: Archive;
  readonly #store: DocumentStore;
  readonly #reader: DocumentReader;
  readonly #queue: LimitFunction = pLimit(1);

  constructor(archive: Archive, reader: DocumentReader) {
    this.#archive = archive;
    this.#store = documentStoreOf(archive);
    this.#reader = reader;
  }

  /** The ids of the records of the files, and of the mails, that have not been read. */
  async unread(): Promise<string[]> {
    const files = (await listBetween(this.#archive.db, 'file').toArray())
      .filter(({ body }) => isReadableFile(body))
      .map(({ id }) => counterpartId(id));
    const documents = await new ArchiveReader(this.#store, this.#reader).unreadAmong(files);
    return documents.map(({ file, message, attachments }) =>
      counterpartId((attachments && message) || file.id),
    );
  }

  /** `ids` are of files' and mails' records. */
  async read(ids: string[], { password }: { password?: string } = {}): Promise<ReadingReport> {
    const { records } = this.#store;
    const job = new ArchiveReader(this.#store, this.#reader, { password });
    const seen = new Set<string>();
    for (const id of ids) {
      const record = await records.record(id);
      for (const fileId of record ? fileIdsIn(record) : []) {
        const document = seen.has(fileId) ? undefined : await heldDocument(records, fileId);
        if (!document) continue;
        for (const file of filesOf(document)) seen.add(file.id);
        await job.read(document, id);
      }
    }
    return job.report;
  }

  /** Has the bills that wait in review read again, if a bill of their vendor has taught a layout. */
  async noteLesson(billId: string): Promise<void> {
    const { db } = this.#archive;
    const checked = await this.#store.records.record(billId);
    const files = checked ? await filesToReadAgain(this.#store.records, checked) : [];
    const { seq } = await readHead(db);
    const rows = files.map((id): DocumentRead => ({ id, waitingFrom: seq, isRepeat: true }));
    await writeTo(db, 'documentReads', (reads) => reads.bulkPut(rows));
  }

  /** Reads the files that wait, until none is left or `shouldPause` says so. */
  readWaiting(shouldPause: () => boolean = () => false): Promise<void> {
    return this.#queue(async () => {
      for (;;) {
        const batch = await readWaitingFiles(this.#archive.db, BATCH_SIZE);
        if (batch.length === 0) return;
        const job = new ArchiveReader(this.#store, this.#reader);
        for (const { id } of batch) {
          if (shouldPause()) return;
          await this.#readOne(job, id);
        }
      }
    });
  }

  async #readOne(job: ArchiveReader, id: string): Promise<void> {
    const { db } = this.#archive;
    const row = await db.documentReads.get(id);
    // It may have been read with its mail meanwhile.
    if (row?.waitingFrom === undefined) return;
    const { tries = 0, isRepeat } = row;
    const document = await (isRepeat ? heldDocument(this.#store.records, id) : job.unread(id));
    if (document && tries < MOST_TRIES) {
      await writeTo(db, 'documentReads', (reads) => reads.update(id, { tries: tries + 1 }));
      await job.read(document);
    }
    // One that was locked or could not be read has no mark, and so is among the unread.
    await inTransaction(db, 'rw', ['documentReads'], async ({ documentReads }) => {
      if ((await documentReads.get(id))?.waitingFrom === row.waitingFrom)
        await documentReads.delete(id);
    });
  }
}
