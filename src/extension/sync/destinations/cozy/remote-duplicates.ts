// What a konnector, the person or another browser's other source has already put on the Cozy.

import * as z from 'zod';
import { compact, normalPhone, samePhone } from '../../../../core/collections/merge-keys.ts';
import type { CollectionRecord } from '../../../../core/collections/records.ts';
import { dayFromCozy } from '../../../../core/doctypes/days.ts';
import { toCozy } from '../../../../core/doctypes/mapping.ts';
import { addTo } from '../../../../core/model/arrays.ts';
import { type Body, DATA_MAPS } from '../../../../core/model/data-maps.ts';
import { DAY_MS } from '../../../../core/model/dates.ts';
import type { JsonObject } from '../../../../core/model/json.ts';
import type { ListedType } from '../../../../core/model/service-types.ts';
import { contactName } from '../../../../core/record-types/contact.ts';
import type { Stores } from '../../../archive/database.ts';
import { recordById } from '../../../archive/lookups.ts';
import type { Receipts } from '../../engine/send-receipts.ts';
import type { CozyClient, Doc, FileNode } from './cozy-client.ts';
import { markerOf } from './sync-marker.ts';
import { objectOf } from './three-way-merge.ts';

/** An instant this long before midnight in UTC may already be of the next day in Europe. */
const EARLIEST_MIDNIGHT = 3 * 60 * 60_000;

const foreignBill = z.object({
  vendor: z.string(),
  date: z.string(),
  amount: z.number().nullish(),
  currency: z.string().nullish(),
  vendorRef: z.union([z.string(), z.number()]).nullish(),
  isRefund: z.boolean().nullish(),
});

const foreignContact = z.object({
  fullname: z.string().optional().catch(undefined),
  name: z
    .object({ givenName: z.string(), familyName: z.string() })
    .partial()
    .optional()
    .catch(undefined),
  email: z.array(z.object({ address: z.string().catch('') })).catch([]),
  phone: z.array(z.object({ number: z.string().catch('') })).catch([]),
});

/** For one pass. Duplicates are only ever read. */
export class RemoteDuplicates {
  readonly #db: Stores;
  readonly #client: CozyClient;
  readonly #receipts: Receipts;
  /** By address and by name. */
  #contacts: Map<string, Doc[]> | undefined;

  constructor(db: Stores, client: CozyClient, receipts: Receipts) {
    this.#receipts = receipts;
    this.#db = db;
    this.#client = client;
  }

