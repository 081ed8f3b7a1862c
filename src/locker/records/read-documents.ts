import { blob } from 'node:stream/consumers';
import { fileIdsOf } from '../../core/collections/file-references.ts';
import { counterpartId } from '../../core/collections/records.ts';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import {
  ArchiveReader,
  type DocumentStore,
  marksOf,
  type ReadingReport,
} from '../../core/extractor/records/archive-reader.ts';
import { isReadableFile } from '../../core/extractor/records/readable-files.ts';
import { COZY_SOURCE } from '../../core/model/ids.ts';
import { readLine, readLineHeader } from '../../core/model/log-lines.ts';
import type { ServiceType } from '../../core/model/service-types.ts';
import type { Engine } from '../store/engine.ts';
import { readInstance, summaryOf } from '../store/instances.ts';
import { readLogLines, SERVICE_SCHEME } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import { recordsOfType } from '../store/scan-records.ts';
import type { Tenant } from '../store/schema.ts';
import { READ_UP_TO, readSetting, writeSetting } from '../store/settings.ts';
import { readVerifiedBytes } from '../store/verified-bytes.ts';
import { commit } from './commit.ts';

function documentStoreOf(engine: Engine, tenant: Tenant): DocumentStore {
  const markName = (fileId: string): string => `read ${fileId}`;
  return {
    records: readerOf(tenant),
    bytes: ({ sha256, name }) =>
      blob(readVerifiedBytes(engine, tenant, sha256, name)) as Promise<Blob>,
    mark: (fileId) => readSetting(tenant, markName(fileId)),
    async save(found) {
      await commit(engine, tenant.id, async (locked) => {
        for (const [id, mark] of marksOf(found)) await writeSetting(locked, markName(id), mark);
        return { readings: [found] };
      });
    },
  };
}

/**
 * Reads the files and mail that programs have stored, up to a position in the log. What a browser
 * sends, it has read itself. A pass that is cut short goes on where it stopped.
 */
export async function readArrivals(
  engine: Engine,
  tenant: Tenant,
  reader: DocumentReader,
  { last, signal }: { last: number; signal: AbortSignal },
): Promise<void> {
  const after = (await readSetting<number>(tenant, READ_UP_TO)) ?? 0;
  const types = Object.entries(summaryOf(await readInstance(tenant)).lastOfType)
    .filter(([type, seq = 0]) => seq > after && /^(?:file|message)\/(?!edits$)/.test(type))
    .map(([type]) => type as ServiceType);
  if (types.length === 0) return;

  const job = new ArchiveReader(documentStoreOf(engine, tenant), reader, { signal });
  const tried = new Set<string>();
  for await (const text of readLogLines(tenant, { after, last, types })) {
    signal.throwIfAborted();
    const { source } = readLineHeader(text);
    if (source !== COZY_SOURCE && !source.startsWith(SERVICE_SCHEME)) continue;
    const { id, type, body } = readLine(text);
    const files = type.startsWith('file/') ? (isReadableFile(body) ? [id] : []) : fileIdsOf(body);
    for (const fileId of files) {
      const document = await job.unread(fileId);
      if (!document || tried.has(document.file.id)) continue;
      tried.add(document.file.id);
      await job.read(document);
    }
  }
  await writeSetting(tenant, READ_UP_TO, last);
}

/** Reads all that an instance holds and this release has not read. The report names files by their names. */
export async function readHeldDocuments(
  engine: Engine,
  tenant: Tenant,
  reader: DocumentReader,
  options: { password?: string; onProgress(done: number, total: number): void },
): Promise<ReadingReport & { read: number }> {
  const job = new ArchiveReader(documentStoreOf(engine, tenant), reader, {
    password: options.password,
  });
  const files: string[] = [];
  for await (const { id, body } of recordsOfType(tenant, 'file'))
    if (isReadableFile(body)) files.push(counterpartId(id));
  const documents = await job.unreadAmong(files);
  for (const [index, document] of documents.entries()) {
    await job.read(document, document.file.name);
    options.onProgress(index + 1, documents.length);
  }
  return { ...job.report, read: documents.length };
}
