import { changedLinks, LINKED_TYPES } from '../../core/collections/payment-links.ts';
import type { CollectionRecord } from '../../core/collections/records.ts';
import type { PrimaryType, ServiceType } from '../../core/model/service-types.ts';
import type { Engine } from '../store/engine.ts';
import { readInstance, summaryOf, tenantOf, updateInstance } from '../store/instances.ts';
import { recordsOfType } from '../store/scan-records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { commit } from './commit.ts';

/** The last position that can have moved a link. */
function lastLinkablePosition(instance: InstanceRow): number {
  const { lastOfType, tallies } = summaryOf(instance);
  if (!tallies.lists.transaction) return 0;
  return Math.max(...LINKED_TYPES.map((type) => lastOfType[type as ServiceType] ?? 0));
}

/** Links transactions to their bills, as a browser does. It reads outside the instance's lock. */
export async function linkPayments(engine: Engine, { id }: Pick<InstanceRow, 'id'>): Promise<void> {
  const tenant = tenantOf(engine, { id });
  const before = await readInstance(tenant);
  const isDue = lastLinkablePosition(before) > before.linked_up_to;
  const links = isDue
    ? changedLinks(await readAll(tenant, 'bill'), await readAll(tenant, 'transaction'))
    : undefined;
  await commit(engine, id, async (locked, instance) => {
    // What changed meanwhile is seen by the next pass, which also finds that these links hold.
    if (lastLinkablePosition(instance) !== lastLinkablePosition(before)) return {};
    await updateInstance(locked, { linked_up_to: before.head_seq });
    return { links };
  });
}

async function readAll(tenant: Tenant, type: PrimaryType): Promise<CollectionRecord[]> {
  const records: CollectionRecord[] = [];
  for await (const record of recordsOfType(tenant, type)) records.push(record);
  return records;
}
