import { createHash } from 'node:crypto';
import type { Engine } from './engine.ts';
import { findStoredFile } from './files.ts';
import type { Tenant } from './schema.ts';

/** A file's bytes. It fails, by the end, if they are not the ones that were stored. */
export async function* readVerifiedBytes(
  { bytes }: Engine,
  tenant: Tenant,
  sha256: string,
  name: string,
): AsyncGenerator<Uint8Array> {
  const file = await findStoredFile(tenant, sha256);
  const chunks = file && (await bytes.read(file.handle).catch(() => undefined));
  const hash = createHash('sha256');
  for await (const chunk of chunks ?? []) {
    hash.update(chunk);
    yield chunk;
  }
  if (!chunks || hash.digest('hex') !== sha256)
    throw new Error(`The file “${name}” is damaged, or was erased just now. Run “garner verify”.`);
}
