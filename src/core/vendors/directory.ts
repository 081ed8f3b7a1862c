// Where well-known vendors list their bills. The addresses come from public source code, and none
// was opened on a live site, so any of them may have moved.

import entries from './vendors.json' with { type: 'json' };

export type VendorCategory =
  | 'advertising'
  | 'cloud'
  | 'energy'
  | 'food'
  | 'home'
  | 'hosting'
  | 'marketplace'
  | 'media'
  | 'payments'
  | 'shipping'
  | 'shop'
  | 'software'
  | 'telecoms'
  | 'travel'
  | 'water';

export interface Vendor {
  name: string;
  /** Each with its subdomains. */
  domains: string[];
  url: string;
  /** What is at `url`. Orders may have no invoices, and the last two only lead on to the bills. */
  opens: 'bills' | 'orders' | 'account' | 'home';
  /** Where the bills are if each customer has a host of their own, which `*` stands for. */
  ownHostUrl?: string;
  /** ISO codes. Empty for a service that is the same everywhere. */
  countries: string[];
  category: VendorCategory;
}

export const VENDORS = entries as readonly Vendor[];

/**
 * Where the vendor that an address belongs to lists its bills, if the directory knows. That may be
 * on another of the vendor's hosts.
 */
export function billingAddressOf(address: string): string | undefined {
  const host = URL.parse(address)?.hostname.replace(/\.$/, '') ?? '';
  const vendor = vendorAt(host);
  if (vendor?.opens === 'bills' || vendor?.opens === 'orders') return vendor.url;
  const [label = ''] = host.split('.');
  const own = vendor?.ownHostUrl?.replace('*', label);
  return own && label !== 'www' && new URL(own).hostname === host ? own : undefined;
}

/** The longest domain wins, since one vendor's may lie within another's. */
function vendorAt(host: string): Vendor | undefined {
  const labels = host.split('.');
  for (let start = 0; start < labels.length; start++) {
    const domain = labels.slice(start).join('.');
    const vendor = VENDORS.find(({ domains }) => domains.includes(domain));
    if (vendor) return vendor;
  }
  return undefined;
}
