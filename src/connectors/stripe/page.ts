import {
  type Fields,
  fieldsOf,
  type Page,
  problem,
  textOf,
  textOfMarkup,
} from '../../kit/index.ts';

export interface Portal {
  id: string;
  key: string;
  apiVersion?: string;
  merchantId?: string;
  merchantName?: string;
  title?: string;
}

/** The JSON is escaped as HTML, although it stands in a script. */
function jsonIn(page: Page, id: string): Fields {
  const text = page.document.getElementById(id)?.textContent ?? '';
  try {
    return fieldsOf(JSON.parse(/^\s*\{\s*&/.test(text) ? textOfMarkup(text) : text));
  } catch {
    return {};
  }
}

function portalOf(page: Page): Portal | undefined {
  const data = { ...jsonIn(page, 'tiny_preloaded_json'), ...jsonIn(page, 'preloaded_json') };
  // The fields are undocumented, so Stripe's prefixes stand in if they are renamed.
  const prefixed = (pattern: RegExp): string | undefined => pattern.exec(JSON.stringify(data))?.[1];
  const id = textOf(data.portal_session_id) ?? prefixed(/"(bps_\w+)"/);
  const key = textOf(data.session_api_key) ?? prefixed(/"(ek_[^"]+)"/);
  if (!id || !key || data.portal_session_expired === true) return undefined;
  return {
    id,
    key,
    apiVersion: textOf(data.current_version),
    merchantId: textOf(fieldsOf(data.merchant).id) ?? prefixed(/"(acct_\w+)"/),
    merchantName: textOf(fieldsOf(data.portal_branding).business_name),
    title: page.text('title'),
  };
}

export function detect(page: Page): string | undefined {
  const { host, pathname } = new URL(page.url);
  const isPortal =
    checkAuthenticated(page) ||
    'portal_session_expired' in jsonIn(page, 'preloaded_json') ||
    (host === 'billing.stripe.com' && pathname.startsWith('/p/'));
  // Not a page beneath the portal's own, such as the one that cancels a subscription.
  return isPortal ? page.url.replace(/(\/p\/session\/[^/?#]+)\/[^?#]*/, '$1') : undefined;
}

/** A portal whose data is gone from the page may still show its invoices. */
export function recognises(page: Page): boolean {
  return checkAuthenticated(page) || jsonIn(page, 'preloaded_json').portal_session_expired === true;
}

export function checkAuthenticated(page: Page): boolean {
  return portalOf(page) !== undefined;
}

/** An outage shows no portal either, and is not the person's to mend. */
export function hasExpired(page: Page): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  return !checkAuthenticated(page) && (navigation?.responseStatus ?? 0) < 500;
}

export function readPortal(page: Page): Portal {
  const portal = portalOf(page);
  if (!portal) throw problem('unreadable', { what: 'preloaded_json' });
  return portal;
}
