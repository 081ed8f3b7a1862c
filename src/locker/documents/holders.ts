// The revisions that clients write of one document are the entries of one member, its holder.

import { counterpartId, type Edits, isErased } from '../../collections/records.ts';
import { COZY_SOURCE, recordId } from '../../model/ids.ts';
import { recordsEverOf } from '../store/erasing.ts';
import { findRecords } from '../store/records.ts';
import type { Tenant } from '../store/schema.ts';
import { type Doc, FILES, VERSIONS } from './doc.ts';
import { docsOfRecords, idsUnder } from './reading.ts';

type Named = Pick<Doc, 'doctype' | 'id'>;

export interface Holder {
  id: string;
  exists: boolean;
}

/** In the order of the documents. An erased member takes no more entries, so another follows it. */
export async function holdersOf(tenant: Tenant, docs: Named[], generation = 0): Promise<Holder[]> {
  const ids = docs.map(({ doctype, id }) =>
    recordId(COZY_SOURCE, 'document', `${generation} ${doctype} ${id}`),
  );
  const records = await findRecords(tenant, ids.map(counterpartId));
  const members = new Map(records.flatMap(({ members }) => members.map((it) => [it.id, it])));
  const holders: Holder[] = [];
  for (const [index, id] of ids.entries()) {
    const member = members.get(id);
    if (!member || !isErased(member)) holders.push({ id, exists: Boolean(member) });
    else holders.push(...(await holdersOf(tenant, [docs[index] as Named], generation + 1)));
  }
  return holders;
}

/** The edits that erase what clients wrote of these members' records. */
export async function erasuresFollowing(
  tenant: Tenant,
  members: string[],
): Promise<Map<string, Edits>> {
  const records: string[] = [];
  for (const member of members) records.push(...(await recordsEverOf(tenant, member)));
  const docs: Named[] = await docsOfRecords(tenant, records);
  for (const file of docs.filter(({ doctype }) => doctype === FILES))
    for (const id of await idsUnder(tenant, VERSIONS, `${file.id}/`))
      docs.push({ doctype: VERSIONS, id });
  const holders = (await holdersOf(tenant, docs)).filter(({ exists }) => exists);
  return new Map(holders.map(({ id }) => [id, { erased: [] }]));
}
