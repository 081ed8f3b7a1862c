import type { Change } from '../../../core/collections/apply-writes.ts';
import { isErased, isPresent } from '../../../core/collections/records.ts';
import { PDF } from '../../../core/formats/files/file-kind.ts';
import { assertValidBody } from '../../../core/model/data-maps.ts';
import { DAY_MS } from '../../../core/model/dates.ts';
import { fileReference, recordId } from '../../../core/model/ids.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { endsRun, notice, noticeOf, problem } from '../../../core/model/notices.ts';
import {
  type PrimaryType,
  primaryOf,
  type ServiceType,
} from '../../../core/model/service-types.ts';
import { dateOf, positionInRange } from '../../../kit/date-range.ts';
import type { BillEntry, FileEntry, Harvest, PaperEntry } from '../../../kit/harvest.ts';
import type { Holding, ListedItem } from '../../../kit/launcher.ts';
import type { Archive } from '../../archive/archive.ts';
import { listBetween, memberById } from '../../archive/lookups.ts';
import type { Commit } from '../../archive/write-commits.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';
import { AccountNotes } from './account-notes.ts';
import { type DocumentFault, documentFaultOf } from './document-faults.ts';
import { type Download, FileFetcher, hasContent } from './file-fetcher.ts';
import { type FileState, isHeld, refreshFile } from './refresh-file.ts';
import {
  DOCUMENT_FIELDS,
  type DocumentedRecord,
  documentKeyOf,
  separateBill,
  separatePaper,
} from './separate-document.ts';
import { SharedBills } from './shared-bills.ts';
import { BillKeys } from './unnumbered-bill-keys.ts';

const DOCUMENT_GRACE_PERIOD = 45 * DAY_MS;

/** One harvest on its way to a commit. */
interface Batch extends Required<Pick<Commit, 'changes' | 'blobs' | 'marks'>> {
  ids: string[];
  /** For each bill that another connector holds too, the change to that one's record. */
  twins: Map<string, Change>;
  skipped: boolean;
  filesMissing: boolean;
  /** An error that ends the run, held back until what is in hand has been stored. */
  fatal?: unknown;
}

/** The one path from a connector into the archive, for one account. */
export class RecordSaver {
  readonly billKeys: BillKeys;
  readonly notes: AccountNotes;

  readonly #archive: Archive;
  readonly #environment: RunEnvironment;
  readonly #source: string;
  readonly #files: FileFetcher;
  readonly #sharedBills: SharedBills;
  readonly #everything: boolean;

  /** With `everything`, the documents that are held are checked too. */
  constructor(
    archive: Archive,
    environment: RunEnvironment,
    source: string,
    download: Download,
    everything = false,
  ) {
    this.#archive = archive;
    this.#environment = environment;
    this.#source = source;
    this.#files = new FileFetcher(archive.db, source, download);
    this.#sharedBills = new SharedBills(archive.db, environment, source);
    this.#everything = everything;
    this.billKeys = new BillKeys(archive, source);
    this.notes = new AccountNotes(archive, source, environment.signal);
  }

