import type { Change } from '../../../core/collections/apply-writes.ts';
import { listSortKey } from '../../../core/collections/stored-record.ts';
import { checkAttachment, checkDownload } from '../../../core/formats/files/check-file.ts';
import { isCutOff } from '../../../core/formats/files/file-end.ts';
import { HTML } from '../../../core/formats/files/file-kind.ts';
import { assertValidBody, type Body, MAX_FILE_MEGABYTES } from '../../../core/model/data-maps.ts';
import { sha256Of } from '../../../core/model/digest.ts';
import { safeFileName, splitFileName, unusedFileName } from '../../../core/model/file-names.ts';
import { problem } from '../../../core/model/notices.ts';
import { fromDataUri } from '../../../kit/data-uri.ts';
import type { FileEntry, PageCopy } from '../../../kit/harvest.ts';
import type { Database } from '../../archive/database.ts';
import { listBetween } from '../../archive/lookups.ts';

export type Download = (entry: FileEntry & { fileurl: string }) => Promise<Blob>;

/** An attachment is kept whatever it is, but a record's own document must be whole. */
export type SavedFile = FileEntry & { isDocument?: boolean };

export interface FetchedFile {
  body: NonNullable<Change['body']>;
  blob: { sha256: string; bytes: Blob };
}

export function hasContent({ fileurl, dataUri, blob, download }: Partial<FileEntry>): boolean {
  return Boolean(fileurl || dataUri || blob || download);
}

export function isPageCopy(file: Body<'file'>): boolean {
  return file.metadata?.copyEdition !== undefined;
}

/** Turns one account's file entries into bytes and the record that describes them. */
export class FileFetcher {
  readonly #db: Database;
  readonly #source: string;
  readonly #download: Download;
  /** The names in use, in lower case, as far as they have been needed. */
  readonly #names = new Set<string>();

  constructor(db: Database, source: string, download: Download) {
    this.#db = db;
    this.#source = source;
    this.#download = download;
  }

  /** `held` is the file that this one replaces. Undefined if the site has none, or none better. */
  async fetch(entry: SavedFile, held: Body<'file'> | undefined): Promise<FetchedFile | undefined> {
    const { fileurl, dataUri, blob, download, filename, contentType } = entry;
    const safeName = safeFileName(filename);
    // A copy's name would let an error page pass for the file that is to replace it.
    const heldName = held && isPageCopy(held) ? withExtensionOf(safeName, held.name) : held?.name;
    const reserved = blob ? safeName : (heldName ?? (await this.#reserveName(safeName)));
    const found =
      blob ??
      (fileurl
        ? await this.#download({ ...entry, fileurl })
        : await (download ? download() : fromDataUri(dataUri)));
    if (!found) return undefined;
    const copy = found instanceof Blob ? undefined : found;
    if (copy && held && (!isPageCopy(held) || held.metadata?.copyEdition === copy.edition))
      return undefined;
    const bytes = found instanceof Blob ? found : new Blob([found.html]);
    const wanted = copy ? withExtensionOf(`copy.${HTML.extension}`, reserved) : reserved;
    if (bytes.size > MAX_FILE_MEGABYTES * 2 ** 20) {
      throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
    }
    const content = new Uint8Array(await bytes.arrayBuffer());
    const check = blob ? checkAttachment : checkDownload;
    const [{ name, mime }, sha256] = await Promise.all([
      check(content, wanted, copy ? HTML.mime : contentType),
      sha256Of(content),
    ]);
    if (blob && entry.isDocument && isCutOff(content, mime)) throw problem('file_cut_off', {});
    const body = {
      name: blob || name === wanted ? name : await this.#reserveName(name),
      mime,
      size: bytes.size,
      sha256,
      metadata: metadataOf(entry, safeName, copy),
    };
    assertValidBody('file', body);
    return { body, blob: { sha256, bytes } };
  }

  /** Names are given out before downloading, so that they do not depend on which ends first. */
  async #reserveName(name: string): Promise<string> {
    const start = listSortKey('file', { name: splitFileName(name).stem });
    const alike = await listBetween(this.#db, 'file', start, `${start}\uffff`).toArray();
    for (const { body, members } of alike) {
      if (members[0]?.source === this.#source) this.#names.add(`${body.name}`.toLowerCase());
    }
    const unused = unusedFileName(name, this.#names);
    this.#names.add(unused.toLowerCase());
    return unused;
  }
}

function withExtensionOf(model: string, name: string): string {
  return safeFileName(splitFileName(name).stem, splitFileName(model).extension);
}

function metadataOf(
  entry: FileEntry,
  safeName: string,
  copy: PageCopy | undefined,
): Body<'file'>['metadata'] {
  const { filename, subPath, qualificationLabel: label, fileAttributes } = entry;
  const folders = subPath?.split(/[/\\]/).filter((part) => /[^. ]/.test(part));
  const metadata = {
    title: filename === safeName ? undefined : filename,
    subPath: folders?.map((folder) => safeFileName(folder)).join('/') || undefined,
    qualification: label ? { label } : undefined,
    ...fileAttributes?.metadata,
    copyEdition: copy?.edition,
  };
  return Object.values(metadata).some((value) => value !== undefined) ? metadata : undefined;
}
