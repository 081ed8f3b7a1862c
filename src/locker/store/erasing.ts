import { counterpartId } from '../../collections/records.ts';
import { fileHashOf, losesBody } from '../../collections/roles.ts';
import { eraseBody, readLine } from '../../model/chain.ts';
import { releaseFile } from './files.ts';
import { textAt } from './log.ts';
import { findRecords } from './records.ts';
import type { Tenant } from './schema.ts';

/**
 * The one exception to append-only. Takes out of the log every body that said anything of these
 * members, and lets go of the bytes that no other file has. Gives how many bytes that frees.
 */
export async function scrub(tenant: Tenant, erased: ReadonlySet<string>): Promise<number> {
  let freed = 0;
  for (const member of erased) {
    for (const seq of await positionsAbout(tenant, member)) {
      const text = (await textAt(tenant, seq)) as string;
      const line = readLine(text);
      if (line.erased || !losesBody(line, erased)) continue;
      const blanked = eraseBody(text);
      await tenant.db
        .updateTable('log')
        .set({ line: blanked })
        .where('instance', '=', tenant.id)
        .where('seq', '=', seq)
        .execute();
      freed += Buffer.byteLength(text) - Buffer.byteLength(blanked);
      const sha256 = fileHashOf(line);
      if (sha256) freed += await releaseFile(tenant, sha256, line.id);
    }
  }
  return freed;
}

/** Its own entries, the edits to it, and those of each record that it has ever been part of. */
async function positionsAbout(tenant: Tenant, id: string): Promise<number[]> {
  const merges = await tenant.db
    .selectFrom('merges')
    .select('record')
    .where('instance', '=', tenant.id)
    .where('member', '=', id)
    .execute();
  const records = await findRecords(tenant, [
    counterpartId(id),
    ...merges.map(({ record }) => record),
  ]);
  const member = records.flatMap(({ members }) => members).find((held) => held.id === id);
  return [...records, member, member?.edits].flatMap(
    (tree) => tree?.history.map(({ seq }) => seq) ?? [],
  );
}
