import { assertValidBody } from '../model/data-maps.ts';
import { shortDigest } from '../model/digest.ts';
import type { JsonObject } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { primaryOf } from '../model/service-types.ts';
import { recordType } from '../record-types/registry.ts';
import { composeBody, mostDetailedFirst, withoutItemsOf } from './compose.ts';
import { mergeKeysOf } from './merge-keys.ts';
import { type CollectionRecord, type Edits, editsOf, isPresent, type Member } from './records.ts';

/** Something that the person does to some collection records. */
export type EditOperation =
  | { do: 'edit'; fields: JsonObject }
  /** Takes back the edits to fields, so that the sources show again. */
  | { do: 'revert' }
  | { do: 'tag' | 'untag'; tag: string }
  | { do: 'merge' | 'delete' | 'restore' | 'erase' }
  | { do: 'split'; member: string }
  /** The transactions that paid a bill, by a member's id. Null leaves it to Garner again. */
  | { do: 'link'; payments: string[] | null };

/** The new edits of each member that an operation touches, by member id. */
export function editsFor(
  operation: EditOperation,
  records: CollectionRecord[],
  at: string,
): Map<string, Edits> {
  const members = records.flatMap((record) => record.members).filter(isPresent);
  const change = updateFor(operation, records, at);
  const after = new Map(members.map((member) => [member.id, change(editsOf(member), member)]));
  if (operation.do !== 'erase') for (const record of records) assertStillValid(record, after);
  return after;
}

function updateFor(operation: EditOperation, records: CollectionRecord[], at: string): EditsUpdate {
  switch (operation.do) {
    case 'edit':
      if (
        records.some(({ type }) => type === 'file') &&
        Object.keys(operation.fields).join() !== 'name'
      ) {
        throw problem('invalid_record', { reason: 'only a file’s name can be changed' });
      }
      return editFields(records, operation.fields, at);
    case 'revert':
      return (edits) => ({ ...edits, fields: undefined });
    case 'tag':
    case 'untag': {
      const set = (tags: string[] = [], holds: boolean): string[] => [
        ...tags.filter((tag) => tag !== operation.tag),
        ...(holds ? [operation.tag] : []),
      ];
      return (edits) => ({
        ...edits,
        at,
        tagsAdded: set(edits.tagsAdded, operation.do === 'tag'),
        tagsRemoved: set(edits.tagsRemoved, operation.do === 'untag'),
      });
    }
    case 'merge': {
      const types = new Set(records.map(({ type }) => type));
      if (records.length < 2 || types.size > 1 || types.has('file'))
        throw problem('cannot_merge', {});
      const group = shortDigest(`${at} ${records.map(({ id }) => id).sort()}`);
      return (edits) => ({ ...edits, group });
    }
    case 'split':
      return splitOff(records, operation.member);
    case 'delete':
    case 'restore':
      return (edits) => ({ ...edits, deleted: operation.do === 'delete' || undefined });
    case 'link':
      return (edits) => ({
        ...edits,
        payments: operation.payments ? { ids: operation.payments, at } : undefined,
      });
    case 'erase':
      return (_, { type, body }) => ({ erased: erasureKeys(primaryOf(type), body) });
  }
}

type EditsUpdate = (edits: Edits, member: Member) => Edits;

/** Only the member that a merged record is named after takes the edit, so a split frees the others. */
function editFields(records: CollectionRecord[], fields: JsonObject, at: string): EditsUpdate {
  const leads = new Set(records.map(({ members }) => mostDetailedFirst(members)[0]));
  return (edits, member) => {
    if (leads.has(member)) return { ...edits, at, fields: { ...edits.fields, ...fields } };
    const kept = Object.entries(edits.fields ?? {}).filter(
      ([name]) => !Object.hasOwn(fields, name),
    );
    return { ...edits, fields: kept.length > 0 ? Object.fromEntries(kept) : undefined };
  };
}

/** A list that was edited while merged gives up the items that only the other side brought. */
function splitOff(records: CollectionRecord[], id: string): EditsUpdate {
  const members = records.flatMap((record) => record.members);
  return (edits, member) => {
    const side = (own: boolean): JsonObject[] =>
      members
        .filter((other) => ((other.id === id) === (member.id === id)) === own)
        .map(({ body }) => body);
    const fields = edits.fields && withoutItemsOf(edits.fields, side(false), side(true));
    return { ...edits, fields, ...(member.id === id && { apart: true, group: undefined }) };
  };
}

/** How a copy of an erased record is known, such as a mail moved to another folder. */
export function erasureKeys(type: CollectionRecord['type'], body: JsonObject): string[] {
  const keys = mergeKeysOf(type, body);
  return (recordType(type).erasureKeys?.(body, keys) ?? keys).map((key) => shortDigest(key));
}

function assertStillValid({ type, members }: CollectionRecord, after: Map<string, Edits>): void {
  const edited = members.filter(isPresent).map((member) => ({
    ...member,
    edits: { rev: '', deleted: false, history: [], body: after.get(member.id) ?? {} },
  }));
  if (edited.length > 0) assertValidBody(type, composeBody(edited));
}
