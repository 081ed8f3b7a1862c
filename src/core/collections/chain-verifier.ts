import { checkLine, EMPTY_HEAD, type LogHead, type LogLine } from '../model/log-lines.ts';
import { primaryOf } from '../model/service-types.ts';
import { isErasure, memberIdsOf } from './entry-roles.ts';

/** Follows a log from its first line, as an archive or a backup holds it. */
export class ChainVerifier {
  head: LogHead = EMPTY_HEAD;
  /** The name of each file that the log names, by SHA-256. */
  readonly files = new Map<string, string>();

  readonly #erased = new Set<string>();
  readonly #blanked: { seq: number; about: string[] }[] = [];

  /** The line, or undefined if it was altered or does not follow the one before. */
  add(text: string): LogLine | undefined {
    const line = checkLine(this.head, text);
    if (!line) return undefined;
    const { seq, chain, type, body } = line;
    this.head = { seq, chain };
    if (line.erased) this.#blanked.push({ seq, about: memberIdsOf(line) });
    if (isErasure(line)) for (const id of memberIdsOf(line)) this.#erased.add(id);
    if (primaryOf(type) === 'file' && body.sha256) this.files.set(`${body.sha256}`, `${body.name}`);
    return line;
  }

  /** The first bad position, given where the log should end. A body may be gone only by an erasure. */
  brokenAt(end: LogHead): number | undefined {
    if (this.head.seq < end.seq) return this.head.seq + 1;
    if (this.head.chain !== end.chain) return this.head.seq;
    return this.#blanked.find(({ about }) => !about.some((id) => this.#erased.has(id)))?.seq;
  }
}
