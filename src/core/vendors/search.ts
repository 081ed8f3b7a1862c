import { fold } from '../model/text.ts';
import type { Vendor } from './directory.ts';

/**
 * The vendors that have every word of a query in their name, a domain, or one of their `labels`,
 * which are their country and category in the person's language. Those so named come first.
 */
export function searchVendors(
  vendors: readonly Vendor[],
  query: string,
  labels: (vendor: Vendor) => string[],
): Vendor[] {
  // Of an address that was pasted, the host is what counts.
  const words = fold(query)
    .split(/\s+/)
    .map((word) => word.replace(/^https?:\/\/([^/?#]*).*/, '$1'))
    .filter(Boolean);
  const isFound = (vendor: Vendor): boolean => {
    const { name, domains, countries } = vendor;
    const text = fold([name, ...domains, ...countries, ...labels(vendor)].join('\n'));
    return words.every(
      (word) => text.includes(word) || domains.some((domain) => word.endsWith(`.${domain}`)),
    );
  };
  const rank = ({ name }: Vendor): number => (fold(name).startsWith(words[0] ?? '') ? 0 : 1);
  return vendors.filter(isFound).sort((a, b) => rank(a) - rank(b));
}
