import { fileReferencesOf } from '../../../../core/collections/file-references.ts';
import { isReading } from '../../../../core/collections/readings.ts';
import type { CollectionRecord } from '../../../../core/collections/records.ts';
import { removalMarkerId } from '../../../../core/collections/removed-accounts.ts';
import type { Receipt } from '../../../../core/model/connections.ts';
import { isProblem, type NoticeCode, problem } from '../../../../core/model/notices.ts';
import type { ListedType } from '../../../../core/model/service-types.ts';
import { doubtsOf } from '../../../../core/record-types/bill-review.ts';
import { recordType } from '../../../../core/record-types/registry.ts';
import { recordByKey, referencedFile } from '../../../archive/lookups.ts';
import type { SyncPass } from '../../engine/destination.ts';
import type { Receipts } from '../../engine/send-receipts.ts';
import type { SendRequest } from '../../http/http-client.ts';
import { CozyClient, ROOT } from './cozy-client.ts';
import { cozyNotice, hasStatus } from './cozy-errors.ts';
import { COZY_TYPES } from './cozy-types.ts';
import { type FileOwner, FileSender } from './file-sender.ts';
import { RecordSender } from './record-sender.ts';
import { RemoteDuplicates } from './remote-duplicates.ts';

const MOST_TRIES = 4;

/** What is the matter with one record, and will be until it or the Cozy changes. */
const REFUSALS: NoticeCode[] = [
  'cozy_refused',
  'cozy_too_large',
  'cozy_no_free_name',
  'file_damaged',
];

/** One pass over the waiting records. Each step looks at the Cozy first, so any can be repeated. */
export class CozyPush {
  readonly #pass: SyncPass;
  readonly #receipts: Receipts;
  readonly #client: CozyClient;
  readonly #documents: RecordSender;
  readonly #files: FileSender;
  /** The files that went, or failed to, with their bills or papers. */
  readonly #ownedFiles = new Set<string>();
  /** Why some record has to wait, which the pass ends with once the others are sent. */
  #deferredError: unknown;
  /** The size of the smallest file that there was no room for. */
  #refusedSize = Number.POSITIVE_INFINITY;

  constructor(pass: SyncPass, send: SendRequest, receipts: Receipts) {
    const [{ db }, { address }] = [pass.archive, pass.connection];
    this.#pass = pass;
    this.#receipts = receipts;
    this.#client = new CozyClient((request, read) => {
      // Spares sending bytes only to have them refused. A file that the Cozy has is still found.
      if (request.size !== undefined && request.size >= this.#refusedSize)
        throw problem('cozy_full', {});
      return send(request, read).catch((error: unknown) => {
        if (request.size !== undefined && cozyNotice(error, address).code === 'cozy_full')
          this.#refusedSize = request.size;
        throw error;
      });
    });
    const duplicates = new RemoteDuplicates(db, this.#client, receipts);
    this.#documents = new RecordSender(db, this.#client, duplicates, receipts);
    this.#files = new FileSender(db, this.#client, duplicates);
  }