  fileReference(key: string): string {
    return fileReference(recordId(this.#source, 'file', key));
  }

  async holdings(items: ListedItem[]): Promise<Holding[]> {
    const marks = await this.#archive.db.marks.bulkGet(items.map(({ key }) => [this.#source, key]));
    return items.map((item, index) => {
      const mark = marks[index];
      if (mark?.fingerprint === this.#outsideRange(item)) return 'whole';
      if (
        !mark?.fingerprint.startsWith(`${this.#environment.manifest.version}:`) ||
        mark.fingerprint.includes(' ')
      )
        return 'none';
      if (mark.fingerprint !== this.#fingerprint(item)) return 'changed';
      return mark.filesMissing ? 'files-missing' : 'whole';
    });
  }

  async save(
    harvest: Harvest,
    { listed, partial }: { listed?: ListedItem; partial?: boolean } = {},
  ): Promise<string[]> {
    const isWanted = (date: unknown): boolean =>
      positionInRange(this.#environment.range, date) === 'within';
    if (listed && !isWanted(dateOf(harvest))) {
      const mark = {
        key: listed.key,
        fingerprint: this.#outsideRange(listed),
        filesMissing: false,
      };
      await this.#archive.commit({ marks: [{ ...mark, source: this.#source }] });
      return [];
    }
    const { files = [] } = harvest;
    const bills = (harvest.bills ?? []).filter(({ date }) => listed || isWanted(date));
    const papers = (harvest.papers ?? []).filter(({ date }) => listed || isWanted(date));
    const records = (harvest.records ?? []).filter(({ body }) => listed || isWanted(body?.date));
    const types = new Set<string>(records.map(({ type }) => type));
    if (types.has('file')) throw problem('type_refused', { type: 'file' });
    if (bills.length > 0) types.add('bill');
    if (papers.length > 0) types.add('paper');
    if (files.length > 0 || [...bills, ...papers].some(hasContent)) types.add('file');
    for (const type of types) this.#serviceType(type);

    const batch: Batch = {
      changes: [],
      blobs: [],
      marks: [],
      ids: [],
      twins: new Map(),
      skipped: false,
      filesMissing: false,
    };
    await Promise.all([
      ...(await this.billKeys.assign(bills)).map((bill) => this.#addBill(batch, bill, partial)),
      ...papers.map((paper) => this.#addPaper(batch, paper, partial)),
      ...files.map(async (file) => {
        if (!this.#validate(batch, file.filename ?? file.key, () => assertFileEntry(file))) return;
        if (isHeld(await this.#addFile(batch, file))) batch.ids.push(this.#id('file', file.key));
      }),
    ]);
    for (const { type, key, body } of records) {
      if (this.#isValid(batch, type, key, body))
        batch.ids.push(this.#add(batch, type, key, body, partial));
    }
    if (listed && !batch.skipped) {
      const { filesMissing } = batch;
      const fingerprint = this.#fingerprint(listed);
      batch.marks.push({ source: this.#source, key: listed.key, fingerprint, filesMissing });
    }
    await this.#commit(batch);
    if (batch.fatal) throw batch.fatal;
    return batch.ids;
  }

  async keepOnly(primary: PrimaryType, keys: string[]): Promise<void> {
    const [type, source] = [this.#serviceType(primary), this.#source];
    const kept = new Set(keys.map((key) => this.#id(primary, key)));
    const changes = (await listBetween(this.#archive.db, primary).toArray())
      .flatMap(({ members }) => members)
      .filter((member) => member.source === source && isPresent(member) && !kept.has(member.id))
      .map(({ id }): Change => ({ id, type, source, body: null }));
    this.#environment.signal.throwIfAborted();
    await this.#archive.commit({ changes });
    this.#environment.reporter.countRemoved(changes.length);
  }

  async #addBill(batch: Batch, entry: BillEntry, partial: boolean | undefined): Promise<void> {
    const [{ db }, { key = '' }] = [this.#archive, entry];
    const [id, fileId] = [this.#id('bill', key), this.#id('file', documentKeyOf('bill', key))];
    const held = await memberById(db, id);
    const { bill, twin } = await this.#sharedBills.align(id, held, entry);
    const fault = await documentFaultOf(db, { held, fileId, bill }, this.#everything);
    if ((await this.#addWithDocument(batch, separateBill(bill), partial, fault)) && twin)
      batch.twins.set(id, twin);
  }

  /** Gives the state of its document, or undefined if the record is not valid. */
  async #addWithDocument(
    batch: Batch,
    { type, key, label, body, file }: DocumentedRecord,
    partial: boolean | undefined,
    fault?: DocumentFault,
  ): Promise<FileState | undefined> {
    if (!this.#isValid(batch, type, key, body, label)) return undefined;
    const state = await this.#addFile(batch, file, fault);
    // A site may add a bill's document some days later, so it is looked for again.
    if (
      (state === 'none' || state === 'copied') &&
      file.download &&
      Date.now() - Date.parse(body.date) < DOCUMENT_GRACE_PERIOD
    )
      batch.filesMissing = true;
    const { held, pending } = DOCUMENT_FIELDS[type];
    // A row without its detail page may not know of the document, which is then still awaited.
    const document = state !== 'none' && {
      [held]: isHeld(state) ? this.fileReference(file.key) : undefined,
      [pending]: isHeld(state) ? undefined : true,
      ...(fault && { invoiceOutdated: state === 'outdated' || undefined }),
    };
    batch.ids.push(this.#add(batch, type, key, { ...body, ...document }, partial));
    return state;
  }

  /** A paper that was saved as a bill takes that bill's place in one commit, and keeps its file. */
  async #addPaper(batch: Batch, entry: PaperEntry, partial: boolean | undefined): Promise<void> {
    const [{ db }, former] = [this.#archive, entry.formerBillKey];
    const [bill, invoice] = former
      ? await Promise.all([
          memberById(db, this.#id('bill', former)),
          memberById(db, this.#id('file', documentKeyOf('bill', former))),
        ])
      : [];
    if (bill && isErased(bill)) return;
    const paper = separatePaper(entry);
    // The site may no longer have the file, and nothing else would name the one that is held.
    if (former && invoice) paper.file.key = documentKeyOf('bill', former);
    const isSaved = await this.#addWithDocument(batch, paper, partial);
    if (isSaved && bill && isPresent(bill))
      batch.changes.push({ id: bill.id, type: bill.type, source: this.#source, body: null });
  }

  async #addFile(batch: Batch, entry: FileEntry, fault?: DocumentFault): Promise<FileState> {
    const file = { id: this.#id('file', entry.key), entry, fault };
    const { state, fetched, isMissing, error } = await refreshFile(
      this.#archive.db,
      this.#files,
      file,
    );
    if (fetched) {
      this.#add(batch, 'file', entry.key, fetched.body);
      batch.blobs.push(fetched.blob);
    }
    if (isMissing) batch.filesMissing = true;
    if (endsRun(error)) batch.fatal = error;
    else if (error)
      this.#environment.reporter.report(
        notice('file_missing', { item: entry.filename }, noticeOf(error)),
      );
    return state;
  }

  #isValid(batch: Batch, type: PrimaryType, key: string, body: unknown, label?: string): boolean {
    return this.#validate(batch, `${label ?? key}`, () => {
      assertNotEmpty('key', key);
      assertValidBody(type, body);
    });
  }

  /** A bad item is reported, and costs only itself. */
  #validate(batch: Batch, item: string, check: () => void): boolean {
    try {
      check();
      return true;
    } catch (error) {
      batch.skipped = true;
      this.#environment.reporter.report(notice('item_skipped', { item }, noticeOf(error)));
      return false;
    }
  }

  #add(batch: Batch, type: PrimaryType, key: string, body: object, partial?: boolean): string {
    const id = this.#id(type, key);
    const source = this.#source;
    batch.changes.push({
      id,
      type: this.#serviceType(type),
      source,
      body: body as JsonObject,
      partial,
    });
    return id;
  }

  async #commit(batch: Batch): Promise<void> {
    const { signal, reporter } = this.#environment;
    signal.throwIfAborted();
    const changes = [...batch.changes, ...batch.twins.values()];
    const outcomes = await this.#archive.commit({ ...batch, changes });
    for (const [index, { id, type, body }] of batch.changes.entries()) {
      const outcome = outcomes[index];
      if (outcome === 'unchanged' || outcome === 'refused' || !body) continue;
      const kind = primaryOf(type);
      const isPdf = kind === 'file' && body.mime === PDF.mime;
      reporter.count(id, isPdf ? 'pdf' : kind, outcome === 'create' && !batch.twins.has(id));
    }
  }

  #id(type: PrimaryType, key: string): string {
    return recordId(this.#source, type, key);
  }

  /** With the connector's version, so that a new version reads everything again. */
  #fingerprint({ fingerprint }: ListedItem): string {
    return `${this.#environment.manifest.version}:${fingerprint}`;
  }

  /** Marks an item that was read and left out, until the range changes. */
  #outsideRange(listed: ListedItem): string {
    const { from = '', to = '' } = this.#environment.range;
    return `${this.#fingerprint(listed)} outside ${from}/${to}`;
  }

  #serviceType(primary: string): ServiceType {
    const { slug, serviceTypes } = this.#environment.manifest;
    const type = serviceTypes.find((declared) => declared === `${primary}/${slug}`);
    if (!type) throw problem('type_refused', { type: `${primary}/${slug}` });
    return type;
  }
}

function assertNotEmpty(name: string, value: unknown): void {
  if (typeof value !== 'string' || !value)
    throw problem('invalid_record', { reason: `no ${name}` });
}

function assertFileEntry(file: FileEntry): void {
  assertNotEmpty('key', file.key);
  assertNotEmpty('filename', file.filename);
  if (!hasContent(file)) throw problem('invalid_record', { reason: 'no fileurl' });
}
