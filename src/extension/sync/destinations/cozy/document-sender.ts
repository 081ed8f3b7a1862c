import { type Composed, counterpartId } from '../../../../core/collections/records.ts';
import type { CozyType, Receipt } from '../../../../core/model/cozy-link.ts';
import { DATA_MAPS } from '../../../../core/model/data-maps.ts';
import { referencedFileId } from '../../../../core/model/ids.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import type { Database } from '../../../archive/database.ts';
import type { CozyClient, Doc } from './cozy-client.ts';
import { documentFields, newCozyMetadata } from './fields.ts';
import type { Owner } from './file-sender.ts';
import { noteReceipt } from './receipts.ts';
import type { RemoteDuplicates } from './remote-duplicates.ts';
import { markerOf, newMarker, reconcile, unseenIn } from './sync-marker.ts';
import { fieldHashesOf, isSame, objectOf } from './three-way-merge.ts';

/** Sends a bill's invoice if it may leave, and gives its id on the Cozy if it is there. */
export type SendInvoice = (owner: Owner) => Promise<string | undefined>;

/**
 * Sends bills, contacts and identities. A document has the id of the record that it was made for,
 * so making it twice is a conflict and never a duplicate.
 */
export class DocumentSender {
  readonly #db: Database;
  readonly #routes: CozyClient;
  readonly #twins: RemoteDuplicates;

  constructor(db: Database, routes: CozyClient, twins: RemoteDuplicates) {
    this.#db = db;
    this.#routes = routes;
    this.#twins = twins;
  }

  async send(
    record: Composed,
    receipt: Receipt,
    sendInvoice: SendInvoice,
  ): Promise<Partial<Receipt>> {
    const { type, remote } = receipt;
    const { doctype } = DATA_MAPS[type];
    // Any of its members may have been sent as a record of its own.
    const ids = record.members.map(({ id }) => counterpartId(id));
    const found = await this.#routes.docs(doctype, remote ? [...ids, remote] : ids);
    const [doc, ...absorbed] = ids
      .flatMap((id) => found.get(id) ?? [])
      .filter((held) => held !== 'deleted')
      // The one that somebody has worked on is the one to keep.
      .sort((a, b) => Number(isUntouched(a)) - Number(isUntouched(b)));
    const invoiceOf = (held?: Doc): Promise<string | undefined> =>
      sendInvoice({ bill: record, linked: held && linkedFile(held) });

    if (doc) {
      const ours = documentFields(record, await invoiceOf(doc));
      await this.#update(doc, record, ours, receipt);
      for (const other of absorbed) await this.#withdraw(other, type);
      return {
        prints: fieldHashesOf(ours),
        isWithdrawn: doc._id === record.id ? undefined : receipt.isWithdrawn,
      };
    }

    const receipts = await this.#db.receipts.bulkGet(ids);
    const known = remote ? found.get(remote) : undefined;
    if (
      known === 'deleted' ||
      ids.some((id, index) => found.has(id) && !receipts[index]?.isWithdrawn)
    )
      return {};

    const twin = known ?? (await this.#twins.ofDocument(record, type));
    const ours = documentFields(record, await invoiceOf(twin));
    if (twin) return { remote: twin._id };
    const account = await this.#db.accounts.get(record.members[0]?.source ?? '');
    const [cozyMetadata, garner] = [newCozyMetadata(record, account), newMarker(record, ours)];
    await this.#routes.putDoc(doctype, record.id, { ...ours, cozyMetadata, garner });
    return { prints: garner.prints, isWithdrawn: undefined };
  }

  async #update(doc: Doc, record: Composed, ours: JsonObject, receipt: Receipt): Promise<void> {
    const mark = markerOf(doc);
    // Cozy's address book deletes a contact by a field.
    if (!mark || doc.trashed === true) return;
    const next = await reconcile(this.#db, {
      record,
      ours,
      theirs: doc,
      mark,
      sentBefore: receipt.prints,
      // The file is still there, even if it may no longer leave the browser.
      isLasting: (name) => name === 'invoice' || name === 'relationships',
    });
    if (!next) return;
    const cozyMetadata = { ...objectOf(doc.cozyMetadata), updatedAt: new Date().toISOString() };
    await this.#routes.putDoc(DATA_MAPS[receipt.type].doctype, doc._id, {
      ...next.fields,
      cozyMetadata,
      garner: next.mark,
    });
  }

  /** Deletes the spare document of a merged record, if it holds nothing but what this archive knows. */
  async #withdraw(doc: Doc, type: CozyType): Promise<void> {
    const mark = markerOf(doc);
    if (!mark || !isUntouched(doc) || (await unseenIn(this.#db, mark)).length > 0) return;
    await noteReceipt(this.#db, doc._id, type, { isWithdrawn: true });
    await this.#routes.deleteDoc(DATA_MAPS[type].doctype, doc);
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