  async run(): Promise<void> {
    const [{ db }, receipts] = [this.#pass.archive, this.#receipts];
    await this.#checkReachable();
    if (await receipts.hasWaiting('file')) await receipts.requeue(['unlinked']);
    for (const type of COZY_TYPES)
      for (const id of await receipts.waiting(type)) {
        const [receipt, record] = await Promise.all([receipts.get(id), recordByKey(db, id)]);
        if (!receipt || this.#ownedFiles.has(id)) continue;
        const isBarred = record && type === 'file' && !(await this.#mayLeave(record));
        if (!record || !isSendable(record) || isBarred)
          await receipts.update(id, type, { state: 'settled' });
        else if (type === 'file') await this.#sendFile(record);
        else await this.#sendDocument(record, receipt);
      }
    if (this.#deferredError) throw this.#deferredError;
  }

  /** Of the routes that Garner uses, only those under /files say where a Cozy has moved to. */
  async #checkReachable(): Promise<void> {
    if (!(await this.#client.node(ROOT)))
      throw problem('cozy_gone', { site: new URL(this.#pass.connection.address).host });
  }

  async #sendDocument(record: CollectionRecord, receipt: Receipt): Promise<void> {
    await this.#attempt(record.id, receipt.type, async () => {
      let file: Receipt | undefined;
      const sendFile = async (owner: FileOwner): Promise<string | undefined> => {
        file = await this.#sendFileOf(owner);
        return file?.remote;
      };
      const sent = recordType(record.type).cozy?.doctype
        ? await this.#documents.send(record, receipt, sendFile)
        : await sendFile({ record }).then(() => ({}));
      return { ...sent, state: !file || file.state === 'settled' ? 'settled' : 'unlinked' };
    });
  }

  async #sendFileOf(owner: FileOwner): Promise<Receipt | undefined> {
    const { db } = this.#pass.archive;
    const { cozy, fileFields } = recordType(owner.record.type);
    if (!cozy?.describeFile) return undefined;
    const file = await referencedFile(db, fileReferencesOf(owner.record.body, fileFields)[0]);
    if (file?.type !== 'file' || file.deleted) return undefined;
    if (!(await this.#mayLeave(file))) return undefined;
    const isRefused = (await this.#receipts.get(file.id))?.state === 'refused';
    if (!isRefused && !this.#ownedFiles.has(file.id)) await this.#sendFile(file, owner);
    this.#ownedFiles.add(file.id);
    return this.#receipts.get(file.id);
  }

  /** Asked just before it goes, since a record may have come to name it during the pass. */
  async #mayLeave(file: CollectionRecord): Promise<boolean> {
    return (await this.#pass.policy()).allowsFile(file.members[0]?.id ?? '');
  }

  async #sendFile(record: CollectionRecord, owner?: FileOwner): Promise<void> {
    const receipt = await this.#receipts.get(record.id);
    await this.#attempt(record.id, 'file', () => this.#files.send(record, receipt, owner));
  }

  /** Notes how it went. It throws only what would stop every other record too. */
  async #attempt(
    id: string,
    type: ListedType,
    work: () => Promise<Partial<Receipt>>,
  ): Promise<void> {
    let outcome: Partial<Receipt> | undefined;
    for (let tries = 1; !outcome; tries++) {
      try {
        outcome = { state: 'settled', refusal: undefined, ...(await work()) };
      } catch (error) {
        // Somebody else wrote between the look and the write.
        if (!hasStatus(error, 404, 409, 412) || tries === MOST_TRIES)
          outcome = await this.#outcomeOf(error, type);
      }
    }
    await this.#receipts.update(id, type, outcome);
  }

  async #outcomeOf(error: unknown, type: ListedType): Promise<Partial<Receipt>> {
    const refusal = cozyNotice(error, this.#pass.connection.address);
    if (refusal.code === 'cozy_full') {
      this.#deferredError ??= error;
      return { state: 'waiting', refusal: undefined };
    }
    // A server may hang up on an upload that it does not want, rather than read it to its end.
    const isCut = type === 'file' && isProblem(error, 'locker_unreachable');
    const mayPass = isCut || hasStatus(error, 500);
    // Asking again gets the new address, if the reply at hand lacks it.
    if (hasStatus(error, 410)) await this.#checkReachable();
    if (!mayPass && !REFUSALS.includes(refusal.code)) throw error;
    // It is this record's fault only if the Cozy still answers.
    await this.#checkReachable();
    if (!mayPass) return { state: 'refused', refusal };
    this.#deferredError ??= error;
    return isCut ? { state: 'waiting', refusal: undefined } : { state: 'failed', refusal };
  }
}

function isSendable({ deleted, members, body }: CollectionRecord): boolean {
  // A Cozy's apps know nothing of review, so a value that no site vouches for waits for the person.
  const isDoubtful =
    members.some(isReading) &&
    doubtsOf(body).some(({ reason }) => reason !== 'disagrees' || members.every(isReading));
  return (
    !deleted && !isDoubtful && !members.some(({ id, source }) => id === removalMarkerId(source))
  );
}