  async ofDocument(record: CollectionRecord, type: ListedType): Promise<Doc | undefined> {
    if (type !== 'bill' && type !== 'contact') return undefined;
    for (const doc of await (type === 'bill'
      ? this.#billsLike(record)
      : this.#contactsLike(record))) {
      const marker = markerOf(doc);
      // This archive has both, and holds them to be two things.
      if (marker && (await recordById(this.#db, marker.id))) continue;
      if (!(await this.#isClaimed(doc._id, record.id, type))) return doc;
    }
    return undefined;
  }

  /** The same konnector's file of the same key and login, or else one with the same bytes. */
  async ofFile(
    { body, members }: CollectionRecord,
    md5: string,
    identifier: string | undefined,
  ): Promise<FileNode | undefined> {
    const key = objectOf(body.metadata).fileIdAttributes;
    const keyed =
      typeof key === 'string' && identifier
        ? await this.#client.findFiles('metadata.fileIdAttributes', key)
        : [];
    const connector = compact(members[0]?.type.split('/')[1] ?? '');
    const saved = keyed.filter(({ cozyMetadata: made }) => {
      const app = typeof made?.createdByApp === 'string' && compact(made.createdByApp);
      return app && connector.includes(app) && made?.sourceAccountIdentifier === identifier;
    });
    if (saved.length > 0) return saved.find(({ trashed }) => !trashed) ?? saved[0];
    const alike = await this.#client.findFiles('md5sum', md5);
    return alike.find(({ trashed, metadata }) => !trashed && !metadata?.garner);
  }

  /** A document that another made stands for one record only. */
  async #isClaimed(remote: string, id: string, type: ListedType): Promise<boolean> {
    const claims = await this.#receipts.withRemote(remote);
    // The record that claimed it may since have been merged into this one.
    for (const claim of claims.filter((other) => other.type === type))
      if ((await recordById(this.#db, claim.id))?.id !== id) return true;
    return false;
  }

  /** Those with the same number come first. */
  async #billsLike({ body }: CollectionRecord): Promise<Doc[]> {
    const bill = body as Body<'bill'>;
    const dayAfter = (days: number): string =>
      new Date(Date.parse(bill.date) + days * DAY_MS).toISOString().slice(0, 10);
    const near = await this.#client.findDocs(DATA_MAPS.bill.doctype, 'date', {
      $gte: dayAfter(-1),
      $lt: dayAfter(1),
    });
    return ['number', 'amount'].flatMap((wanted) =>
      near.filter((doc) => matchedBy(bill, doc) === wanted),
    );
  }

  /** No index serves the items of a list, so the address book is read, once. */
  async #contactsLike({ body }: CollectionRecord): Promise<Doc[]> {
    if (!this.#contacts) {
      const contacts = new Map<string, Doc[]>();
      for (const doc of await this.#client.allDocs(DATA_MAPS.contact.doctype)) {
        const { name, emails } = cardOf(doc);
        for (const key of [name, ...emails]) if (key) addTo(contacts, key, doc);
      }
      this.#contacts = contacts;
    }
    const { name, emails, phones } = cardOf(body);
    const withKey = (key: string): Doc[] => this.#contacts?.get(key) ?? [];
    const sharesPhone = (doc: Doc): boolean =>
      cardOf(doc).phones.some((theirs) => phones.some((ours) => samePhone(ours, theirs)));
    return [...emails.flatMap(withKey), ...withKey(name).filter(sharesPhone)];
  }
}

function cardOf(fields: JsonObject): { name: string; emails: string[]; phones: string[] } {
  const card = foreignContact.parse(fields);
  return {
    name: compact(contactName(card) ?? ''),
    emails: card.email
      .map(({ address }) => address.trim().toLowerCase())
      .filter((text) => /.@./.test(text)),
    phones: card.phone.map(({ number }) => normalPhone(number)).filter(Boolean),
  };
}

/** By what two bills of one vendor and day are the same, if they are. */
function matchedBy(ours: Body<'bill'>, doc: Doc): 'number' | 'amount' | undefined {
  const theirs = foreignBill.safeParse(toCozy('bill', doc)).data;
  if (!theirs) return undefined;
  const { amount, isRefund } = toCozy('bill', ours as JsonObject);
  const early = Date.parse(ours.date) - Date.parse(theirs.date);
  const isSameDay =
    dayFromCozy(theirs.date) === ours.date || (early >= 0 && early <= EARLIEST_MIDNIGHT);
  // As "Amazon" is of "amazon.fr".
  const [short = '', long = ''] = [ours.vendor, theirs.vendor]
    .map(compact)
    .sort((a, b) => a.length - b.length);
  const isSameVendor = short === long || (short.length > 2 && long.startsWith(short));
  if (!isSameDay || !isSameVendor || Boolean(isRefund) !== Boolean(theirs.isRefund))
    return undefined;

  const [number, theirNumber] = [ours.vendorRef, theirs.vendorRef].map((text) =>
    compact(`${text ?? ''}`),
  );
  if (number && theirNumber) return number === theirNumber ? 'number' : undefined;
  // Konnectors also write signs such as "€", which settle nothing.
  const isOtherMoney =
    ours.currency && /^[A-Z]{3}$/.test(theirs.currency ?? '') && theirs.currency !== ours.currency;
  return amount !== null && amount === theirs.amount && !isOtherMoney ? 'amount' : undefined;
}
