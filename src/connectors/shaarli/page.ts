import type { Page } from '../../kit/index.ts';

export const signInForm = {
  login: 'form[name="loginform"] [name="login"]',
  password: 'form[name="loginform"] [name="password"]',
};

export function detect(page: Page): string | undefined {
  const base = page.document.querySelector('input[name="js_base_path"]')?.getAttribute('value');
  // Unlike the list, the export ignores the session's filters, and asks a visitor to sign in.
  return typeof base === 'string' ? new URL(`${base}/admin/export`, page.url).href : undefined;
}

export function checkAuthenticated(page: Page): boolean {
  return page.checkForElement('form[action$="/admin/export"], a[href$="/admin/logout"]');
}

/** Each page has a new token, good for one use. */
export function readToken(page: Page): string {
  return page.need('input[name="token"]').getAttribute('value') ?? '';
}
