// A service's code is kept in the locker's store, so that every locker on a database has it. Each
// unpacks it under `services` in its own folder, where each instance's state is too.

import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { randomSecret } from '../access/secrets.ts';
import type { Engine } from '../store/engine.ts';
import type { Tenant } from '../store/schema.ts';
import { foldersInUse, listServices, type Service } from '../store/services.ts';
import { type Code, codeInTar, tarOf, writeCode } from './code-archive.ts';
import type { Folders } from './fetch-service.ts';

function rootOf({ data }: Folders): string {
  return join(data, 'services');
}

/** Gives its handle. Unless `releaseUnusedCode` then finds a service that has it, it is swept away. */
export async function storeCode(
  { db, bytes }: Engine,
  instance: number,
  code: Code,
): Promise<string> {
  const [tar, handle] = [await tarOf(code), randomSecret(20)];
  const row = {
    instance,
    handle,
    sha256: hash('sha256', tar),
    md5: '',
    size: tar.length,
    stored_at: Date.now(),
  };
  await db
    .insertInto('files')
    .values({ ...row, state: 'arriving' })
    .execute();
  await bytes.write(handle, Readable.from([tar]));
  return handle;
}

/** Inside the instance's lock. Keeps the code that its services have, and lets the rest go. */
export async function releaseUnusedCode(tenant: Tenant): Promise<void> {
  const files = tenant.db.updateTable('files').where('instance', '=', tenant.id);
  const handles = (await listServices(tenant)).flatMap(({ code }) => code ?? []);
  await files.set({ state: 'gone' }).where('state', '=', 'code').execute();
  if (handles.length > 0)
    await files.set({ state: 'code' }).where('handle', 'in', handles).execute();
}

/** Makes whichever of the two is not there. */
export async function prepareFolders(
  { bytes }: Engine,
  folders: Folders,
  service: Service,
): Promise<{ code: string; state: string }> {
  const root = rootOf(folders);
  const state = join(root, service.key);
  await mkdir(state, { recursive: true, mode: 0o700 });
  if (!service.code) return { code: join(`${folders.shipped}`, service.manifest.slug), state };

  const code = join(root, service.code);
  if (!existsSync(code)) {
    const part = await mkdtemp(`${code}-`);
    try {
      await writeCode(await codeInTar(await buffer(await bytes.read(service.code))), part);
      await rename(part, code).catch((error: unknown) => existsSync(code) || Promise.reject(error));
    } finally {
      await rm(part, { recursive: true, force: true });
    }
  }
  return { code, state };
}

/** Never while its process lives, which could swap a folder for a link as it is emptied. */
export function removeFolder(folders: Folders, name: string): Promise<void> {
  return rm(join(rootOf(folders), name), { recursive: true, force: true });
}

/** Removes those that the sweep before also found unused, and gives those that it found so. */
export async function sweepFolders(
  { db }: Engine,
  folders: Folders,
  unusedBefore: string[],
): Promise<string[]> {
  if (!existsSync(rootOf(folders))) return [];
  const [names, used] = [await readdir(rootOf(folders)), await foldersInUse(db)];
  const unused = names.filter((name) => !used.has(name));
  for (const name of unused) if (unusedBefore.includes(name)) await removeFolder(folders, name);
  return unused;
}
