import * as z from 'zod';
import { problem } from '../../model/notices.ts';
import type { Engine } from '../store/engine.ts';
import { type InstanceRow, LOCKER_FORMAT, type Tables, type Tenant } from '../store/schema.ts';

// The part of a locker's backup that a browser's lacks: who may reach it. Secrets are hashes.

const text = z.string();
const rows = {
  clients: z.object({
    id: text,
    metadata: text,
    registration_hash: text,
    secret_salt: text,
    secret_hash: text,
    created_at: z.int(),
    used_at: z.int().nullable(),
  }),
  tokens: z.object({
    hash: text,
    kind: z.enum(['access', 'refresh']),
    client: text,
    scope: text,
    challenge: z.null(),
    expires_at: z.int().nullable(),
  }),
  webhooks: z.object({
    id: text,
    client: text,
    service: text,
    type: text,
    url: z.url(),
    secret: text,
    cursor: z.int(),
    failures: z.int(),
    next_at: z.int(),
    lease: text,
  }),
  webhook_origins: z.object({ origin: text, may_be_private: z.int() }),
};
const TABLES = ['clients', 'tokens', 'webhooks', 'webhook_origins'] as const;

const accessSchema = z.object({
  format: z.int(),
  host: text,
  is_first: z.int(),
  quota: z.int().nullable(),
  passphrase: text.nullable(),
  clients: z.array(rows.clients),
  tokens: z.array(rows.tokens),
  webhooks: z.array(rows.webhooks),
  webhook_origins: z.array(rows.webhook_origins),
});
export type AccessBackup = z.infer<typeof accessSchema>;

export function readAccessBackup(found: unknown): AccessBackup {
  const version = z.object({ format: z.int() }).parse(found).format;
  if (version > LOCKER_FORMAT) throw problem('newer_backup', { version });
  return accessSchema.parse(found);
}

/** Sign-ins, codes and set-up links are left out. */
export async function backUpAccess(
  { db, id }: Tenant,
  instance: InstanceRow,
): Promise<AccessBackup> {
  const tables: Record<string, object[]> = {};
  for (const table of TABLES) {
    const all: object[] = await db
      .selectFrom(table)
      .selectAll()
      .where('instance', '=', id)
      .execute();
    tables[table] = all.filter((row) => rows[table].safeParse(row).success);
  }
  return accessSchema.parse({ format: LOCKER_FORMAT, ...instance, ...tables });
}

export async function restoreAccess(
  engine: Engine,
  { db, id }: Tenant,
  access: AccessBackup,
): Promise<void> {
  for (const table of TABLES) {
    const own = access[table].map((row) => ({ instance: id, ...row }));
    await engine.insert(db, table, own as Tables[typeof table][]);
  }
}
