import { fileHashOf, isBodyErasedWith } from '../../core/collections/entry-roles.ts';
import { counterpartId } from '../../core/collections/records.ts';
import { ascending } from '../../core/model/arrays.ts';
import { eraseBody, readLine, splitLines } from '../../core/model/log-lines.ts';
import { releaseFile } from './files.ts';
import { segmentAt } from './log.ts';
import { findRecords } from './records.ts';
import type { Tenant } from './schema.ts';

/**
 * The one exception to append-only. Takes out of the log every body that said anything of these
 * members, and lets go of the bytes that no other file has. Gives how many bytes that frees.
 */
export async function eraseFromLog(tenant: Tenant, erased: ReadonlySet<string>): Promise<number> {
  const positions: number[] = [];
  for (const member of erased) positions.push(...(await positionsAbout(tenant, member)));
  let [freed, done] = [0, 0];
  for (const seq of positions.sort(ascending)) {
    const segment = seq > done && (await segmentAt(tenant, seq));
    if (!segment) continue;
    let lines = '';
    for (const text of splitLines(segment.lines)) {
      const line = readLine(text);
      const isBlanked = isBodyErasedWith(line, erased);
      const sha256 = isBlanked && fileHashOf(line);
      if (sha256) freed += await releaseFile(tenant, sha256, line.id);
      lines += `${isBlanked ? eraseBody(text) : text}\n`;
    }
    await tenant.db
      .updateTable('log')
      .set({ lines })
      .where('instance', '=', tenant.id)
      .where('last', '=', segment.last)
      .execute();
    freed += Buffer.byteLength(segment.lines) - Buffer.byteLength(lines);
    done = segment.last;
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
