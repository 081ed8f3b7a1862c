import { type ChangeEvent, eventOf } from '../model/events.ts';
import type { LogLine } from '../model/log-lines.ts';
import type { RevisionTree } from '../model/revisions.ts';
import { memberIdsOf, roleOf } from './entry-roles.ts';
import { type CollectionRecord, counterpartId, type Member } from './records.ts';
import { memberKey, readFromKey } from './stored-record.ts';

/** Look-ups that are the same on every replica, over the few that each makes its own way. */
export class RecordReader<Row extends CollectionRecord = CollectionRecord> {
  /** `key` is a record's id, or another key that only one record has. */
  readonly recordByKey: (key: string) => Promise<Row | undefined>;
  /** The records that have any of these keys. */
  readonly recordsByKeys: (keys: string[]) => Promise<Row[]>;
  readonly lineAt: (seq: number) => Promise<LogLine>;

  constructor({
    recordByKey,
    recordsByKeys,
    lineAt,
  }: Pick<RecordReader<Row>, 'recordByKey' | 'recordsByKeys' | 'lineAt'>) {
    this.recordByKey = recordByKey;
    this.recordsByKeys = recordsByKeys;
    this.lineAt = lineAt;
  }

  /** The collection record that holds a member: `via`, the other way round. */
  async recordOfMember(id: string): Promise<Row | undefined> {
    const first = await this.recordByKey(counterpartId(id));
    if (first?.members[0]?.id === id) return first;
    return this.recordByKey(memberKey(id));
  }

  async member(id: string): Promise<Member | undefined> {
    return (await this.recordOfMember(id))?.members.find((member) => member.id === id);
  }

  /** A collection record, or the one that it has since been merged into. */
  record(id: string): Promise<Row | undefined> {
    return this.recordOfMember(counterpartId(id));
  }

  /** The bills and papers that were read from some files, by the files' member ids. */
  recordsReadFrom(fileIds: string[]): Promise<Row[]> {
    return this.recordsByKeys(fileIds.map(readFromKey));
  }

  /** Every entry of a record, a member or its edits, oldest first. */
  history({ history }: RevisionTree): Promise<LogLine[]> {
    return Promise.all(history.map(({ seq }) => this.lineAt(seq)));
  }

  /** What a listener hears of a line. */
  async event(line: LogLine): Promise<ChangeEvent> {
    const tree = line.action === 'update' ? await this.#treeOf(line) : undefined;
    const followed = tree?.history.find(({ rev }) => rev === line.ref);
    return eventOf(line, followed && (await this.lineAt(followed.seq)));
  }

  async #treeOf(line: LogLine): Promise<RevisionTree | undefined> {
    const role = roleOf(line);
    if (role === 'collection') return this.recordByKey(line.id);
    const member = await this.member(memberIdsOf(line)[0] ?? '');
    return role === 'edits' ? member?.edits : member;
  }
}
