import { FILES } from '../../core/doctypes/names.ts';
import type { Tenant } from '../store/schema.ts';
import type { Node, Reference } from './folders.ts';
import { keysFrom, REFERENCES } from './indexes.ts';
import { docsByKey, type IndexPosition } from './lookups.ts';

export async function* filesReferredTo(
  tenant: Tenant,
  { type, id }: Reference,
  after?: IndexPosition,
): AsyncGenerator<{ place: IndexPosition; doc: Node }> {
  for await (const found of docsByKey(tenant, FILES, REFERENCES.id, {
    keys: keysFrom(type, id),
    after,
  }))
    if ((found.doc as Node).body.referenced_by?.some((by) => by.id === id)) yield found as never;
}
