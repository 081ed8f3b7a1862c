import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import {
  CODE_NAME,
  filesIn,
  filesInArchive,
  type Listing,
  MANIFEST_NAME,
} from '../core/formats/bundles/files.ts';
import { readBundleManifest } from '../core/formats/bundles/manifest.ts';
import type { BundleFiles } from '../core/model/bundles.ts';
import type { GarnerBrowser } from './browser/garner-browser.ts';
import { followRun, type SyncRequest, type SyncResult } from './sync-site.ts';

/** Throws if it is no client-side konnector, so that no browser is started for nothing. */
export async function readBundle(path: string): Promise<BundleFiles> {
  const found = await stat(path).catch(() => undefined);
  if (!found) throw new Error(`There is nothing at ${path}.`);
  const files = await (found.isDirectory()
    ? filesIn(await listBundleFiles(path))
    : filesInArchive(new Blob([await readFile(path)])));
  readBundleManifest(files.manifest);
  return files;
}

async function listBundleFiles(folder: string): Promise<Listing> {
  const listing: Listing = new Map();
  for (const name of ['', 'build/'].flatMap((place) => [
    place + MANIFEST_NAME,
    place + CODE_NAME,
  ])) {
    const file = await stat(join(folder, name)).catch(() => undefined);
    if (file?.isFile())
      listing.set(name, { size: file.size, read: () => readFile(join(folder, name)) });
  }
  return listing;
}

/** Installs a bundle with the consent screen's defaults, allows it the URL's site too, and runs it. */
export async function syncWithBundle(
  browser: GarnerBrowser,
  files: BundleFiles,
  request: SyncRequest,
): Promise<SyncResult> {
  const { service } = browser;
  const id = await service.installBundle(files, {
    keepsPasswords: true,
    hosts: [new URL(request.url).hostname],
  });
  await browser.configure({ userScriptsAccess: true });
  const { origins, permissions } = await service.bundleAccess(id);
  await browser.grant(origins, permissions);
  return followRun(
    browser,
    await service.syncBundle(id, { signInTimeout: request.signInTimeout }),
    request.onNotice,
  );
}
