import { type Page, problem } from '../../kit/index.ts';
import { callsTo, type Env, objectOf } from './script.ts';

export interface Folder {
  /** The IMAP name, and the name as the person sees it. */
  id: string;
  name: string;
}

export interface Session {
  token: string;
  login?: string;
  /** Lists come in order of arrival, newest first. */
  newestFirst: boolean;
}

export const signInForm = { login: '#rcmloginuser', password: '#rcmloginpwd' };

function envOf(page: Page): Env {
  const scripts = page.all('script:not([src])').map((script) => script.textContent);
  const ours = scripts.filter((script) => script.includes('rcmail.set_env('));
  const calls = ours.flatMap((script) =>
    callsTo('set_env', script.slice(script.indexOf('rcmail.set_env('))),
  );
  return Object.assign({}, ...calls.map(([values]) => objectOf(values)));
}

export function detect(page: Page): string | undefined {
  const { task, comm_path: path } = envOf(page);
  if (typeof task !== 'string' || typeof path !== 'string') return undefined;
  // The settings page, because the mail page may open a message and so mark it read.
  return new URL('?_task=settings', new URL(path, page.url)).href;
}

export function checkAuthenticated(page: Page): boolean {
  const { task, user_id: user } = envOf(page);
  return user !== undefined && task !== 'login' && task !== 'error';
}

export function readSession(page: Page): Session {
  const { request_token: token, sort_col: column, sort_order: order } = envOf(page);
  if (typeof token !== 'string') throw problem('unreadable', { what: 'request_token' });
  return {
    token,
    login: page.text('.username'),
    newestFirst: order === 'DESC' && column === '',
  };
}

/** From the settings, which unlike the mail page also list folders that are not subscribed. */
export function readFolders(page: Page): Folder[] {
  const { subscriptionrows: rows, delimiter } = envOf(page);
  const folders = page.all('input[name="_subscribed[]"]').flatMap((box) => {
    const id = box.getAttribute('value') ?? '';
    const row = objectOf(rows)[id];
    const [name = id, , isProtected]: unknown[] = Array.isArray(row) ? row : [];
    // A folder that only holds other folders has no list of its own.
    const isVirtual = box.closest('li')?.classList.contains('virtual');
    if (isVirtual || (box.hasAttribute('disabled') && !isProtected)) return [];
    return [{ id, name: `${name}`.replaceAll(`${delimiter}`, '/') }];
  });
  if (folders.length === 0) throw problem('unreadable', { what: 'subscriptionrows' });
  return folders;
}

/** The person's own books. Read-only ones are an employer's directory or collected addresses. */
export function readAddressBooks(page: Page): Folder[] {
  const { address_sources: sources } = envOf(page);
  if (typeof sources !== 'object' || !sources)
    throw problem('unreadable', { what: 'address_sources' });
  return Object.values(sources)
    .map(objectOf)
    .filter(({ readonly }) => !readonly)
    .map(({ id, name }) => ({ id: `${id}`, name: `${name}` }));
}

/** Each sender as "Name <address>", the default one first. */
export function readIdentities(page: Page): { name: string; address: string }[] {
  return page.all('td.mail', page.need('#identities-table')).map((cell) => {
    const [, name = '', address = ''] = /^(.*?)\s*<([^<>]*)>$/s.exec(cell.textContent.trim()) ?? [];
    return { name, address };
  });
}
