import { toCozy } from '../../core/doctypes/mapping.ts';
import type { Body } from '../../core/model/data-maps.ts';
import { sha256Of, shortDigest } from '../../core/model/digest.ts';
import { fileReference, referencedFileId } from '../../core/model/ids.ts';
import type { Json, JsonObject } from '../../core/model/json.ts';
import { problem } from '../../core/model/notices.ts';
import { fromDataUri } from '../../kit/data-uri.ts';
import { positionInRange } from '../../kit/date-range.ts';
import type { BillEntry, FileEntry } from '../../kit/harvest.ts';
import type { Launcher } from '../../kit/launcher.ts';
import { mapConcurrently } from '../../kit/map-concurrently.ts';
import { textOf } from '../../messaging/clisk/protocol.ts';
import { hasChanged } from '../runner/save/document-faults.ts';
import type { AccountDocuments } from './account-documents.ts';
import {
  billKeyOf,
  billOf,
  dayOf,
  fileKeyOf,
  fileOf,
  identityOf,
  keyDayOf,
  objectOf,
  withoutContent,
} from './entries-to-records.ts';

const MAX_ENTRIES = 20_000;
const MAX_BYTES = 2 * 2 ** 30;

export interface BundleSaverOptions {
  launcher: Launcher;
  accountDocuments: AccountDocuments;
  identifier: string;
  /** Undefined where the bundle chooses to skip the file. */
  download(entry: JsonObject): Promise<Blob | undefined>;
  stop(reason: Error): void;
}

/** CliSK's three ways of saving, on the launcher's one. */
export class BundleSaver {
  readonly #parts: BundleSaverOptions;
  /** Each file that this run has been asked for, so that bills which share one fetch it once. */
  readonly #files = new Map<string, Promise<JsonObject | undefined>>();
  readonly #skipped = new Set<string>();
  /** The files whose bytes this run has stored, or has tried to. */
  readonly #fetched = new Map<string, 'stored' | 'failed'>();
  /** How to fetch each file that was held already, should its bill turn out to have changed. */
  readonly #refetches = new Map<string, () => Promise<unknown>>();
  #heldBills: Promise<Map<string, JsonObject[]>> | undefined;
  /** The different bills that have come under each key. */
  readonly #bills = new Map<string, string[]>();
  readonly #used = { entries: 0, bytes: 0 };

  constructor(parts: BundleSaverOptions) {
    this.#parts = parts;
  }

