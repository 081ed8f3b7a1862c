import { FILES, VERSIONS } from '../../../core/doctypes/names.ts';
import { docsById } from '../../cozy-documents/lookups.ts';
import { catchUp } from '../../cozy-documents/projection.ts';
import type { Engine } from '../../store/engine.ts';
import { tenantOf } from '../../store/instances.ts';
import type { InstanceRow } from '../../store/schema.ts';

/** Bytes, counted for each file that has them. `files` includes the trash, as in Cozy. */
export async function diskUsage(
  engine: Engine,
  instance: InstanceRow,
): Promise<{ files: number; versions: number; trash: number }> {
  await catchUp(engine, instance);
  const [tenant, usage] = [tenantOf(engine, instance), { files: 0, versions: 0, trash: 0 }];
  for await (const { body } of docsById(tenant, FILES)) {
    usage.files += Number(body.size ?? 0);
    if (body.trashed) usage.trash += Number(body.size ?? 0);
  }
  for await (const { body } of docsById(tenant, VERSIONS)) usage.versions += Number(body.size ?? 0);
  return usage;
}
