import { mkdir, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { ByteStore } from './byte-store.ts';

/** Makes a new name in a folder last. Windows cannot open a folder, and has no need to. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** Each file as it is, under `root`. A handle starts with hex digits. */
export function folderByteStore(root: string): ByteStore {
  const locationOf = (handle: string): string => join(root, handle.slice(0, 2), handle);
  return {
    locationOf,
    async write(handle, chunks) {
      const path = locationOf(handle);
      const isNewFolder = await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      const file = await open(path, 'wx', 0o600);
      try {
        for await (const chunk of chunks) await file.appendFile(chunk);
        await file.sync();
      } finally {
        await file.close();
      }
      const folders = isNewFolder ? [dirname(path), root, dirname(root)] : [dirname(path)];
      for (const folder of folders) await syncFolder(folder);
    },
    read: async (handle, range) => (await open(locationOf(handle))).createReadStream(range),
    remove: (handle) => rm(locationOf(handle), { force: true }),
  };
}
