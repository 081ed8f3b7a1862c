// What a link may be made of, for an instance's own links and a drive's alike.

import { randomInt } from 'node:crypto';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { DOCTYPE } from '../../../core/model/data-maps.ts';
import { hashPassword } from '../../access/passphrase.ts';
import { type Rule, VERBS } from '../../access/scope.ts';
import { randomSecret } from '../../access/secrets.ts';
import { readNode } from '../../cozy-documents/file-nodes.ts';
import { readDoc } from '../../cozy-documents/lookups.ts';
import { ApiError } from '../../errors/api-error.ts';
import { instanceOrigin } from '../../store/instance-origin.ts';
import type { InstanceRow, Tenant } from '../../store/schema.ts';
import { listLinks, rulesOf, type ShareLink } from '../../store/share-links.ts';
import { findToken } from '../../store/tokens.ts';
import { HIDDEN_DOCTYPES } from '../data/couch.ts';
import type { FileScope } from '../request/file-scope.ts';
import type { Resource } from '../request/json-api.ts';

export const PERMISSIONS = 'io.cozy.permissions';
export const PUBLIC_PAGE = '/public';
const MAX_LINKS = 2000;
const MAX_RULES = 50;
const HOUR = 3_600_000;
const UNITS: Record<string, number> = {
  s: 1000,
  m: 60_000,
  h: HOUR,
  D: 24 * HOUR,
  W: 168 * HOUR,
  M: 720 * HOUR,
  Y: 8760 * HOUR,
};
const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

const text = z.string().max(600);
const ruleSchema = z.object({
  type: z.string().regex(DOCTYPE),
  verbs: z.array(z.enum([...VERBS, 'ALL'])).optional(),
  values: z.array(text).max(1000).optional(),
  selector: text.optional().transform((given) => given || undefined),
  description: text.optional(),
});

export const linkSchema = z.object({
  data: z.object({
    attributes: z.object({
      // In a change, an empty rule takes away the one of that name.
      permissions: z.record(text, z.union([z.strictObject({}), ruleSchema])).nullish(),
      password: z.string().max(1000).optional(),
      expires_at: z.union([z.literal(''), z.iso.datetime({ offset: true })]).nullish(),
      codes: z.record(text, z.string()).optional(),
    }),
  }),
});
export type LinkAttributes = z.infer<typeof linkSchema>['data']['attributes'];

export const linkQuery = z.object({
  codes: z.string().max(2000).default(''),
  ttl: z
    .string()
    .regex(/^(?:\d{1,4}[smhDWMY]){0,7}$/, 'expected a time such as 1D or 2h30m')
    .default(''),
  tiny: z.stringbool().default(false),
});

/** The rules that it has once these are laid over it. */
export function withRules(
  existing: ShareLink['permissions'],
  given: LinkAttributes['permissions'],
): ShareLink['permissions'] {
  const rules = Object.entries({ ...existing, ...given }).filter(([, rule]) => 'type' in rule);
  if (rules.length === 0 || rules.length > MAX_RULES)
    throw new ApiError(400, `A link has 1 to ${MAX_RULES} permissions, each with a type.`);
  return Object.fromEntries(rules) as ShareLink['permissions'];
}

/** An empty password or date takes it away, and one that is left out stays. */
export async function parsePasswordAndExpiry({
  password,
  expires_at,
}: LinkAttributes): Promise<Partial<ShareLink>> {
  return {
    ...(password !== undefined && {
      password: password ? await hashPassword(password) : undefined,
    }),
    ...(typeof expires_at === 'string' && {
      expiresAt: expires_at ? new Date(expires_at).toISOString() : undefined,
    }),
  };
}

export async function generateCodes(
  tenant: Tenant,
  names: string[],
  isTiny = false,
): Promise<Pick<ShareLink, 'codes' | 'shortcodes'>> {
  if (names.length > MAX_RULES) throw new ApiError(400, `A link has ${MAX_RULES} codes at most.`);
  const [letters, length] = isTiny ? [LETTERS.slice(-10), 6] : [LETTERS, 12];
  const short = new Map<string, string>();
  for (const name of names) {
    let code: string;
    do code = Array.from({ length }, () => letters[randomInt(letters.length)]).join('');
    while ([...short.values()].includes(code) || (await findToken(tenant, 'share', code)));
    short.set(name, code);
  }
  return {
    codes: Object.fromEntries(names.map((name) => [name, randomSecret()])),
    shortcodes: Object.fromEntries(short),
  };
}

