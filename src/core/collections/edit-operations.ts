import { assertValidBody } from '../model/data-maps.ts';
import { shortDigest } from '../model/digest.ts';
import type { JsonObject } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { primaryOf } from '../model/service-types.ts';
import { duplicateOf } from '../record-types/bill-review.ts';
import { recordType } from '../record-types/registry.ts';
import { composeBody, mostDetailedFirst, withoutItemsOf } from './compose.ts';
import { confirmedFields, reopened, UNCONFIRMED } from './confirmation.ts';
import { erasedEvidence, evidenceOf } from './invoice-evidence.ts';
import { mergeKeysOf } from './merge-keys.ts';
import { isReading } from './readings.ts';
import {
  type CollectionRecord,
  type Edits,
  editsOf,
  isPresent,
  type Member,
  withOwnEdits,
} from './records.ts';

/** Something that the person does to some collection records. */
export type EditOperation =
  | { do: 'edit'; fields: JsonObject }
  /** Takes back the edits to fields, so that the sources show again. */
  | { do: 'revert' }
  /** The bill is right, with these corrections. `layout` is what its document then teaches. */
  | { do: 'confirm'; fields: JsonObject; layout?: JsonObject }
  /** What was read is no bill. Its file stays, and so does what a site said. */
  | { do: 'dismiss' }
  /** Takes back a confirmation or a dismissal. */
  | { do: 'reopen' }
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
      return (edits) => ({ ...edits, ...UNCONFIRMED, fields: undefined });
    case 'confirm':
      return confirm(records, operation, at);
    case 'dismiss':
      return (edits, member) => (isReading(member) ? { ...edits, dismissed: true } : edits);
    case 'reopen':
      return reopened;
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
      return (edits) => ({ ...edits, deleted: true });
    case 'restore':
      return (edits) => ({
        ...edits,
        deleted: undefined,
        dismissed: undefined,
        documentDeleted: undefined,
      });
    case 'link':
      return (edits) => ({
        ...edits,
        payments: operation.payments ? { ids: operation.payments, at } : undefined,
      });
    case 'erase':
      return (_, member) => ({
        erased: [
          // That one document was misread says nothing against a site's bill of that number.
          ...(editsOf(member).dismissed ? [] : erasureKeys(primaryOf(member.type), member.body)),
          ...erasedEvidence(member),
        ],
      });
  }
}

type EditsUpdate = (edits: Edits, member: Member) => Edits;

function confirm(
  records: CollectionRecord[],
  { fields, layout }: Extract<EditOperation, { do: 'confirm' }>,
  at: string,
): EditsUpdate {
  const [record] = records;
  if (record?.type !== 'bill' || record.deleted || records.length > 1)
    throw problem('invalid_record', { reason: 'only one bill at a time can be confirmed' });
  const [lead] = mostDetailedFirst(record.members);
  const edit = editFields(records, confirmedFields(record, fields, at), at);
  return (edits, member) => ({
    ...edit(edits, member),
    unconfirmedFields: edits.unconfirmedFields ?? edits.fields ?? {},
    ...(member === lead && {
      confirmed: true,
      distinctFrom: duplicateOf(record.body) ?? edits.distinctFrom,
      layout: layout ?? edits.layout,
    }),
  });
}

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
  // A source's record takes the reading of its own document along, unless that is all there is.
  const row = members.find((member) => member.id === id && !isReading(member));
  const isOwnReading = (member: Member): boolean =>
    row !== undefined && isReading(member) && evidenceOf(member).file === evidenceOf(row).file;
  const hasOthers = members.some((member) => member !== row && !isOwnReading(member));
  return (edits, member) => {
    if (isOwnReading(member)) return { ...edits, group: undefined, apart: !hasOthers || undefined };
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
  const edited = members
    .filter(isPresent)
    .map((member) => withOwnEdits(member, after.get(member.id) ?? {}));
  if (edited.length > 0) assertValidBody(type, composeBody(edited));
}
