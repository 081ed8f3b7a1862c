// A service's code, between its source, the locker's store and the folder that it runs from.

import {
  chmod,
  lstat,
  mkdir,
  readdir,
  readFile,
  readlink,
  realpath,
  symlink,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { packTar, unpackTar } from 'modern-tar';

const MAX_CODE_BYTES = 300 * 2 ** 20;
const MAX_CODE_FILES = 50_000;

export type CodeFile = { bytes: Uint8Array; isProgram: boolean } | { link: string };
/** By path, with forward slashes. */
export type Code = Map<string, CodeFile>;

export function assertSmall(bytes: number, count = 0): void {
  if (bytes > MAX_CODE_BYTES || count > MAX_CODE_FILES)
    throw new Error(
      `A service has ${MAX_CODE_BYTES / 2 ** 20} MiB and ${MAX_CODE_FILES} files at most.`,
    );
}

/** Follows no link. Leaves out git's own folder, and the locker's if that lies within. */
export async function codeInFolder(root: string, data: string): Promise<Code> {
  const code: Code = new Map();
  const [top, lockers] = [await realpath(root), await realpath(data).catch(() => data)];
  if (top === lockers)
    throw new Error('That is the locker’s own folder. Keep a service’s code in another.');
  let size = 0;
  async function read(folder: string): Promise<void> {
    for (const name of (await readdir(join(top, folder))).sort()) {
      const [path, place] = [folder + name, join(top, folder, name)];
      if (name === '.git' || place === lockers) continue;
      const found = await lstat(place);
      size += found.size;
      assertSmall(size, code.size);
      if (found.isDirectory()) await read(`${path}/`);
      else if (found.isSymbolicLink()) code.set(path, { link: await readlink(place) });
      else if (found.isFile())
        code.set(path, { bytes: await readFile(place), isProgram: (found.mode & 0o100) > 0 });
    }
  }
  await read('');
  return code;
}

/** From a tarball, compressed or not. */
export async function codeInTar(archive: Uint8Array): Promise<Code> {
  let entries: Awaited<ReturnType<typeof unpackTar>>;
  try {
    const isCompressed = archive[0] === 0x1f && archive[1] === 0x8b;
    // With room for each file's header.
    const maxOutputLength = MAX_CODE_BYTES + MAX_CODE_FILES * 2048;
    entries = await unpackTar(
      isCompressed ? await promisify(gunzip)(archive, { maxOutputLength }) : archive,
      { strict: true },
    );
  } catch (error) {
    if (error instanceof RangeError) assertSmall(Number.POSITIVE_INFINITY);
    throw new Error(`It is not a tarball that can be read: ${(error as Error).message}`);
  }
  assertSmall(0, entries.length);
  const partsOf = (name: string): string[] =>
    name.split('/').filter((part) => part && part !== '.');
  const code: Code = new Map();
  for (const { header, data = new Uint8Array() } of entries) {
    const { name, type, linkname = '', mode = 0 } = header;
    const path = partsOf(name).join('/');
    if (partsOf(name).some((part) => /^\.\.$|[\\\0]/.test(part)))
      throw new Error(`The path ${name} leads out of the tarball.`);
    const file = {
      file: { bytes: data, isProgram: (mode & 0o100) > 0 },
      symlink: { link: linkname },
      link: code.get(partsOf(linkname).join('/')),
    }[type as string];
    if (file && path) code.set(path, file);
  }
  assertSmall(
    [...code.values()].reduce((sum, file) => sum + ('bytes' in file ? file.bytes.length : 0), 0),
  );
  return code;
}

/** The same code gives the same bytes. */
export function tarOf(code: Code): Promise<Uint8Array> {
  return packTar(
    [...code].map(([name, file]) => {
      const shared = { name, mtime: new Date(0) };
      return 'link' in file
        ? { header: { ...shared, type: 'symlink', linkname: file.link, size: 0 } }
        : {
            header: { ...shared, size: file.bytes.length, mode: file.isProgram ? 0o755 : 0o644 },
            body: file.bytes,
          };
    }),
  );
}

/** Into an empty folder, for any user to read. Links come last, so nothing is written through one. */
export async function writeCode(code: Code, folder: string): Promise<void> {
  const folders = new Set(['.']);
  for (const path of code.keys())
    for (let at = dirname(path); !folders.has(at); at = dirname(at)) folders.add(at);
  for (const path of folders) await mkdir(join(folder, path), { recursive: true });
  for (const path of folders) await chmod(join(folder, path), 0o755);
  for (const [path, file] of code) {
    if ('link' in file) continue;
    await writeFile(join(folder, path), file.bytes, { flag: 'wx' });
    await chmod(join(folder, path), file.isProgram ? 0o755 : 0o644);
  }
  for (const [path, file] of code) if ('link' in file) await symlink(file.link, join(folder, path));
}
