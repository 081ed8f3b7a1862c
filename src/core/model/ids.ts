import { shortDigest } from './digest.ts';
import type { PrimaryType } from './service-types.ts';

export const ID = /^[0-9a-f]{32}$/;
export const SHA256 = /^[0-9a-f]{64}$/;

const FILE_PREFIX = 'io.cozy.files:';

/**
 * The URI of one account on one site, used as the `source` of its entries. It holds a digest
 * and not the name, so that an entry's header says nothing personal.
 */
export function accountSource(
  connector: string,
  site: string,
  identifier: string,
  removals = 0,
): string {
  // What was erased never comes back, so an account that is added again is another source.
  const parts = [connector, site, identifier, ...(removals > 0 ? [removals] : [])];
  return `connector://${connector}/${shortDigest(JSON.stringify(parts))}`;
}

/** The `source` of every imported record. */
export const IMPORT_SOURCE = 'import://files';

/** The `source` of what programs write through the locker's Cozy routes. */
export const COZY_SOURCE = 'cozy://apps';

/** The host that names a site, with or without `www.` and over http or https alike. */
export function siteOf(url: string): string {
  return new URL(url).host.replace(/^www\./, '');
}

/** Derived from the site's own key, so that two browsers give one record the same id. */
export function recordId(source: string, type: PrimaryType, key: string): string {
  return shortDigest(JSON.stringify([source, type, key]));
}

export function fileReference(id: string): string {
  return FILE_PREFIX + id;
}

export function referencedFileId(reference: unknown): string | undefined {
  return typeof reference === 'string' && reference.startsWith(FILE_PREFIX)
    ? reference.slice(FILE_PREFIX.length)
    : undefined;
}