  /** The entries in their order. One whose file is held has `fileDocument`; one that failed is reported. */
  async saveFiles(given: Json | undefined, options: JsonObject): Promise<JsonObject[]> {
    const attributes = options.fileIdAttributes;
    if (!Array.isArray(attributes) || attributes.length === 0)
      throw problem('invalid_record', { reason: 'no fileIdAttributes' });
    return mapConcurrently(this.#entriesOf(given), async (entry) => {
      const key = fileKeyOf(entry, attributes.map(textOf));
      const hasFile = Boolean(entry.fileurl || entry.dataUri || entry.filestream);
      const saved =
        this.#files.get(key) ?? (hasFile ? this.#saveFile(entry, options, key) : this.#held(key));
      if (hasFile) this.#files.set(key, saved);
      const fileDocument = await saved;
      this.#parts.launcher.progress({ done: 1 });
      return { ...withoutContent(entry), fileDocument, _fileKey: key };
    });
  }

  async saveBills(given: Json | undefined, options: JsonObject): Promise<JsonObject[]> {
    const { launcher, accountDocuments } = this.#parts;
    const entries = this.#entriesOf(given).filter((entry) => !entry.__ignore);
    const repeats = new Map<string, number>();
    const keyed = entries.map((entry) => {
      const [body, fileKey] = [billOf(entry, options), textOf(entry._fileKey)];
      const asKeyed = { ...body, date: keyDayOf(entry.date) ?? entry.date };
      const key = this.#keyOf(billKeyOf(entry, options, fileKey), asKeyed);
      // Twins in one list are two bills, as on Cozy: a statement may refund the same act twice.
      const before = repeats.get(key) ?? 0;
      repeats.set(key, before + 1);
      return { entry, body, fileKey, key: before > 0 ? `${key} ${before}` : key };
    });
    const saved = await mapConcurrently(keyed, async ({ entry, body, fileKey, key }) => {
      // The pilot names the file, so it is looked up among this account's own.
      const file = await accountDocuments.file(textOf(objectOf(entry.fileDocument)._id));
      const isPending = !file && this.#files.has(fileKey) && !this.#skipped.has(fileKey);
      const document = {
        invoice: file && fileReference(textOf(file._id)),
        invoicePending: isPending || undefined,
        invoiceOutdated: (file && (await this.#isOutdated(file, fileKey, body))) || undefined,
      };
      const [id] = await launcher.save({ bills: [{ ...body, ...document, key } as BillEntry] });
      return id ? [toCozy('bill', { ...body, ...document, _id: id } as JsonObject)] : [];
    });
    return saved.flat();
  }

  async saveIdentity(given: Json | undefined): Promise<void> {
    const { launcher, identifier } = this.#parts;
    this.#count('entries', 1);
    const body = { ...identityOf(objectOf(given)), identifier };
    await launcher.save({ records: [{ type: 'identity', key: 'identity', body }] });
  }

  async #saveFile(
    entry: JsonObject,
    options: JsonObject,
    key: string,
  ): Promise<JsonObject | undefined> {
    const { launcher } = this.#parts;
    let received: Blob | undefined;
    const download = async (): Promise<Blob | undefined> => {
      const { fileurl, dataUri, filestream } = entry;
      this.#fetched.set(key, 'failed');
      const bytes = fileurl
        ? await this.#parts.download(entry)
        : dataUri
          ? await fromDataUri(dataUri)
          : new Blob([textOf(filestream)]);
      if (!bytes) this.#skipped.add(key);
      this.#count('bytes', bytes?.size ?? 0);
      received = bytes;
      return bytes;
    };
    const save = async (
      more?: Pick<FileEntry, 'forceReplaceFile'>,
    ): Promise<JsonObject | undefined> => {
      await launcher.save({ files: [{ ...fileOf(entry, options, key), download, ...more }] });
      const held = await this.#held(key);
      if (received && held?.sha256 === (await sha256Of(received))) this.#fetched.set(key, 'stored');
      return held;
    };
    if (positionInRange(launcher.range, dayOf(entry.date)) !== 'within') return this.#held(key);
    const held = await save();
    if (!this.#fetched.has(key)) {
      let again: Promise<unknown> | undefined;
      this.#refetches.set(key, () => {
        again ??= save({ forceReplaceFile: true });
        return again;
      });
    }
    return held;
  }

  /**
   * A konnector saves a file before its bills, and a bill's key may hold its amount. So a file has
   * been issued again if it has bills, and this is none of them. It is then fetched once more.
   */
  async #isOutdated(file: JsonObject, fileKey: string, bill: Body<'bill'>): Promise<boolean> {
    const { launcher, accountDocuments } = this.#parts;
    if (positionInRange(launcher.range, bill.date) !== 'within') return false;
    this.#heldBills ??= accountDocuments.billsByFile();
    const before = (await this.#heldBills).get(fileReference(textOf(file._id)));
    if (!before || before.some((held) => !held.invoiceOutdated && !hasChanged(held, bill)))
      return false;
    await this.#refetches.get(fileKey)?.();
    return this.#fetched.get(fileKey) !== 'stored';
  }

  #held(key: string): Promise<JsonObject | undefined> {
    const { launcher, accountDocuments } = this.#parts;
    return accountDocuments.file(referencedFileId(launcher.fileReference(key)) ?? '');
  }

  /** A bill that comes again in a later list is one. Another that only shares its key is counted on. */
  #keyOf(key: string, body: object): string {
    const [bodies, digest] = [this.#bills.get(key) ?? [], shortDigest(JSON.stringify(body))];
    if (!bodies.includes(digest)) this.#bills.set(key, [...bodies, digest]);
    return `${key} ${this.#bills.get(key)?.indexOf(digest)}`;
  }

  #entriesOf(given: Json | undefined): JsonObject[] {
    if (!Array.isArray(given))
      throw problem('invalid_record', { reason: 'expected a list of entries' });
    this.#count('entries', given.length);
    return given.map(objectOf);
  }

  #count(what: 'entries' | 'bytes', more: number): void {
    this.#used[what] += more;
    const limit = what === 'entries' ? MAX_ENTRIES : MAX_BYTES;
    if (this.#used[what] <= limit) return;
    const reason = problem('bundle_over_limit', {
      what: what === 'entries' ? `${limit} entries` : `${limit / 2 ** 30} GB`,
    });
    this.#parts.stop(reason);
    throw reason;
  }
}
