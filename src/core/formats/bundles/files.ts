// Finds a bundle's manifest and code in a folder, a .tar.gz or a .zip. Nothing is written anywhere,
// so the paths within an archive only ever choose among its own files.

import { unpackTar } from 'modern-tar';
import type { BundleFiles } from '../../model/bundles.ts';
import { Problem, problem } from '../../model/notices.ts';
import { decodeFileText } from '../encoding/text-decoder.ts';
import { openZip } from '../files/zip.ts';

export const MANIFEST_NAME = 'manifest.konnector';
export const CODE_NAME = 'main.js';
/** Cozy's registry takes archives of up to 20 MB. */
export const MAX_BUNDLE_MEGABYTES = 20;
const MAX_UNPACKED_MEGABYTES = 100;

/** The files of a folder or an archive, by path with forward slashes. */
export type Listing = Map<string, { size: number; read(): Promise<Uint8Array> }>;

export async function filesIn(listing: Listing): Promise<BundleFiles> {
  const folders = [...listing.keys()]
    .filter(
      (path) =>
        `/${path}`.endsWith(`/${MANIFEST_NAME}`) &&
        !/(?:^|\/)(?:node_modules|__MACOSX)\//.test(path),
    )
    .map((path) => path.slice(0, -MANIFEST_NAME.length))
    .sort((a, b) => a.length - b.length);
  // A konnector's source has a manifest at its top too, and its code only in `build`.
  const folder = folders.find((each) => listing.has(each + CODE_NAME));
  if (folder === undefined)
    throw problem('bundle_lacks', { name: folders.length > 0 ? CODE_NAME : MANIFEST_NAME });
  const text = async (name: string): Promise<string> => {
    const file = listing.get(folder + name);
    assertFits(file?.size ?? 0, MAX_BUNDLE_MEGABYTES);
    return decodeFileText((await file?.read()) ?? new Uint8Array());
  };
  return { manifest: await text(MANIFEST_NAME), code: await text(CODE_NAME) };
}

/** Its bytes say what kind of archive it is. */
export async function filesInArchive(archive: Blob): Promise<BundleFiles> {
  assertFits(archive.size, MAX_BUNDLE_MEGABYTES);
  const start = new Uint8Array(await archive.slice(0, 262).arrayBuffer());
  const kind = new TextDecoder('windows-1252').decode(start);
  try {
    if (kind.startsWith('PK')) return await filesIn(await zipListing(archive));
    if (start[0] === 0x1f && start[1] === 0x8b) {
      return await filesIn(
        await tarListing(archive.stream().pipeThrough(new DecompressionStream('gzip'))),
      );
    }
    if (kind.endsWith('ustar')) return await filesIn(await tarListing(archive.stream()));
  } catch (error) {
    throw error instanceof Problem
      ? error
      : problem('bundle_unreadable', { reason: (error as Error).message || 'cut short' });
  }
  throw problem('bundle_unreadable', { reason: 'neither .tar.gz nor .zip' });
}

function assertFits(size: number, megabytes: number): void {
  if (size > megabytes * 2 ** 20) throw problem('too_large', { megabytes });
}

async function zipListing(archive: Blob): Promise<Listing> {
  const files = [...(await openZip(archive, { checkCrc32: true }))].map(
    ([path, { size, stream }]) => {
      const read = async (): Promise<Uint8Array> =>
        new Uint8Array(await new Response(stream()).arrayBuffer());
      return [path.replaceAll('\\', '/'), { size, read }] as const;
    },
  );
  return new Map(files);
}

async function tarListing(stream: ReadableStream<Uint8Array>): Promise<Listing> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    assertFits(size, MAX_UNPACKED_MEGABYTES);
    chunks.push(chunk);
  }
  const entries = await unpackTar(await new Blob(chunks as BlobPart[]).arrayBuffer(), {
    strict: true,
  });
  return new Map(
    entries.flatMap(({ header, data }) =>
      header.type === 'file' && data
        ? [[header.name, { size: data.length, read: async () => data }] as const]
        : [],
    ),
  );
}
