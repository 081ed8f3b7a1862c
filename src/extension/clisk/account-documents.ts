// All that a bundle can read of the archive: what its own account has saved, as Cozy's documents.

import { type CollectionRecord, isPresent, type Member } from '../../core/collections/records.ts';
import { TYPES_BY_DOCTYPE, toCozy } from '../../core/doctypes/mapping.ts';
import { addTo, ascending } from '../../core/model/arrays.ts';
import type { BundleManifest } from '../../core/model/bundles.ts';
import { DATA_MAPS } from '../../core/model/data-maps.ts';
import type { Json, JsonObject } from '../../core/model/json.ts';
import { problem } from '../../core/model/notices.ts';
import type { Account } from '../../core/model/runs.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { sortKey } from '../../core/query/collation.ts';
import { parseSelector, parseSort } from '../../core/query/mango.ts';
import { compile } from '../../core/query/matcher.ts';
import { textOf } from '../../messaging/clisk/protocol.ts';
import type { Database } from '../archive/database.ts';
import { listBetween, recordOfMember } from '../archive/lookups.ts';
import { objectOf } from './entries-to-records.ts';

export class AccountDocuments {
  readonly #db: Database;
  readonly #terms: BundleManifest;
  readonly #account: Pick<Account, 'source' | 'identifier'>;

  constructor(
    db: Database,
    terms: BundleManifest,
    account: Pick<Account, 'source' | 'identifier'>,
  ) {
    this.#db = db;
    this.#terms = terms;
    this.#account = account;
  }

  /** Undefined unless it is this account's own file. */
  async file(id: string): Promise<JsonObject | undefined> {
    const record = await recordOfMember(this.#db, id);
    return record?.type === 'file'
      ? this.#documentsOf(record).find(({ _id }) => _id === id)
      : undefined;
  }

  /** This account's bills as they were saved, by the reference to their file. */
  async billsByFile(): Promise<Map<string, JsonObject[]>> {
    const found = new Map<string, JsonObject[]>();
    await listBetween(this.#db, 'bill').each(({ members }) => {
      for (const { source, body } of members)
        if (source === this.#account.source && body.invoice) addTo(found, `${body.invoice}`, body);
    });
    return found;
  }

  /** CliSK's `existingFilesIndex`. */
  async filesByKey(): Promise<JsonObject | undefined> {
    if (!this.#terms.doctypes.includes(DATA_MAPS.file.doctype)) return undefined;
    const files = await this.#all('file');
    return Object.fromEntries(
      files.map((file) => [textOf(objectOf(file.metadata).fileIdAttributes), file]),
    );
  }

  async query(definition: JsonObject): Promise<JsonObject[]> {
    const { doctype, id, ids, selector, partialFilter, sort, skip } = definition;
    if (!this.#terms.doctypes.includes(textOf(doctype)))
      throw problem('type_refused', { type: textOf(doctype) });
    const type = TYPES_BY_DOCTYPE.get(textOf(doctype));
    const wanted = ids ?? (id ? [id] : undefined);
    const matches = compile(parseSelector({ $and: [selector ?? {}, partialFilter ?? {}] }));
    const found = (type ? await this.#all(type) : []).filter(
      (document) =>
        matches(document) && (!Array.isArray(wanted) || wanted.includes(document._id as Json)),
    );
    const { paths, isDescending } = parseSort(sort ?? []);
    found.sort((a, b) => ascending(sortKey(a, paths), sortKey(b, paths)) * (isDescending ? -1 : 1));
    // For `queryAll`, `limit` is only the size of a page.
    return found.slice(Number(skip) || 0);
  }

  async #all(type: PrimaryType): Promise<JsonObject[]> {
    const documents: JsonObject[] = [];
    await listBetween(this.#db, type).each((record) =>
      documents.push(...this.#documentsOf(record)),
    );
    return documents;
  }

  /** What this account said, without the person's edits or what other sources added. */
  #documentsOf({ type, members, timestamp }: CollectionRecord): JsonObject[] {
    const { source, identifier } = this.#account;
    const documentOf = ({ id, rev, body }: Member): JsonObject => ({
      ...toCozy(type, body),
      ...(type === 'file' && { type: 'file', trashed: false }),
      _id: id,
      id,
      _rev: rev,
      _type: DATA_MAPS[type].doctype,
      cozyMetadata: {
        createdByApp: this.#terms.slug,
        sourceAccountIdentifier: identifier,
        updatedAt: timestamp,
      },
    });
    return members
      .filter((member) => member.source === source && isPresent(member))
      .map(documentOf);
  }
}
