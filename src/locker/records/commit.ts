import type { WriteResult, Writes } from '../../core/collections/apply-writes.ts';
import type { LogHead } from '../../core/model/log-lines.ts';
import { project } from '../cozy-documents/projection.ts';
import type { Engine } from '../store/engine.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { inWriteTransaction } from '../store/write-transaction.ts';

export interface Committed extends WriteResult {
  head: LogHead;
}

/**
 * How a bill or any other record is stored, whether it comes by sync, as an event or as an edit.
 * `planWrites` runs inside the instance's lock, and what it gives is stored whole or not at all.
 */
export function commit(
  engine: Engine,
  id: number,
  planWrites: (tenant: Tenant, instance: InstanceRow) => Promise<Writes>,
): Promise<Committed> {
  return inWriteTransaction(engine, id, project, async (transaction) => {
    const written = await transaction.write(
      await planWrites(transaction.tenant, transaction.instance),
    );
    return { ...written, head: transaction.head };
  });
}
