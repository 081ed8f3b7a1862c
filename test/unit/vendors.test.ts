import { expect, test } from 'vitest';
import * as z from 'zod';
import messages from '../../public/_locales/en/messages.json' with { type: 'json' };
import { isPublicName } from '../../src/core/model/hosts.ts';
import { billingAddressOf, VENDORS } from '../../src/core/vendors/directory.ts';
import { searchVendors } from '../../src/core/vendors/search.ts';

const regions = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
const entry = z.strictObject({
  name: z.string().min(1),
  domains: z.array(z.string().refine(isPublicName)).min(1),
  url: z.url({ protocol: /^https$/ }).regex(/^[^{}*]+$/),
  opens: z.enum(['bills', 'orders', 'account', 'home']),
  ownHostUrl: z.string().startsWith('https://*.').optional(),
  countries: z.array(z.string().refine((code) => regions.of(code))),
  category: z.string().refine((name) => `vendor_category_${name}` in messages),
});

test('every vendor is well formed, and its addresses are on its own domains', () => {
  for (const vendor of VENDORS) {
    expect(entry.safeParse(vendor).error, vendor.name).toBeUndefined();
    for (const url of [vendor.url, vendor.ownHostUrl?.replace('*', 'a') ?? vendor.url]) {
      const host = `.${new URL(url).host}`;
      expect(
        vendor.domains.filter((domain) => host.endsWith(`.${domain}`)),
        url,
      ).toHaveLength(1);
    }
  }
});

test('no name or domain is listed twice', () => {
  for (const all of [VENDORS.map(({ name }) => name), VENDORS.flatMap(({ domains }) => domains)])
    expect(all.filter((each, index) => all.indexOf(each) !== index)).toEqual([]);
});

test.for([
  ['https://www.netflix.com/browse', 'https://www.netflix.com/BillingActivity'],
  ['https://hetzner.com./', 'https://accounts.hetzner.com/invoice'],
  ['https://eu.console.aws.amazon.com/', 'https://console.aws.amazon.com/billing/home'],
  ['https://acme.slack.com/home', 'https://acme.slack.com/admin/billing/history'],
  ['https://www.slack.com/', undefined],
  ['https://slack.com/', undefined],
  ['https://particulier.edf.fr/', undefined],
  ['https://cloud.airbyte.com/', undefined],
  ['https://notnetflix.com/', undefined],
  ['https://netflix.com.shop.example/', undefined],
  ['no address', undefined],
])('the billing address for %s is %s', ([address, expected]) => {
  expect(billingAddressOf(address)).toBe(expected);
});

test.for([
  ['bureau VALLEE', ['Bureau Vallée']],
  ['nétflix', ['Netflix']],
  ['ugp.co', ['United Gas & Power']],
  ['https://mybell.bell.ca/MyBills?x=1', ['Bell Canada']],
  ['water  france', ['Veolia Eau']],
  ['ireland', ['GoMo']],
  ['(.*', []],
])('a search for "%s" finds %j', ([query, names]) => {
  const labels = ({ category, countries }) => [
    category,
    ...countries.map((code) => regions.of(code)),
  ];
  expect(searchVendors(VENDORS, query, labels).map(({ name }) => name)).toEqual(names);
});
