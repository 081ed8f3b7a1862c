import type { Writes, Written } from '../../core/collections/commits.ts';
import type { Head } from '../../core/model/log-lines.ts';
import type { Engine } from '../store/engine.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { inWriteTransaction } from '../store/write-transaction.ts';
import { project } from './projection.ts';

export interface Committed extends Written {
  head: Head;
}

/** Stores what `decide` gives, which runs inside the instance's lock. */
export function commit(
  engine: Engine,
  id: number,
  decide: (tenant: Tenant, instance: InstanceRow) => Promise<Writes>,
): Promise<Committed> {
  return inWriteTransaction(engine, id, project, async (transaction) => {
    const written = await transaction.write(await decide(transaction.tenant, transaction.instance));
    return { ...written, head: transaction.head };
  });
}
