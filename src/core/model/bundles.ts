// A bundle is a built client-side konnector from Cozy's community, which the person has installed.

import type { ListedType } from './service-types.ts';

/** What a bundle's manifest says, and so what the person agrees to. */
export interface BundleManifest {
  slug: string;
  name: string;
  version: string;
  publisher: string;
  description?: string;
  /** Its `vendor_link`, if that is a web address. */
  home?: string;
  /** Host names, or `*.example.com` for a domain and all beneath it. */
  hosts: string[];
  /** Every doctype that it declares, and those of them that it may write. */
  doctypes: string[];
  writes: ListedType[];
  cookieDomains: string[];
}

/** The two files of a bundle that Garner uses. */
export interface BundleFiles {
  manifest: string;
  code: string;
}

export interface BundleVersion {
  terms: BundleManifest;
  manifest: string;
  code: Blob;
  sha256: string;
  /** The registry that it came from, where its updates are looked for. */
  registry?: string;
}

export interface InstalledBundle {
  /** Its name as a connector: its slug, unless Garner has that one itself. */
  id: string;
  current: BundleVersion;
  /** The version before, to go back to. */
  previous?: BundleVersion;
  /** Whether its new accounts keep the password that it asks to. */
  keepsPasswords: boolean;
}

/** `switched-off` is until the person turns on the browser's "Allow user scripts". */
export type BundleSupport = 'ready' | 'switched-off' | 'unsupported';

/** What a version may do that another may not. An update with any of this is asked about again. */
export function addedPermissions(terms: BundleManifest, agreed: BundleManifest): string[] {
  const all = ({ publisher, hosts, doctypes, writes, cookieDomains }: BundleManifest): string[] => [
    `publisher ${publisher}`,
    ...hosts,
    ...doctypes,
    ...writes,
    ...cookieDomains,
  ];
  return all(terms).filter((wanted) => !all(agreed).includes(wanted));
}
