import type * as z from 'zod';
import { bill } from './bill.ts';
import { contact } from './contact.ts';
import { cozyDocument } from './cozy-document.ts';
import { file } from './file.ts';
import { identity } from './identity.ts';
import { link } from './link.ts';
import { message } from './message.ts';
import { paper } from './paper.ts';
import { photo } from './photo.ts';
import type { RecordType } from './record-type.ts';
import { transaction } from './transaction.ts';

/** Every type that a person sees, in the sidebar's order. */
const LISTED = [bill, paper, transaction, message, contact, file, link, photo, identity] as const;

type Declaration = (typeof LISTED)[number] | typeof cozyDocument;

export type ListedType = (typeof LISTED)[number]['name'];
export type PrimaryType = Declaration['name'];

export type SchemaOf<Type extends PrimaryType> = ReturnType<
  Extract<Declaration, { name: Type }>['schema']
>;
type DeclaredDoctype<Type extends PrimaryType> = NonNullable<
  NonNullable<Extract<Declaration, { name: Type }>['cozy']>['doctype']
>;
/** Null for a type that Cozy does not have. */
export type DoctypeOf<Type extends PrimaryType> = [DeclaredDoctype<Type>] extends [never]
  ? null
  : DeclaredDoctype<Type>;
export type Body<Type extends PrimaryType> = z.infer<SchemaOf<Type>>;

/** With `document`, which no list shows. */
export const RECORD_TYPES: readonly RecordType<PrimaryType>[] = [...LISTED, cozyDocument];

export const PRIMARY_TYPES: readonly ListedType[] = LISTED.map(({ name }) => name);

/** Of all types together, as a field's name means the same in each. */
export const FILE_FIELDS: readonly string[] = [
  ...new Set(RECORD_TYPES.flatMap(({ fileFields = [] }) => fileFields)),
];

const BY_NAME = new Map(RECORD_TYPES.map((type) => [type.name, type]));

/** Its functions take only a body that was checked against its data map, as every stored one was. */
export function recordType(name: PrimaryType): RecordType<PrimaryType> {
  return BY_NAME.get(name) as RecordType<PrimaryType>;
}

/** The listed types whose declaration passes a test, such as having `fileFields`. */
export function typesWhere(test: (type: RecordType) => unknown): ListedType[] {
  return PRIMARY_TYPES.filter((name) => test(recordType(name)));
}
