import { shortDigest } from '../model/digest.ts';
import type { JsonObject } from '../model/json.ts';
import type { RevisionTree } from '../model/revisions.ts';
import type { PrimaryType, ServiceType } from '../model/service-types.ts';
import { originOf } from './readings.ts';

/** The `source` of the person's edits, and of what collections compose. */
export const PERSON_SOURCE = 'person://edits';
export const COLLECTION_SOURCE = 'collection://garner';

/**
 * What the person has decided about one source's record. It is a record of its own in the log,
 * so no sync can overwrite it, and it follows its record through merges and splits.
 */
export type Edits = {
  /** Where edits of merged records disagree, the later one wins. */
  at?: string;
  fields?: JsonObject;
  tagsAdded?: string[];
  tagsRemoved?: string[];
  /** Records with the same token are merged by hand. */
  group?: string;
  /** Split off by hand: it no longer merges by itself. */
  apart?: boolean;
  deleted?: boolean;
  /** The person has checked the bill, so nothing that is read puts it back in review. */
  confirmed?: boolean;
  /** `fields` as they were before that, for taking it back. */
  unconfirmedFields?: JsonObject;
  /** The id of the bill that it was shown beside, as a possible duplicate, when it was confirmed. */
  distinctFrom?: string;
  /** What checking it taught of its vendor's documents: a `VendorLayout`, with its own version. */
  layout?: JsonObject;
  /** Of a reading: the person says that its document is no bill. */
  dismissed?: boolean;
  /** Of a reading: its document is in the trash. */
  documentDeleted?: boolean;
  /**
   * A bill's payments, as chosen and refused by hand, and when. Unless it `isOpen`, the bill has
   * no others. The first release wrote only `ids` and `at`.
   */
  payments?: { ids: string[]; at: string; refused?: string[]; isOpen?: boolean };
  /** Digests of what the erased record would have merged on, so that its copies stay out too. */
  erased?: string[];
};

/** What one source said of one thing. */
export interface Member extends RevisionTree {
  id: string;
  type: ServiceType;
  source: string;
  edits?: RevisionTree;
}

/** A collection's record, with the members that it was composed from. */
export interface CollectionRecord extends RevisionTree {
  id: string;
  type: PrimaryType;
  /** When it last changed. */
  timestamp: string;
  members: Member[];
}

const NO_EDITS: Edits = {};

/** An erasure wins over any edit that was made elsewhere at the same time. */
export function editsOf({ edits }: Member): Edits {
  return edits?.conflicts?.find(({ body }) => body.erased)?.body ?? edits?.body ?? NO_EDITS;
}

/** A member as it would be with these edits, to try them out. */
export function withOwnEdits(member: Member, body: Edits): Member {
  return { ...member, edits: { rev: '', deleted: false, history: [], body } };
}

export function isErased(member: Member): boolean {
  return editsOf(member).erased !== undefined;
}

/** Has something to show: its source has not taken it back, and the person has not erased it. */
export function isPresent(member: Member): boolean {
  for (const _ in member.body) return !isErased(member) && !isWithdrawn(member);
  return false;
}

/** An edit wins over a later reading, even one that another replica made meanwhile. */
function isWithdrawn(member: Member): boolean {
  return originOf(member)?.isWithdrawn === true && !editsOf(member).fields;
}

/** Deleted by the person, and still there to restore. */
export function isInTrash({ deleted, members }: CollectionRecord): boolean {
  return deleted && members.some(isPresent);
}

/**
 * A collection record's id is that of its first member with the two halves swapped. So either
 * gives the other, and a record that never merges is found from its member with no index.
 */
export function counterpartId(id: string): string {
  const half = id.length / 2;
  return id.slice(half) + id.slice(0, half);
}

/** The id of the record that holds the person's edits to a member. */
export function editsId(memberId: string): string {
  return shortDigest(`edits of ${memberId}`);
}
