import { FILES } from '../../core/doctypes/names.ts';
import type { Tenant } from '../store/schema.ts';
import type { FileNode, Reference } from './file-nodes.ts';
import { keysFrom, REFERENCES } from './indexes.ts';
import { docsByKey, type IndexPosition } from './lookups.ts';

export async function* filesReferredTo(
  tenant: Tenant,
  { type, id }: Reference,
  after?: IndexPosition,
): AsyncGenerator<{ place: IndexPosition; doc: FileNode }> {
  for await (const found of docsByKey(tenant, FILES, REFERENCES.id, {
    keys: keysFrom(type, id),
    after,
  }))
    if ((found.doc as FileNode).body.referenced_by?.some((by) => by.id === id))
      yield found as never;
}
