// Gets a service from where it is. Nothing of it runs: no install script, build or git hook.

import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { explainSystemError } from '../errors/api-error.ts';
import type { ServiceManifest } from '../policy/service-manifest.ts';
import { assertSmall, type Code, codeInFolder, codeInTar } from './code-archive.ts';
import {
  KONNECTOR_MANIFEST,
  readKonnectorManifest,
  readServiceManifest,
  SERVICE_MANIFEST,
} from './read-manifest.ts';

const DOWNLOAD_TIMEOUT = 5 * 60_000;
const GIT = /^(?:(?:git(?:\+\w+)?|ssh|https?|file):\/\/|[\w.-]+@[\w.-]+:)/;
const TARBALL = /^https?:\/\/.*\.(?:tar|tar\.gz|tgz)(?:\?.*)?$/i;

export interface Folders {
  data: string;
  /** Where the services that come with Garner are. */
  shipped?: string;
}

export interface FetchedService {
  /** In a form that holds from any working folder. */
  source: string;
  manifest: ServiceManifest;
  /** Absent for one that comes with Garner, and so is updated with it. */
  code?: Code;
}

export async function shippedSlugs({ shipped }: Folders): Promise<string[]> {
  return shipped && existsSync(shipped) ? readdir(shipped) : [];
}

export async function shippedService(
  folders: Folders,
  slug: string,
): Promise<FetchedService | undefined> {
  if (!(await shippedSlugs(folders)).includes(slug)) return undefined;
  return {
    source: slug,
    manifest: readServiceManifest(
      await readFile(join(`${folders.shipped}`, slug, SERVICE_MANIFEST)),
    ),
  };
}

async function download(url: string): Promise<Code> {
  const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT) }).catch(
    (error: Error) => {
      throw new Error(
        `Cannot download it: ${(error.cause as Error | undefined)?.message || error.message}`,
      );
    },
  );
  if (!response.ok) throw new Error(`Cannot download it: the server answered ${response.status}.`);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    assertSmall(size);
    chunks.push(chunk);
  }
  return codeInTar(Buffer.concat(chunks));
}

/** `#name` picks a branch or a tag, as in Cozy's sources. */
async function clone(source: string, data: string): Promise<Code> {
  const [url = '', branch] = source.replace(/^git\+/, '').split('#');
  const folder = await mkdtemp(join(tmpdir(), 'garner-clone-'));
  const settings = ['core.hooksPath=/dev/null', 'protocol.ext.allow=never', 'core.autocrlf=false'];
  const git = (...depth: string[]): Promise<unknown> =>
    promisify(execFile)(
      'git',
      [
        ...settings.flatMap((each) => ['-c', each]),
        'clone',
        '--quiet',
        ...depth,
        ...(branch ? [`--branch=${branch}`] : []),
        '--',
        url,
        folder,
      ],
      {
        timeout: DOWNLOAD_TIMEOUT,
        env: { ...process.env, GIT_TERMINAL_PROMPT: '0', GIT_LFS_SKIP_SMUDGE: '1', LC_ALL: 'C' },
      },
    );
  try {
    await git('--depth=1')
      // A repository that is served as plain files has no shallow clone.
      .catch((error) => (/shallow/.test(error.stderr) ? git() : Promise.reject(error)))
      .catch(({ code, stderr, message }) => {
        throw new Error(
          code === 'ENOENT'
            ? 'A git address needs git, which is not installed.'
            : `Cannot clone it: ${stderr?.trim() || message}`,
        );
      });
    return await codeInFolder(folder, data);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function readFromDisk(path: string, data: string): Promise<Code> {
  try {
    const found = await stat(path);
    if (found.isDirectory())
      return await (existsSync(join(path, 'objects/pack'))
        ? clone(path, data)
        : codeInFolder(path, data));
    assertSmall(found.size);
    return await codeInTar(await readFile(path));
  } catch (error) {
    throw explainSystemError(`read ${path}`, error);
  }
}

/** A tarball often has one folder around it all, and a konnector's source has what runs in `build`. */
function findServiceInCode(code: Code): { manifest: ServiceManifest; code: Code } {
  const tops = [...new Set([...code.keys()].map((path) => path.replace(/\/.*/s, '/')))].filter(
    (top) => !/^(?:\._|__MACOSX)/.test(top),
  );
  const around = tops.length === 1 && tops[0]?.endsWith('/') ? tops[0] : '';
  const bytesAt = (path: string): Uint8Array | undefined => {
    const file = code.get(path);
    return file && 'bytes' in file ? file.bytes : undefined;
  };
  const within = (folder: string): Code =>
    new Map(
      [...code]
        .filter(([path]) => path.startsWith(folder))
        .map(([path, file]) => [path.slice(folder.length), file]),
    );

  const own = bytesAt(around + SERVICE_MANIFEST);
  if (own) return { manifest: readServiceManifest(own), code: within(around) };
  for (const folder of [`${around}build/`, around]) {
    const bytes = bytesAt(folder + KONNECTOR_MANIFEST);
    if (!bytes) continue;
    const manifest = readKonnectorManifest(bytes);
    if (code.has(`${folder}index.js`)) return { manifest, code: within(folder) };
    throw new Error(
      `There is no index.js beside ${KONNECTOR_MANIFEST}. Give the built konnector: a git address usually has it at #build.`,
    );
  }
  throw new Error(`There is neither a ${SERVICE_MANIFEST} nor a ${KONNECTOR_MANIFEST} in it.`);
}

/** From a folder, a tarball, the address of one, a git address, or the slug of one that comes with Garner. */
export async function fetchService(folders: Folders, typed: string): Promise<FetchedService> {
  const shipped = await shippedService(folders, typed);
  if (shipped) return shipped;
  if (TARBALL.test(typed)) return { source: typed, ...findServiceInCode(await download(typed)) };
  if (GIT.test(typed))
    return { source: typed, ...findServiceInCode(await clone(typed, folders.data)) };
  return {
    source: resolve(typed),
    ...findServiceInCode(await readFromDisk(resolve(typed), folders.data)),
  };
}
