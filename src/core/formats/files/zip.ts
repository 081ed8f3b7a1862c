import {
  BlobReader,
  configure,
  type FileEntry,
  Reader,
  ZipReader,
  ZipWriter,
} from '@zip.js/zip.js/lib/zip-core-custom.js';

// The browser's own compression streams are fast enough, and need no worker or WebAssembly.
configure({ useWebWorkers: false });

export interface ZipEntry {
  path: string;
  /** Blobs are stored as they are, since PDFs and images are compressed already. */
  content: Blob | AsyncIterable<string | Uint8Array>;
  /** For other content that is to be stored as it is. */
  isCompressed?: boolean;
}

/** Pulls from `chunks` only as fast as the stream is read. */
export function streamOf(chunks: AsyncIterable<string | Uint8Array>): ReadableStream<Uint8Array> {
  const [iterator, encoder] = [chunks[Symbol.asyncIterator](), new TextEncoder()];
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(typeof value === 'string' ? encoder.encode(value) : value);
    },
    cancel: async () => void (await iterator.return?.()),
  });
}

/** A ZIP of any size, made as it is read. If an entry fails, so does the stream. */
export function zipStream(entries: AsyncIterable<ZipEntry>): ReadableStream<Uint8Array> {
  let fail: (error: unknown) => void;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(controller) {
      fail = (error) => controller.error(error);
    },
  });
  const write = async (): Promise<void> => {
    const zip = new ZipWriter(writable);
    for await (const { path, content, isCompressed } of entries) {
      if (content instanceof Blob) await zip.add(path, new BlobReader(content), { level: 0 });
      else await zip.add(path, streamOf(content), isCompressed ? { level: 0 } : {});
    }
    await zip.close();
  };
  write().catch((error: unknown) => fail(error));
  return readable;
}

export interface ZippedFile {
  /** As the ZIP declares it. A stream that goes past it fails. */
  size: number;
  stream(): ReadableStream<Uint8Array<ArrayBuffer>>;
}

/** A file of any size that can be read at any place. */
export interface RandomAccess {
  size: number;
  read(position: number, length: number): Promise<Uint8Array>;
}

export type ZipSource = Blob | RandomAccess;

function readerOf(zip: ZipSource): Reader<unknown> {
  if (zip instanceof Blob) return new BlobReader(zip);
  return Object.assign(new Reader(zip), { size: zip.size, readUint8Array: zip.read });
}

/** The files of a ZIP, by path. Nothing is unpacked until it is asked for. */
export async function openZip(
  zip: ZipSource,
  { checkCrc32 = false } = {},
): Promise<Map<string, ZippedFile>> {
  const entries = await new ZipReader(readerOf(zip), { checkCrc32 }).getEntries();
  const files = entries.filter((entry): entry is FileEntry => !entry.directory);
  return new Map(
    files.map((entry) => [
      entry.filename,
      { size: entry.uncompressedSize, stream: () => unpack(entry) },
    ]),
  );
}

export interface ListedFile extends ZippedFile {
  /** Only a label: it may lead anywhere, and another file may have it too. */
  path: string;
  isEncrypted: boolean;
  /** How it is compressed, by the number that the format gives each method. */
  method: number;
}

/** The files of a ZIP in its own order, for a reader that writes none of them to a disk. */
export async function* listZip(zip: ZipSource): AsyncGenerator<ListedFile> {
  const reader = new ZipReader(readerOf(zip), { checkCrc32: true, filenameValidation: 'tolerant' });
  for await (const entry of reader.getEntriesGenerator()) {
    if (entry.directory) continue;
    yield {
      path: entry.filename,
      size: entry.uncompressedSize,
      isEncrypted: entry.encrypted,
      method: entry.compressionMethod,
      stream: () => unpack(entry),
    };
  }
}

function unpack(entry: FileEntry): ReadableStream<Uint8Array<ArrayBuffer>> {
  const { readable, writable } = new TransformStream({
    start(controller) {
      queueMicrotask(() =>
        entry.getData(writable).catch((error: unknown) => controller.error(error)),
      );
    },
  });
  return readable;
}
