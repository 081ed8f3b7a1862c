import { createHmac } from 'node:crypto';
import { ascending } from '../../core/model/arrays.ts';
import { ID } from '../../core/model/ids.ts';
import type { Rule, Verb } from '../access/scope.ts';
import { VERBS } from '../access/scope.ts';
import type { Tenant } from './schema.ts';
import { issueToken } from './tokens.ts';

/** One rule of a link, in Cozy's shape. No verbs means all. */
export interface LinkRule {
  type: string;
  verbs?: (Verb | 'ALL')[];
  values?: string[];
  selector?: string;
  description?: string;
}

/** What is shared with whoever has one of its codes. */
export interface ShareLink {
  id: string;
  revision: number;
  permissions: Record<string, LinkRule>;
  /** By the name that the maker gave each. They are kept as they are, to be shown again. */
  codes: Record<string, string>;
  shortcodes: Record<string, string>;
  /** Salt and hash. */
  password?: string;
  expiresAt?: string;
  createdAt: string;
  /** The client that made it. */
  client: string;
  /** Where it was made in a drive: which, with its root, and by which instance. */
  drive?: { id: string; root: string; creator: number };
}

export function rulesOf({ permissions }: Pick<ShareLink, 'permissions'>): Rule[] {
  return Object.values(permissions).map(({ type, verbs = [], values, selector }) => ({
    name: type,
    verbs: VERBS.filter(
      (verb) => verbs.length === 0 || verbs.includes('ALL') || verbs.includes(verb),
    ),
    values: values?.length ? values : undefined,
    selector,
  }));
}

export function isLinkExpired({ expiresAt }: ShareLink): boolean {
  return expiresAt !== undefined && Date.parse(expiresAt) <= Date.now();
}

/** The cookie of a visitor who has given the password. A new password makes it worthless. */
export function passwordCookie({ id, password = '' }: ShareLink): { name: string; value: string } {
  return { name: `pass${id}`, value: createHmac('sha256', password).update(id).digest('hex') };
}

export async function findLink({ db, id }: Tenant, link: string): Promise<ShareLink | undefined> {
  if (!ID.test(link)) return undefined;
  const row = await db
    .selectFrom('links')
    .select('link')
    .where('instance', '=', id)
    .where('id', '=', link)
    .executeTakeFirst();
  return row && (JSON.parse(row.link) as ShareLink);
}

/** Oldest first. */
export async function listLinks({ db, id }: Tenant): Promise<ShareLink[]> {
  const rows = await db.selectFrom('links').select('link').where('instance', '=', id).execute();
  return rows
    .map(({ link }) => JSON.parse(link) as ShareLink)
    .sort((a, b) => ascending(a.createdAt + a.id, b.createdAt + b.id));
}

/** Inside the instance's lock. Codes that it no longer has stop working. */
export async function storeLink(tenant: Tenant, link: ShareLink): Promise<void> {
  await dropLink(tenant, link);
  await tenant.db
    .insertInto('links')
    .values({ instance: tenant.id, id: link.id, link: JSON.stringify(link) })
    .execute();
  for (const secret of [link.codes, link.shortcodes].flatMap(Object.values))
    await issueToken(tenant, 'share', { scope: link.id, secret });
}

export async function dropLink({ db, id }: Tenant, link: ShareLink): Promise<void> {
  await db.deleteFrom('links').where('instance', '=', id).where('id', '=', link.id).execute();
  await db
    .deleteFrom('tokens')
    .where('instance', '=', id)
    .where('kind', '=', 'share')
    .where('scope', '=', link.id)
    .execute();
}

export async function dropLinks(
  tenant: Tenant,
  matches: (link: ShareLink) => boolean,
): Promise<void> {
  for (const link of (await listLinks(tenant)).filter(matches)) await dropLink(tenant, link);
}
