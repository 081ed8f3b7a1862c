import browser from 'webextension-polyfill';
import type { BundleManifest } from '../../core/model/bundles.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { problem } from '../../core/model/notices.ts';

/** The cookies of a domain by name, if the manifest lists that domain in just those words. */
export async function cookiesOf(
  { cookieDomains }: BundleManifest,
  domain: string,
): Promise<Map<string, JsonObject>> {
  if (!cookieDomains.includes(domain)) throw problem('host_refused', { host: domain });
  const url = domain.includes('://') ? domain : `https://${domain.replace(/^\./, '')}`;
  const cookies = await browser.cookies.getAll({ url });
  return new Map(
    cookies.map(({ name, value, domain, path, secure, httpOnly }) => [
      name,
      { name, value, domain, path, secure, httpOnly },
    ]),
  );
}
