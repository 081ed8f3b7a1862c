import type { Writes, Written } from '../../collections/commits.ts';
import { isErasure } from '../../collections/roles.ts';
import type { Head } from '../../model/chain.ts';
import type { Engine } from './engine.ts';
import { removeGoneFiles } from './files.ts';
import { assertRoom, whileLocked } from './instances.ts';
import { Ledger } from './ledger.ts';
import type { InstanceRow, Tenant } from './schema.ts';

export interface Committed extends Written {
  head: Head;
}

/**
 * Stores whole or not at all what `decide` gives, and resolves once it is on disk. `decide` runs
 * inside the instance's lock, so what it reads still holds when its writes are made.
 */
export async function commit(
  engine: Engine,
  id: number,
  decide: (tenant: Tenant, instance: InstanceRow) => Promise<Writes>,
): Promise<Committed> {
  const committed = await whileLocked({ db: engine.db, id }, async (tenant, instance) => {
    const writes = await decide(tenant, instance);
    const ledger = new Ledger(engine, tenant, instance);
    const written = await ledger.write(writes);
    if (ledger.used > instance.used && saysMore(writes, written)) assertRoom(instance, ledger.used);
    return { ...written, head: ledger.head };
  });
  if (committed.erased.size > 0) {
    await removeGoneFiles(engine);
    await engine.forgetOldPages();
  }
  return committed;
}

/** A full locker still takes erasures and deletions. */
function saysMore({ changes = [], edits = new Map() }: Writes, { taken }: Written): boolean {
  return (
    changes.some(({ body }) => body !== null) ||
    [...edits.values()].some(({ deleted }) => !deleted) ||
    [...taken].some((entry) => !entry.erased && !isErasure(entry) && entry.action !== 'delete')
  );
}
