// How a link between a transaction and a bill is stored. `core/matching` decides which there are.

import { ascending } from '../model/arrays.ts';
import type { JsonObject } from '../model/json.ts';
import { type CollectionRecord, type Edits, editsOf } from './records.ts';

const BILL_PREFIX = 'io.cozy.bills:';

/** What the person has said of a bill's payments, which are named by a member's id. */
export interface PaymentChoice {
  ids: string[];
  refused: string[];
  at: string;
  /** Garner adds no payment to these. */
  isClosed: boolean;
  /** Otherwise a later choice of one of them for another bill takes it away. */
  isShared: boolean;
}

export function billReference(id: string): string {
  return BILL_PREFIX + id;
}

export function referencedBillId(reference: string): string {
  return reference.slice(BILL_PREFIX.length);
}

/** The record ids of the bills that a transaction is linked to. */
export function linkedBillIds({ body }: CollectionRecord): string[] {
  return [body.bills ?? []].flat().map((reference) => referencedBillId(`${reference}`));
}

/** An order that was cancelled or whose payment failed cost nothing. */
export function isVoid({ status }: JsonObject): boolean {
  return typeof status === 'string' && /^(?:cancel+ed|failed)$/i.test(status);
}

/** The latest choice. Refusals add up, over merged bills and over edits made at the same time. */
export function choiceOf({ members }: CollectionRecord): PaymentChoice | undefined {
  const choices = members.flatMap((member) => editsOf(member).payments ?? []);
  const latest = choices.sort((a, b) => ascending(a.at, b.at)).at(-1);
  if (!latest) return undefined;
  const concurrent = members
    .flatMap(({ edits }) => edits?.conflicts ?? [])
    .flatMap(({ body }) => (body as Edits).payments ?? []);
  const refused = new Set([...choices, ...concurrent].flatMap((choice) => choice.refused ?? []));
  return {
    ids: latest.ids,
    refused: [...refused].filter((id) => !latest.ids.includes(id)).sort(),
    at: latest.at,
    isClosed: !latest.isOpen,
    isShared: latest.refused !== undefined,
  };
}
