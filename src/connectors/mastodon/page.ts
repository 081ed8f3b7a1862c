import { type Fields, fieldsOf, type Page, problem, textOf } from '../../kit/index.ts';

export interface Session {
  token: string;
  /** The part of a handle after the name, which need not be the site's host. */
  domain: string;
  account: Fields;
}

export const signInForm = { login: '#user_email', password: '#user_password' };

function stateOf(page: Page): Fields {
  try {
    return fieldsOf(JSON.parse(page.document.getElementById('initial-state')?.textContent ?? ''));
  } catch {
    return {};
  }
}

export function detect(page: Page): string | undefined {
  const meta = fieldsOf(stateOf(page).meta);
  const isApp = 'access_token' in meta || 'streaming_api_base_url' in meta;
  const isSignIn =
    page.checkForElement('.logo-resources') && page.checkForElement('form[action="/auth/sign_in"]');
  if (!isApp && !isSignIn && !page.checkForElement('#mastodon[data-props]')) return undefined;
  // Other pages of the app, such as the notifications, mark what they show as read.
  return new URL(new URL(page.url).pathname === '/home' ? '/home' : '/', page.url).href;
}

export function checkAuthenticated(page: Page): boolean {
  const { access_token: token, me } = fieldsOf(stateOf(page).meta);
  return Boolean(textOf(token) && textOf(me));
}

/** Avatars are stored with the other media, and the layout names that host for prefetching. */
export function fileHosts(page: Page): string[] {
  const accounts = Object.values(fieldsOf(stateOf(page).accounts));
  return [
    ...accounts.map((account) => textOf(fieldsOf(account).avatar)),
    ...page.all('link[rel="dns-prefetch"]').map((link) => link.getAttribute('href')),
  ].flatMap((url) => URL.parse(url ?? '', page.url)?.host ?? []);
}

export function readSession(page: Page): Session {
  const { meta, accounts } = stateOf(page);
  const { access_token: token, me, domain } = fieldsOf(meta);
  if (typeof token !== 'string') throw problem('unreadable', { what: 'initial-state' });
  return {
    token,
    domain: textOf(domain) ?? new URL(page.url).host,
    account: { ...fieldsOf(fieldsOf(accounts)[`${me}`]), id: me },
  };
}
