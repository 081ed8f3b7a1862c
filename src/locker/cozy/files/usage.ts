import type { Engine } from '../../store/engine.ts';
import type { InstanceRow } from '../../store/schema.ts';

/** In bytes. */
export async function diskUsage(
  { db }: Engine,
  instance: InstanceRow,
): Promise<{ files: number; versions: number; trash: number }> {
  const { total } = await db
    .selectFrom('files')
    .select(({ fn }) => fn.sum('size').as('total'))
    .where('instance', '=', instance.id)
    .where('state', '=', 'held')
    .executeTakeFirstOrThrow();
  return { files: Number(total), versions: 0, trash: 0 };
}
