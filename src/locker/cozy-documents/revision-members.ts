// The revisions that clients write of one document are the entries of one member in the log.

import { counterpartId, isErased } from '../../core/collections/records.ts';
import { COZY_SOURCE, recordId } from '../../core/model/ids.ts';
import { findRecords } from '../store/records.ts';
import type { Tenant } from '../store/schema.ts';
import type { Doc } from './doc.ts';

type Named = Pick<Doc, 'doctype' | 'id'>;

/** In the order of the documents. An erased member takes no more entries, so another follows it. */
export async function revisionMemberIds(
  tenant: Tenant,
  docs: Named[],
  generation = 0,
): Promise<string[]> {
  const ids = docs.map(({ doctype, id }) =>
    recordId(COZY_SOURCE, 'document', `${generation} ${doctype} ${id}`),
  );
  const records = await findRecords(tenant, ids.map(counterpartId));
  const members = new Map(records.flatMap(({ members }) => members.map((it) => [it.id, it])));
  const memberIds: string[] = [];
  for (const [index, id] of ids.entries()) {
    const member = members.get(id);
    if (!member || !isErased(member)) memberIds.push(id);
    else
      memberIds.push(...(await revisionMemberIds(tenant, [docs[index] as Named], generation + 1)));
  }
  return memberIds;
}
