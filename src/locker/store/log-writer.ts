import { applyWrites, type WriteResult, type Writes } from '../../core/collections/apply-writes.ts';
import { fileHashOf, roleOf } from '../../core/collections/entry-roles.ts';
import { RecordLoader, replayLines } from '../../core/collections/record-loader.ts';
import { slicesOf } from '../../core/model/arrays.ts';
import type { Entry } from '../../core/model/entry.ts';
import { type LogHead, readLine, writeLine } from '../../core/model/log-lines.ts';
import { primaryOf } from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';
import { dropRemovedAccounts } from './accounts.ts';
import type { Engine } from './engine.ts';
import { eraseFromLog } from './erasure.ts';
import { storedSizes } from './files.ts';
import { assertWithinQuota, headOf, type Summary, summaryOf, updateInstance } from './instances.ts';
import { serviceOf } from './log.ts';
import { SqlRecordStore, VALUES_AT_ONCE } from './records.ts';
import type { InstanceRow, SegmentRow, Tables, Tenant } from './schema.ts';

const SEGMENT_LENGTH = 64_000;
/** Each is listed in the instance's own row, which every request reads. */
const MAX_SERVICE_TYPES = 500;

/** The only writer of an instance's log and state. It lives inside the instance's lock. */
export class LogWriter {
  head: LogHead;
  /** The bytes of log and files. */
  used: number;

  readonly #engine: Engine;
  readonly #tenant: Tenant;
  readonly #instance: InstanceRow;
  readonly #summary: Summary;
  readonly #records: SqlRecordStore;
  readonly #segments: SegmentRow[] = [];
  readonly #merges: Tables['merges'][] = [];
  readonly #uses: (Tables['file_uses'] & { size: number })[] = [];

  constructor(engine: Engine, tenant: Tenant, instance: InstanceRow) {
    this.#engine = engine;
    this.#tenant = tenant;
    this.#instance = instance;
    this.#summary = summaryOf(instance);
    this.#records = new SqlRecordStore(engine, tenant, this.#summary.tallies);
    this.head = headOf(instance);
    this.used = instance.used;
  }

  /** Refuses a file's entry unless its bytes are held, so that no record names what is not there. */
  async write(writes: Writes): Promise<WriteResult> {
    const table = new RecordLoader(this.#records, (entry, bodyText) => {
      const { text, head } = writeLine(this.head, entry, bodyText);
      this.#add(entry, head, text);
      return head.seq;
    });
    const written = await applyWrites(table, writes);
    await this.#assertFilesHeld();
    await this.#flush();
    if (written.erased.size > 0) {
      this.used -= await eraseFromLog(this.#tenant, written.erased);
      await dropRemovedAccounts(this.#tenant, written.erased);
    }
    await this.#close();
    return written;
  }

  /** Takes checked lines that follow the head as they are. They must end where a commit ended. */
  async adopt(texts: string[], { isLogged = false } = {}): Promise<void> {
    const lines = texts.map(readLine);
    for (const [index, line] of lines.entries()) this.#add(line, line, texts[index] as string);
    await replayLines(this.#records, lines);
    await this.#flush(isLogged);
    await this.#close();
  }

  #add(entry: Entry, { seq, chain }: LogHead, line: string): void {
    const instance = this.#tenant.id;
    const { id, type, body, via = [] } = entry;
    const service = serviceOf(entry);
    this.head = { seq, chain };
    const open = this.#segments.at(-1);
    if (open?.type === type && open.service === service && open.lines.length < SEGMENT_LENGTH) {
      open.last = seq;
      open.lines += `${line}\n`;
    } else {
      this.#countLast();
      this.#segments.push({ instance, first: seq, last: seq, type, service, lines: `${line}\n` });
      this.#noteType(entry, service);
    }
    this.#summary.lastOfType[type] = seq;

    if (!service)
      for (const member of via.slice(1)) this.#merges.push({ instance, member, record: id });
    const sha256 = fileHashOf(entry);
    if (sha256) this.#uses.push({ instance, sha256, member: id, size: Number(body.size) });
  }

  /** Measuring a closed segment at once also makes one string of its many pieces, which spares the collector. */
  #countLast(): void {
    this.used += Buffer.byteLength(this.#segments.at(-1)?.lines ?? '');
  }

  #noteType(entry: Entry, service: string | null): void {
    const { provided } = this.#summary;
    const isListed = roleOf(entry) === 'member' && primaryOf(entry.type) !== 'document';
    const pair = isListed && `${service} ${entry.type}`;
    if (pair && !provided.includes(pair) && provided.push(pair) > MAX_SERVICE_TYPES)
      throw new ApiError(422, `A locker holds at most ${MAX_SERVICE_TYPES} service types.`);
  }

  async #assertFilesHeld(): Promise<void> {
    const held = await storedSizes(
      this.#tenant,
      this.#uses.map(({ sha256 }) => sha256),
    );
    const missing = new Map<string, number>();
    for (const { sha256, size } of this.#uses) {
      if (!held.has(sha256)) missing.set(sha256, size);
      else if (held.get(sha256) !== size)
        throw new ApiError(422, `size: the file ${sha256} has ${held.get(sha256)} bytes.`);
    }
    if (missing.size === 0) return;
    // Said now, since a browser that is refused in mid-upload sees only a broken connection.
    assertWithinQuota(
      this.#instance,
      [...missing.values()].reduce((sum, size) => sum + size, this.used),
    );
    throw new ApiError(412, 'Send the bytes of each file first, by PUT /blobs/<sha256>.', {
      code: 'files_missing',
      files: [...missing.keys()],
    });
  }

  async #flush(isLogged = false): Promise<void> {
    const { db } = this.#tenant;
    this.#countLast();
    const segments = this.#segments.splice(0);
    if (!isLogged) await this.#engine.insert(db, 'log', segments);
    await this.#records.flush();
    const uses = this.#uses.splice(0).map(({ size: _, ...use }) => use);
    for (const [table, rows] of [
      ['merges', this.#merges.splice(0)],
      ['file_uses', uses],
    ] as const) {
      for (const some of slicesOf<(typeof rows)[number]>(rows, VALUES_AT_ONCE))
        await db
          .insertInto(table)
          .values(some)
          .onConflict((conflict) => conflict.doNothing())
          .execute();
    }
  }

  async #close(): Promise<void> {
    await updateInstance(this.#tenant, {
      head_seq: this.head.seq,
      head_chain: this.head.chain,
      used: this.used,
      summary: JSON.stringify(this.#summary),
    });
  }
}
