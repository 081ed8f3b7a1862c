import { isErasure, memberIdsOf, roleOf } from '../../../core/collections/entry-roles.ts';
import { fileIdsOf } from '../../../core/collections/file-references.ts';
import { documentKey } from '../../../core/collections/invoice-evidence.ts';
import type { Edits } from '../../../core/collections/records.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { type LogLine, readLine, typeOfLine } from '../../../core/model/log-lines.ts';
import {
  isCollectionType,
  type PrimaryType,
  primaryOf,
} from '../../../core/model/service-types.ts';
import { typesWhere } from '../../../core/record-types/registry.ts';
import {
  type Database,
  type DocumentRead,
  inTransaction,
  readHead,
  readSetting,
} from '../../archive/database.ts';
import { readWaitingFiles } from '../../archive/document-reads.ts';
import { rawLinesBetween } from '../../archive/log.ts';
import { readerOf } from '../../archive/lookups.ts';
import { ANY_SOURCE } from '../../archive/unfinished-saves.ts';

const TYPES_WITH_FILES: PrimaryType[] = typesWhere(({ fileFields }) => fileFields);

/**
 * What may leave the browser: records of the ticked types. A file leaves only if no record of
 * another type names it, and none can still come to.
 */
export class SendPolicy {
  readonly #ticked: readonly PrimaryType[];
  /** The unticked types whose files would otherwise leave. */
  readonly #owners: PrimaryType[];
  /** Where each unfinished save that could bring one of those began, by source. */
  #openSince = new Map<string, number>();
  readonly #barredFiles = new Set<string>();
  /** The files that some record names, or that were erased. Collected only while a save is unfinished. */
  readonly #claimedFiles = new Set<string>();
  readonly #unclaimedFiles = new Map<string, number>();
  /** The files that wait to be read, and may turn out to be of an unticked type. */
  #unreadFiles = new Map<string, number>();
  #last = 0;

  constructor(ticked: readonly PrimaryType[]) {
    this.#ticked = ticked;
    this.#owners = ticked.includes('file')
      ? TYPES_WITH_FILES.filter((type) => !ticked.includes(type))
      : [];
  }

  /** It knows nothing of lines after this position. */
  get last(): number {
    return this.#last;
  }

  /** The position of each file that stays only because its record may be still to come. */
  get unclaimedFiles(): ReadonlyMap<string, number> {
    return new Map([...this.#unreadFiles, ...this.#unclaimedFiles]);
  }

  /** Reads on to the end of the log. */
  async update(db: Database): Promise<void> {
    // At one moment, or a save that ended in between would be seen without its last records.
    const mayBeRead = this.#owners.includes('bill') || this.#owners.includes('paper');
    const [head, saves = {}, waiting] = await inTransaction(
      db,
      'r',
      ['settings', 'documentReads'],
      (stores) =>
        Promise.all([
          readHead(stores),
          readSetting(stores, 'openSaves'),
          mayBeRead ? readWaitingFiles(stores) : [],
        ]),
    );
    this.#unreadFiles = await unownedAmong(db, waiting);
    const openSince = Object.entries(saves)
      .filter(([, { types }]) => types.some((type) => this.#owners.includes(type)))
      .map(([source, { after }]) => [source, after] as const);
    if (`${openSince}` !== `${[...this.#openSince]}`) {
      this.#openSince = new Map(openSince);
      this.#claimedFiles.clear();
      this.#unclaimedFiles.clear();
      this.#last = Math.min(this.#last, ...this.#openSince.values());
    }
    if (this.#owners.length > 0)
      for await (const text of rawLinesBetween(db, this.#last, head.seq)) this.#read(text);
    this.#last = head.seq;
  }

  allows(line: LogLine): boolean {
    const type = primaryOf(line.type);
    return type === 'file'
      ? this.allowsFile(memberIdsOf(line)[0] as string)
      : this.#ticked.includes(type);
  }

  allowsFile(memberId: string): boolean {
    return (
      this.#ticked.includes('file') &&
      !this.#barredFiles.has(memberId) &&
      !this.#unclaimedFiles.has(memberId) &&
      !this.#unreadFiles.has(memberId)
    );
  }

  #read(text: string): void {
    const serviceType = typeOfLine(text);
    if (isCollectionType(serviceType)) return;
    const type = primaryOf(serviceType);
    const [isOwner, isAnyOpen] = [this.#owners.includes(type), this.#openSince.size > 0];
    if (isAnyOpen && type === 'file') this.#readFile(readLine(text));
    else if (isOwner || (isAnyOpen && TYPES_WITH_FILES.includes(type))) {
      for (const id of filesNamedBy(readLine(text))) {
        if (isOwner) this.#barredFiles.add(id);
        if (isAnyOpen) this.#claim(id);
      }
    }
  }

  #readFile(line: LogLine): void {
    const { id, seq, source, action } = line;
    if (isErasure(line)) this.#claim(memberIdsOf(line)[0] as string);
    if (roleOf(line) !== 'member' || action !== 'create') return;
    const isOpen = [source, ANY_SOURCE].some((name) => seq > (this.#openSince.get(name) ?? seq));
    const isKnown = this.#claimedFiles.has(id) || this.#unclaimedFiles.has(id);
    if (isOpen && !isKnown) this.#unclaimedFiles.set(id, seq);
  }

  #claim(id: string): void {
    this.#claimedFiles.add(id);
    this.#unclaimedFiles.delete(id);
  }
}

/** With their positions. Reading cannot change whose file it is once a bill or a paper names it. */
async function unownedAmong(db: Database, waiting: DocumentRead[]): Promise<Map<string, number>> {
  const unowned = new Map(waiting.map(({ id, waitingFrom = 0 }) => [id, waitingFrom]));
  const keys = waiting.flatMap(({ id }) => [documentKey('bill', id), documentKey('paper', id)]);
  for (const { members } of keys.length > 0 ? await readerOf(db).recordsByKeys(keys) : [])
    for (const id of members.flatMap(({ body }) => fileIdsOf(body))) unowned.delete(id);
  return unowned;
}

function filesNamedBy(line: LogLine): string[] {
  const fields = roleOf(line) === 'edits' ? (line.body as Edits).fields : line.body;
  return fileIdsOf((fields ?? {}) as JsonObject);
}
