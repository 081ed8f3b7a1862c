import { memberIdsOf } from '../../../core/collections/entry-roles.ts';
import { fileIdsOf } from '../../../core/collections/file-references.ts';
import { type LogLine, readLine, typeOfLine } from '../../../core/model/log-lines.ts';
import {
  isCollectionType,
  type PrimaryType,
  primaryOf,
} from '../../../core/model/service-types.ts';
import type { Stores } from '../../archive/database.ts';
import { rawLinesBetween } from '../../archive/log.ts';

const TYPES_WITH_FILES: PrimaryType[] = ['bill', 'message', 'photo'];

/** What the person keeps in the browser: records of some types, and the files that they name. */
export class KeptRecords {
  readonly #types: PrimaryType[];
  readonly #owners: PrimaryType[];
  readonly #files = new Set<string>();
  #readUpTo = 0;

  constructor(types: PrimaryType[]) {
    this.#types = types;
    this.#owners = types.includes('file')
      ? []
      : TYPES_WITH_FILES.filter((type) => types.includes(type));
  }

  /** Call it before asking about lines up to `last`. A file is logged with the record that names it. */
  async learn(db: Stores, last: number): Promise<void> {
    if (this.#owners.length === 0) return;
    for await (const text of rawLinesBetween(db, this.#readUpTo, last)) {
      const type = typeOfLine(text);
      if (isCollectionType(type) || !this.#owners.includes(primaryOf(type))) continue;
      for (const id of fileIdsOf(readLine(text).body)) this.#files.add(id);
    }
    this.#readUpTo = Math.max(this.#readUpTo, last);
  }

  hasFile(memberId: string): boolean {
    return this.#types.includes('file') || this.#files.has(memberId);
  }

  has(line: LogLine): boolean {
    return (
      this.#types.includes(primaryOf(line.type)) || this.#files.has(memberIdsOf(line)[0] as string)
    );
  }
}
