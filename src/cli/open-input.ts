import { createReadStream, openAsBlob } from 'node:fs';
import { access, constants, readdir, readFile, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { failedEntry, folderOf } from '../core/formats/containers/folder.ts';
import { isLitter } from '../core/formats/containers/litter.ts';
import { streamOf } from '../core/formats/files/zip.ts';
import type { Entry, Input } from '../core/formats/reader/input.ts';
import { MAX_BYTES } from '../core/formats/reader/parsed-records.ts';
import { MAX_FILE_MEGABYTES } from '../core/model/data-maps.ts';
import { problem } from '../core/model/notices.ts';

/** The file, pipe or folder at a path. */
export async function openInput(path: string): Promise<Input> {
  await access(path, constants.R_OK);
  const found = await stat(path);
  if (found.isDirectory()) return folderOf(walk(path, basename(resolve(path)), new Set()));
  if (found.size > MAX_BYTES) return largeFile(path, basename(path), found.size);
  // A pipe cannot be read twice, so it is held in memory.
  const content = found.isFile() ? await openAsBlob(path) : await readFile(path);
  return new File([content], basename(path), { lastModified: found.mtimeMs });
}

/** Only a mailbox or a ZIP is read at this size. Node 20 gives a blob of over 4 GB a false one. */
function largeFile(path: string, name: string, size: number): Entry {
  return {
    name,
    size,
    open: () => Promise.reject(problem('too_large', { megabytes: MAX_FILE_MEGABYTES })),
    stream: () => streamOf(createReadStream(path)),
    read: async (start, length) =>
      new Uint8Array(
        length > 0 ? await buffer(createReadStream(path, { start, end: start + length - 1 })) : [],
      ),
  };
}

/** Links are followed, but no folder is entered twice, so one that leads back up ends. */
async function* walk(path: string, name: string, entered: Set<string>): AsyncGenerator<Entry> {
  try {
    await access(path, constants.R_OK);
    const found = await stat(path);
    if (found.isFile()) {
      const open = async (): Promise<File> => new File([await openAsBlob(path)], basename(path));
      yield found.size > MAX_BYTES
        ? largeFile(path, name, found.size)
        : { name, size: found.size, open };
    } else if (found.isDirectory()) {
      const real = await realpath(path);
      if (entered.has(real)) return;
      entered.add(real);
      for (const child of (await readdir(path)).sort()) {
        if (!isLitter(child)) yield* walk(join(path, child), `${name}/${child}`, entered);
      }
    } else yield failedEntry(name, problem('entry_unopened', {}));
  } catch {
    yield failedEntry(name, problem('entry_unopened', {}));
  }
}
