import type { BundleManifest } from '../core/model/bundles.ts';
import { BROWSER_HOME, type Manifest } from './manifest.ts';

/** What the launcher holds a bundle to. `digest` is its code's, so that any change makes a sync full. */
export function manifestOf(
  id: string,
  { name, hosts, writes, cookieDomains }: BundleManifest,
  digest = '1',
): Manifest {
  return {
    slug: id,
    name,
    version: Number.parseInt(digest.slice(0, 8), 16),
    hosts,
    serviceTypes: writes.map((type) => `${type}/${id}` as const),
    isBundle: true,
    permission: cookieDomains.length > 0 ? 'cookies' : undefined,
  };
}

export function homeOf(id: string, { home }: BundleManifest): string {
  return home ?? BROWSER_HOME + id;
}
