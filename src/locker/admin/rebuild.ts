import { wholeCommits } from '../../core/collections/record-loader.ts';
import type { Engine } from '../store/engine.ts';
import { emptySummary, tenantOf, updateInstance, whileLocked } from '../store/instances.ts';
import { wholeLog } from '../store/log.ts';
import { LogWriter } from '../store/log-writer.ts';
import type { InstanceRow } from '../store/schema.ts';
import { checkLog } from './verify.ts';

const DERIVED_TABLES = [
  'records',
  'record_keys',
  'merges',
  'file_uses',
  'documents',
  'document_keys',
] as const;

/** Derives current state from the log again. A broken log is refused, and state is kept. */
export function rebuildInstance(engine: Engine, chosen: InstanceRow): Promise<void> {
  return whileLocked(tenantOf(engine, chosen), async (tenant, instance) => {
    const { db, id } = tenant;
    const { fault } = await checkLog(tenant, instance);
    if (fault) throw new Error(`${instance.host} cannot be rebuilt: ${fault}.`);
    for (const table of DERIVED_TABLES)
      await db.deleteFrom(table).where('instance', '=', id).execute();
    await updateInstance(tenant, { projected: -1 });
    const { used } = await db
      .selectFrom('files')
      .select(({ fn }) => fn.sum('size').as('used'))
      .where('instance', '=', id)
      .where('state', '=', 'held')
      .executeTakeFirstOrThrow();

    const writer = new LogWriter(engine, tenant, {
      ...instance,
      used: Number(used),
      summary: JSON.stringify(emptySummary()),
    });
    for await (const texts of wholeCommits(wholeLog(tenant, instance)))
      await writer.adopt(texts, { isLogged: true });
  });
}