/** Inside the instance's lock. */
export async function newLink(
  tenant: Tenant,
  { codes, ttl, tiny }: z.infer<typeof linkQuery>,
  parts: Pick<ShareLink, 'permissions' | 'client'> & Partial<ShareLink>,
): Promise<ShareLink> {
  const lifetime = [...ttl.matchAll(/(\d+)(\w)/g)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * (UNITS[unit as string] as number),
    0,
  );
  if (lifetime > 1000 * (UNITS.Y as number)) throw new ApiError(400, 'ttl: that is too far off.');
  if (tiny && !(ttl && lifetime <= HOUR))
    throw new ApiError(400, 'A tiny code needs a ttl of an hour or less.');
  if ((await listLinks(tenant)).length >= MAX_LINKS)
    throw new ApiError(409, `An instance has ${MAX_LINKS} links at most.`);
  const names = [...new Set((codes || 'code').split(',').filter(Boolean))];
  return {
    id: randomSecret(16),
    revision: 1,
    createdAt: new Date().toISOString(),
    ...(await generateCodes(tenant, names, tiny)),
    ...parts,
    ...(ttl && { expiresAt: new Date(Date.now() + lifetime).toISOString() }),
  };
}

/** A code of six digits must not be given a longer life than it was made with. */
export function assertStillTiny(before: ShareLink, after: ShareLink): void {
  const isTiny = Object.values(after.shortcodes).some((code) => code.length === 6);
  if (isTiny && before.expiresAt !== after.expiresAt)
    throw new ApiError(400, 'A tiny code keeps its expiry.');
}

async function isRuleWithin(
  fileScope: FileScope,
  { name, verbs, values, selector }: Rule,
): Promise<boolean> {
  const { grant, tenant } = fileScope.options;
  if (HIDDEN_DOCTYPES.test(name)) return false;
  for (const verb of verbs.filter((each) => !grant.coversDoctype(each, name))) {
    if (!values) return false;
    const own = grant.rulesForDoctype(verb, name).filter((rule) => rule.selector === selector);
    for (const id of values.filter((value) => !own.some((rule) => rule.values?.includes(value)))) {
      if (selector) return false;
      const node = name === FILES && (await readNode(tenant, id));
      const doc = !node && (await readDoc(tenant, name, id));
      if (
        !(node
          ? fileScope.allows(verb, await fileScope.locate(node))
          : doc && grant.allowsDocument(verb, name, doc))
      )
        return false;
    }
  }
  return true;
}

/** Whether all that a link allows, the caller may do itself. */
export async function isWithin(
  fileScope: FileScope,
  link: Pick<ShareLink, 'permissions'>,
): Promise<boolean> {
  for (const rule of rulesOf(link)) if (!(await isRuleWithin(fileScope, rule))) return false;
  return true;
}

export async function linkResource(
  { db }: Tenant,
  instance: InstanceRow,
  link: ShareLink,
  { hasCodes = true } = {},
): Promise<Resource> {
  const {
    id,
    revision,
    permissions,
    codes,
    shortcodes,
    password,
    expiresAt,
    createdAt,
    client,
    drive,
  } = link;
  const [code] = Object.values(shortcodes);
  const attributes = {
    type: 'share',
    source_id: drive ? `io.cozy.sharings/${drive.id}` : `io.cozy.oauth.clients/${client}`,
    permissions,
    expires_at: expiresAt,
    password: password ? true : undefined,
    cozyMetadata: { doctypeVersion: '1', metadataVersion: 1, createdAt },
    ...(hasCodes && {
      codes,
      shortcodes,
      url: code && `${await instanceOrigin(db, instance)}${PUBLIC_PAGE}?sharecode=${code}`,
    }),
  };
  return {
    type: PERMISSIONS,
    id,
    meta: { rev: `${revision}-${id}` },
    attributes,
    links: { self: `/permissions/${id}` },
  };
}
