import { type CollectionRecord, counterpartId } from '../../../../core/collections/records.ts';
import type { Receipt } from '../../../../core/model/connections.ts';
import { referencedFileId } from '../../../../core/model/ids.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import type { ListedType } from '../../../../core/model/service-types.ts';
import type { Database } from '../../../archive/database.ts';
import type { Receipts } from '../../engine/send-receipts.ts';
import type { CozyClient, Doc } from './cozy-client.ts';
import { doctypeOf } from './cozy-types.ts';
import type { FileOwner } from './file-sender.ts';
import { documentFields, newCozyMetadata } from './pushed-fields.ts';
import type { RemoteDuplicates } from './remote-duplicates.ts';
import { markerOf, newMarker, reconcile, unseenIn } from './sync-marker.ts';
import { fieldHashesOf, isSame, objectOf } from './three-way-merge.ts';

/** Sends a bill's invoice if it may leave, and gives its id on the Cozy if it is there. */
export type SendInvoice = (owner: FileOwner) => Promise<string | undefined>;

/**
 * Sends bills, contacts and identities. A document has the id of the record that it was made for,
 * so making it twice is a conflict and never a duplicate.
 */
export class RecordSender {
  readonly #db: Database;
  readonly #client: CozyClient;
  readonly #receipts: Receipts;
  readonly #duplicates: RemoteDuplicates;

  constructor(db: Database, client: CozyClient, duplicates: RemoteDuplicates, receipts: Receipts) {
    this.#receipts = receipts;
    this.#db = db;
    this.#client = client;
    this.#duplicates = duplicates;
  }

  async send(
    record: CollectionRecord,
    receipt: Receipt,
    sendInvoice: SendInvoice,
  ): Promise<Partial<Receipt>> {
    const { type, remote } = receipt;
    const doctype = doctypeOf(type);
    // Any of its members may have been sent as a record of its own.
    const ids = record.members.map(({ id }) => counterpartId(id));
    const found = await this.#client.docs(doctype, remote ? [...ids, remote] : ids);
    const [doc, ...absorbed] = ids
      .flatMap((id) => found.get(id) ?? [])
      .filter((held) => held !== 'deleted')
      // The one that somebody has worked on is the one to keep.
      .sort((a, b) => Number(isUntouched(a)) - Number(isUntouched(b)));
    const invoiceOf = (held?: Doc): Promise<string | undefined> =>
      sendInvoice({ record, linked: held && linkedFile(held) });

    if (doc) {
      const ours = documentFields(record, await invoiceOf(doc));
      await this.#update(doc, record, ours, receipt);
      for (const other of absorbed) await this.#deleteSpare(other, type);
      return {
        prints: fieldHashesOf(ours),
        isWithdrawn: doc._id === record.id ? undefined : receipt.isWithdrawn,
      };
    }

    const receipts = await Promise.all(ids.map((id) => this.#receipts.get(id)));
    const known = remote ? found.get(remote) : undefined;
    if (
      known === 'deleted' ||
      ids.some((id, index) => found.has(id) && !receipts[index]?.isWithdrawn)
    )
      return {};

    const duplicate = known ?? (await this.#duplicates.ofDocument(record, type));
    const ours = documentFields(record, await invoiceOf(duplicate));
    if (duplicate) return { remote: duplicate._id };
    const account = await this.#db.accounts.get(record.members[0]?.source ?? '');
    const [cozyMetadata, garner] = [newCozyMetadata(record, account), newMarker(record, ours)];
    await this.#client.putDoc(doctype, record.id, { ...ours, cozyMetadata, garner });
    return { prints: garner.prints, isWithdrawn: undefined };
  }

  async #update(
    doc: Doc,
    record: CollectionRecord,
    ours: JsonObject,
    receipt: Receipt,
  ): Promise<void> {
    const marker = markerOf(doc);
    // Cozy's address book deletes a contact by a field.
    if (!marker || doc.trashed === true) return;
    const next = await reconcile(this.#db, {
      record,
      ours,
      theirs: doc,
      marker,
      sentBefore: receipt.prints,
      // The file is still there, even if it may no longer leave the browser.
      isRetained: (name) => name === 'invoice' || name === 'relationships',
    });
    if (!next) return;
    const cozyMetadata = { ...objectOf(doc.cozyMetadata), updatedAt: new Date().toISOString() };
    await this.#client.putDoc(doctypeOf(receipt.type), doc._id, {
      ...next.fields,
      cozyMetadata,
      garner: next.marker,
    });
  }

  /** Deletes the spare document of a merged record, if it holds nothing but what this archive knows. */
  async #deleteSpare(doc: Doc, type: ListedType): Promise<void> {
    const marker = markerOf(doc);
    if (!marker || !isUntouched(doc) || (await unseenIn(this.#db, marker)).length > 0) return;
    await this.#receipts.update(doc._id, type, { isWithdrawn: true });
    await this.#client.deleteDoc(doctypeOf(type), doc);
  }
}

function isUntouched(doc: Doc): boolean {
  const { _id, _rev, _type, cozyMetadata, garner, ...fields } = doc;
  return isSame(fieldHashesOf(fields), markerOf(doc)?.prints);
}

function linkedFile({ invoice, relationships }: Doc): string | undefined {
  const { _id } = objectOf(objectOf(objectOf(relationships).document).data);
  return referencedFileId(invoice) ?? (typeof _id === 'string' ? _id : undefined);
}
