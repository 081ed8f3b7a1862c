import type { ListedType } from '../../../../core/model/service-types.ts';
import { recordType, typesWhere } from '../../../../core/record-types/registry.ts';

/** In the order of sending. Files go last, since a bill may show that the Cozy has both. */
export const COZY_TYPES: readonly ListedType[] = typesWhere(({ cozy }) => cozy?.isPushed).sort(
  (a, b) => Number(a === 'file') - Number(b === 'file'),
);

/** What Garner asks a Cozy for. A paper has none of its own, as it becomes a file's qualification. */
export const COZY_DOCTYPES: readonly string[] = COZY_TYPES.flatMap(
  (type) => recordType(type).cozy?.doctype ?? [],
);

export function doctypeOf(type: ListedType): string {
  const doctype = recordType(type).cozy?.doctype;
  if (!doctype) throw new Error(`A Cozy has no doctype for ${type}`);
  return doctype;
}
