// Where bundles come from: a Cozy registry, or any address.

import * as z from 'zod';
import { filesInArchive, MAX_BUNDLE_MEGABYTES } from '../../core/formats/bundles/files.ts';
import { readBundleManifest } from '../../core/formats/bundles/manifest.ts';
import type { BundleFiles, BundleManifest } from '../../core/model/bundles.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { problem } from '../../core/model/notices.ts';
import type { HttpRequest, Redirect } from '../../messaging/worker-api.ts';
import { RedirectWatcher } from '../platform/redirect-watcher.ts';
import { followRedirects } from '../runner/requests/redirects.ts';

const PAGE_SIZE = 200;
const MAX_PAGES = 20;
const DOWNLOAD_TIMEOUT = 120_000;

const release = z.object({
  slug: z.string(),
  version: z.string(),
  url: z.url(),
  sha256: z.string(),
  manifest: z.unknown(),
});
const listing = z.object({
  data: z.array(
    z.object({
      latest_version: release.nullish().catch(undefined),
      maintenance_activated: z.boolean().optional(),
    }),
  ),
  meta: z.object({ next_cursor: z.string().optional() }).optional(),
});

export type Release = z.infer<typeof release>;

export interface RegistryEntry {
  release: Release;
  terms: BundleManifest;
  /** Its publisher says that it does not work at present. */
  isInMaintenance: boolean;
}

/** Code must not come over a connection that anyone on the way can change. */
function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || (protocol === 'http:' && isLoopbackHost(hostname));
}

export function secureAddress(typed: string): URL {
  const text = typed.trim();
  const url = URL.parse(text.includes('://') ? text : `https://${text}`);
  if (!url || !isSecure(url)) throw problem('insecure_address', {});
  return url;
}

/** With or without the closing `/registry`. A space's name may come before it. */
export function registryAddress(typed: string): string {
  const { origin, pathname } = secureAddress(typed);
  return `${origin}${pathname.replace(/(?:\/registry)?\/*$/, '')}/registry`;
}

/** The client-side konnectors of a registry, which has no filter for them. */
export async function listRegistry(registry: string, language: string): Promise<RegistryEntry[]> {
  const offered: RegistryEntry[] = [];
  let cursor: string | undefined = '0';
  for (let pages = 0; cursor && pages < MAX_PAGES; pages++) {
    const query = new URLSearchParams({
      'filter[type]': 'konnector',
      latestChannelVersion: 'stable',
      limit: `${PAGE_SIZE}`,
      cursor,
    });
    const { data, meta }: z.infer<typeof listing> = await downloadJson(
      `${registry}?${query}`,
      listing,
    );
    for (const {
      latest_version: release,
      maintenance_activated: isInMaintenance = false,
    } of data) {
      const terms = await Promise.try(() =>
        readBundleManifest(JSON.stringify(release?.manifest ?? null), language),
      ).catch(() => undefined);
      if (release && terms) offered.push({ release, terms, isInMaintenance });
    }
    cursor = meta?.next_cursor;
  }
  return offered.sort((a, b) => a.terms.name.localeCompare(b.terms.name));
}

export function latestRelease(registry: string, slug: string): Promise<Release> {
  return downloadJson(`${registry}/${slug}/stable/latest`, release);
}

/** From the registry's own copy, whatever host its record names. */
export async function downloadRelease(
  registry: string,
  { slug, version, url, sha256 }: Release,
): Promise<BundleFiles> {
  const file = new URL(url).pathname.split('/').at(-1);
  const archive = await download(
    `${registry}/${encodeURIComponent(slug)}/${encodeURIComponent(version)}/tarball/${file}`,
  );
  if ((await sha256Of(archive)) !== sha256.toLowerCase()) throw problem('wrong_checksum', {});
  const files = await filesInArchive(archive);
  // Under another's slug, it would get that one's accounts and passwords.
  if (readBundleManifest(files.manifest).slug !== slug)
    throw problem('bad_manifest', { reason: `slug: expected ${slug}` });
  return files;
}

export async function download(address: string): Promise<Blob> {
  const site = new URL(address).host;
  const unreachable = (): never => {
    throw problem('unreachable', { site });
  };
  const response = await fetchSecurely(address, unreachable);
  if (!response.ok) throw problem('http_status', { status: response.status });
  const reader = response.body?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let size = 0; reader; ) {
    const { done, value } = await reader.read().catch(unreachable);
    if (done) break;
    size += value.length;
    chunks.push(value);
    if (size <= MAX_BUNDLE_MEGABYTES * 2 ** 20) continue;
    await reader.cancel();
    throw problem('too_large', { megabytes: MAX_BUNDLE_MEGABYTES });
  }
  return new Blob(chunks);
}

/** Sends no cookies, and follows a redirect only to a secure address. */
async function fetchSecurely(address: string, unreachable: () => never): Promise<Response> {
  const signal = AbortSignal.timeout(DOWNLOAD_TIMEOUT);
  const done = new AbortController();
  const redirects = new RedirectWatcher(done.signal);
  const send = (hop: HttpRequest): Promise<{ kind: 'response'; response: Response } | Redirect> =>
    redirects.watch(hop.url, async (url, target) => {
      const init = { credentials: 'omit', cache: 'no-store', redirect: 'manual', signal } as const;
      const response = await fetch(url, init).catch(unreachable);
      return response.type === 'opaqueredirect'
        ? { kind: 'redirect', target: await target() }
        : { kind: 'response', response };
    });
  try {
    const first = { url: secureAddress(address).href };
    const result = await followRedirects(first, send, (url) => isSecure(new URL(url)));
    if (result.kind === 'left-site') throw problem('left_site', {});
    return result.response;
  } finally {
    done.abort();
  }
}

async function downloadJson<Parsed>(address: string, schema: z.ZodType<Parsed>): Promise<Parsed> {
  const text = await (await download(address)).text();
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    throw problem('not_a_registry', { site: new URL(address).host });
  }
}
