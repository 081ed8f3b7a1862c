import browser from 'webextension-polyfill';
import { readBundleManifest } from '../../../src/core/formats/bundles/manifest.ts';
import type { BundleFiles, BundleManifest } from '../../../src/core/model/bundles.ts';
import type { BrowserPermissions } from '../../../src/core/model/hosts.ts';
import { problem } from '../../../src/core/model/notices.ts';
import { originPattern } from '../../../src/core/protocol/server-address.ts';
import { locale } from '../../../src/extension/platform/locale.ts';

export const language = locale.slice(0, 2);

/** A bundle that has been read, and that the person has yet to agree to. */
export interface BundleToInstall {
  files: BundleFiles;
  terms: BundleManifest;
  registry?: string;
}

export function readBundle(files: BundleFiles, registry?: string): BundleToInstall {
  return { files, terms: readBundleManifest(files.manifest, language), registry };
}

export async function requestAccess(access: BrowserPermissions): Promise<void> {
  if (!(await browser.permissions.request(access))) throw problem('access_refused', {});
}

/** A registry sends no header that would let a page read it without leave. */
export function requestHost(address: string): Promise<void> {
  return requestAccess({ origins: [originPattern(new URL(address).origin)] });
}
