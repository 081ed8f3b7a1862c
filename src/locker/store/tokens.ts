import { DAY_MS } from '../../core/model/dates.ts';
import { hashSecret, randomSecret } from '../access/secrets.ts';
import { compiledOnce } from './compiled-query.ts';
import type { Db, Tenant, TokenRow } from './schema.ts';

/** In milliseconds. A refresh token lasts until its client is revoked. */
export const LIFETIMES: Record<TokenRow['kind'], number | null> = {
  access: 7 * DAY_MS,
  refresh: null,
  code: 10 * 60_000,
  setup: 7 * DAY_MS,
  share: null,
  entry: 10 * 60_000,
  passcode: 15 * 60_000,
  email: 7 * DAY_MS,
};

/** Until then, its holder is told that it has expired and not that it is unknown. */
const KEPT_AFTER_EXPIRY = 30 * DAY_MS;

type Details = Partial<Pick<TokenRow, 'client' | 'scope' | 'challenge'>> & {
  lifetime?: number | null;
  secret?: string;
};

/** Gives the secret, of which only a hash is kept. */
export async function issueToken(
  { db, id }: Tenant,
  kind: TokenRow['kind'],
  details: Details = {},
): Promise<string> {
  const { client = null, scope = '', challenge = null, lifetime = LIFETIMES[kind] } = details;
  const { secret = randomSecret() } = details;
  const expires_at = lifetime === null ? null : Date.now() + lifetime;
  await db
    .insertInto('tokens')
    .values({ instance: id, hash: hashSecret(secret), kind, client, scope, challenge, expires_at })
    .execute();
  return secret;
}

export function hasExpired({ expires_at }: TokenRow): boolean {
  return expires_at !== null && expires_at <= Date.now();
}

const tokenByHash = compiledOnce((db, id: number, hash: string) =>
  db
    .selectFrom('tokens')
    .leftJoin('clients', (join) =>
      join
        .onRef('clients.instance', '=', 'tokens.instance')
        .onRef('clients.id', '=', 'tokens.client'),
    )
    .selectAll('tokens')
    .select('clients.used_at')
    .where('tokens.instance', '=', id)
    .where('hash', '=', hash),
);

/** With when its client was last seen. A token whose client has gone is not found. */
export async function findToken(
  { db, id }: Tenant,
  kind: TokenRow['kind'],
  secret: string,
): Promise<(TokenRow & { used_at: number | null }) | undefined> {
  const row = await tokenByHash(db, id, hashSecret(secret));
  return row?.kind === kind && (row.client === null || row.used_at !== null) ? row : undefined;
}

export async function isLiveToken(
  tenant: Tenant,
  kind: TokenRow['kind'],
  secret = '',
): Promise<boolean> {
  const token = await findToken(tenant, kind, secret);
  return token !== undefined && !hasExpired(token);
}

export async function liveTokens({ db, id }: Tenant, kind: TokenRow['kind']): Promise<TokenRow[]> {
  const rows = await db
    .selectFrom('tokens')
    .selectAll()
    .where('instance', '=', id)
    .where('kind', '=', kind)
    .execute();
  return rows.filter((row) => !hasExpired(row));
}

/** Of any number of callers with one secret, one gets it. */
export async function redeemToken(
  { db, id }: Tenant,
  kind: TokenRow['kind'],
  secret: string,
): Promise<TokenRow | undefined> {
  const row = await db
    .deleteFrom('tokens')
    .where('instance', '=', id)
    .where('hash', '=', hashSecret(secret))
    .where('kind', '=', kind)
    .returningAll()
    .executeTakeFirst();
  return row && !hasExpired(row) ? row : undefined;
}

export async function dropTokens({ db, id }: Tenant, kinds: TokenRow['kind'][]): Promise<void> {
  await db.deleteFrom('tokens').where('instance', '=', id).where('kind', 'in', kinds).execute();
}

export async function sweepTokens(db: Db): Promise<void> {
  await db
    .deleteFrom('tokens')
    .where('expires_at', '<', Date.now() - KEPT_AFTER_EXPIRY)
    .execute();
}
