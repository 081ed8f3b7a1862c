import type { Composed } from '../../../../core/collections/records.ts';
import { removalId } from '../../../../core/collections/removed-accounts.ts';
import { COZY_TYPES, type CozyType, type Receipt } from '../../../../core/model/cozy-link.ts';
import { isProblem, type NoticeCode, problem } from '../../../../core/model/notices.ts';
import { type Database, readHead } from '../../../archive/database.ts';
import { recordByKey, referencedFile } from '../../../archive/lookups.ts';
import type { KeptRecords } from '../../engine/type-filter.ts';
import type { SendRequest } from '../../http/http-client.ts';
import { CozyClient, ROOT } from './cozy-client.ts';
import { cozyNotice, hasStatus } from './cozy-errors.ts';
import { DocumentSender } from './document-sender.ts';
import { FileSender, type Owner } from './file-sender.ts';
import { noteReceipt, receiptsIn, requeue } from './receipts.ts';
import { RemoteDuplicates } from './remote-duplicates.ts';

const MOST_TRIES = 4;

/** What is the matter with one record, and will be until it or the Cozy changes. */
const REFUSALS: NoticeCode[] = [
  'cozy_refused',
  'cozy_too_large',
  'cozy_no_free_name',
  'file_damaged',
];

export interface Push {
  db: Database;
  origin: string;
  send: SendRequest;
  kept: KeptRecords;
}

/** One pass over the waiting records. Each step looks at the Cozy first, so any can be repeated. */
export class CozyPush {
  readonly #push: Push;
  readonly #routes: CozyClient;
  readonly #documents: DocumentSender;
  readonly #files: FileSender;
  /** The files that went, or failed to, with their bills. */
  readonly #invoices = new Set<string>();
  /** Why some record has to wait, which the pass ends with once the others are sent. */
  #delay: unknown;
  /** The size of the smallest file that there was no room for. */
  #tooMuch = Number.POSITIVE_INFINITY;

  constructor(push: Push) {
    this.#push = push;
    this.#routes = new CozyClient((request, read) => {
      // Spares sending bytes only to have them refused. A file that the Cozy has is still found.
      if (request.size !== undefined && request.size >= this.#tooMuch)
        throw problem('cozy_full', {});
      return push.send(request, read).catch((error: unknown) => {
        if (request.size !== undefined && cozyNotice(error, push.origin).code === 'cozy_full')
          this.#tooMuch = request.size;
        throw error;
      });
    });
    const twins = new RemoteDuplicates(push.db, this.#routes);
    this.#documents = new DocumentSender(push.db, this.#routes, twins);
    this.#files = new FileSender(push.db, this.#routes, twins);
  }

  async run(): Promise<void> {
    const { db } = this.#push;
    await this.#greet();
    if ((await receiptsIn(db, 'waiting', 'file').count()) > 0) await requeue(db, ['unlinked']);
    for (const type of COZY_TYPES)
      for (const id of await receiptsIn(db, 'waiting', type).primaryKeys()) {
        const [receipt, record] = await Promise.all([db.receipts.get(id), recordByKey(db, id)]);
        if (!receipt || this.#invoices.has(id)) continue;
        if (!record || !isSendable(record)) await noteReceipt(db, id, type, { state: 'settled' });
        else if (type === 'file') await this.#sendFile(record);
        else await this.#sendDocument(record, receipt);
      }
    if (this.#delay) throw this.#delay;
  }

  /** Of the routes that Garner uses, only those under /files say where a Cozy has moved to. */
  async #greet(): Promise<void> {
    if (!(await this.#routes.node(ROOT)))
      throw problem('cozy_gone', { site: new URL(this.#push.origin).host });
  }

  async #sendDocument(record: Composed, receipt: Receipt): Promise<void> {
    await this.#attempt(record.id, receipt.type, async () => {
      let invoice: Receipt | undefined;
      const sent = await this.#documents.send(record, receipt, async (owner) => {
        invoice = await this.#sendInvoice(owner);
        return invoice?.remote;
      });
      return { ...sent, state: !invoice || invoice.state === 'settled' ? 'settled' : 'unlinked' };
    });
  }

  async #sendInvoice(owner: Owner): Promise<Receipt | undefined> {
    const { db, kept } = this.#push;
    if (owner.bill.type !== 'bill') return undefined;
    const file = await referencedFile(db, owner.bill.body.invoice);
    if (file?.type !== 'file' || file.deleted) return undefined;
    await kept.learn(db, (await readHead(db)).seq);
    if (kept.hasFile(file.members[0]?.id ?? '')) return undefined;
    const isRefused = (await db.receipts.get(file.id))?.state === 'refused';
    if (!isRefused && !this.#invoices.has(file.id)) await this.#sendFile(file, owner);
    this.#invoices.add(file.id);
    return db.receipts.get(file.id);
  }

  async #sendFile(record: Composed, owner?: Owner): Promise<void> {
    const receipt = await this.#push.db.receipts.get(record.id);
    await this.#attempt(record.id, 'file', () => this.#files.send(record, receipt, owner));
  }

  /** Notes how it went. It throws only what would stop every other record too. */
  async #attempt(id: string, type: CozyType, work: () => Promise<Partial<Receipt>>): Promise<void> {
    let outcome: Partial<Receipt> | undefined;
    for (let tries = 1; !outcome; tries++) {
      try {
        outcome = { state: 'settled', refusal: undefined, ...(await work()) };
      } catch (error) {
        // Somebody else wrote between the look and the write.
        if (!hasStatus(error, 404, 409, 412) || tries === MOST_TRIES)
          outcome = await this.#judge(error, type);
      }
    }
    await noteReceipt(this.#push.db, id, type, outcome);
  }

  async #judge(error: unknown, type: CozyType): Promise<Partial<Receipt>> {
    const refusal = cozyNotice(error, this.#push.origin);
    if (refusal.code === 'cozy_full') {
      this.#delay ??= error;
      return { state: 'waiting', refusal: undefined };
    }
    // A server may hang up on an upload that it does not want, rather than read it to its end.
    const isCut = type === 'file' && isProblem(error, 'locker_unreachable');
    const mayPass = isCut || hasStatus(error, 500);
    // Asking again gets the new address, if the reply at hand lacks it.
    if (hasStatus(error, 410)) await this.#greet();
    if (!mayPass && !REFUSALS.includes(refusal.code)) throw error;
    // It is this record's fault only if the Cozy still answers.
    await this.#greet();
    if (!mayPass) return { state: 'refused', refusal };
    this.#delay ??= error;
    return isCut ? { state: 'waiting', refusal: undefined } : { state: 'failed', refusal };
  }
}

function isSendable({ deleted, members }: Composed): boolean {
  return !deleted && !members.some(({ id, source }) => id === removalId(source));
}
