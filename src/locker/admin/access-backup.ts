import * as z from 'zod';
import { type JsonMigration, latestFormat, migrateJson } from '../../core/model/migrations.ts';
import { problem } from '../../core/model/notices.ts';
import type { Engine } from '../store/engine.ts';
import type { InstanceRow, Tables, Tenant } from '../store/schema.ts';
import { readSetting } from '../store/settings.ts';

// The part of a locker's backup that a browser's lacks: its settings, and who may reach it.
// Tokens and the passphrase are hashes.

/** The steps from each format of `locker.json` to the next, oldest first. */
const ACCESS_BACKUP_MIGRATIONS: readonly JsonMigration[] = [
  // The whole log was written in format 1. This part does not say how long that is.
  { to: 2, up: (older) => ({ ...older, legacy_form_up_to: Number.MAX_SAFE_INTEGER }) },
];

export const ACCESS_BACKUP_FORMAT = latestFormat(ACCESS_BACKUP_MIGRATIONS);

const text = z.string();
const json = text.refine((value) => {
  try {
    JSON.parse(value);
    return true;
  } catch {
    return false;
  }
}, 'expected JSON');
const rows = {
  clients: z.object({
    id: text,
    metadata: text,
    registration_hash: text,
    secret_salt: text,
    secret_hash: text,
    created_at: z.int(),
    used_at: z.int().nullable(),
    refreshed_at: z.int().nullable().default(null),
    synchronized_at: z.int().nullable().default(null),
  }),
  tokens: z.object({
    hash: text,
    kind: z.enum(['access', 'refresh', 'share']),
    client: text.nullable(),
    scope: text,
    challenge: z.null(),
    expires_at: z.int().nullable(),
  }),
  webhooks: z.object({
    id: text,
    client: text,
    service: text,
    type: text,
    // A service's listeners are left out, as it is.
    url: z.url({ protocol: /^https?$/ }),
    secret: text,
    cursor: z.int(),
    failures: z.int(),
    next_at: z.int(),
    lease: text,
  }),
  webhook_origins: z.object({ origin: text, may_be_private: z.int() }),
  settings: z.object({ name: text, value: json, expires_at: z.null() }),
  links: z.object({ id: text, link: text }),
  drives: z.object({ id: text, drive: text }),
};
const TABLES = [
  'clients',
  'tokens',
  'webhooks',
  'webhook_origins',
  'settings',
  'links',
  'drives',
] as const;

const accessSchema = z.object({
  format: z.int(),
  host: text,
  is_first: z.int(),
  quota: z.int().nullable(),
  passphrase: text.nullable(),
  terms: json.nullable().default(null),
  legacy_form_up_to: z.int().nonnegative().nullable(),
  clients: z.array(rows.clients),
  tokens: z.array(rows.tokens),
  webhooks: z.array(rows.webhooks),
  webhook_origins: z.array(rows.webhook_origins),
  settings: z.array(rows.settings).default([]),
  links: z.array(rows.links).default([]),
  drives: z.array(rows.drives).default([]),
});
export type AccessBackup = z.infer<typeof accessSchema>;

export function readAccessBackup(found: unknown): AccessBackup {
  return accessSchema.parse(
    migrateJson(found, ACCESS_BACKUP_MIGRATIONS, (version) => problem('newer_backup', { version })),
  );
}

/** Sessions, one-time codes and links, and settings that expire are left out. */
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
  return accessSchema.parse({ format: ACCESS_BACKUP_FORMAT, ...instance, ...tables });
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

/**
 * The settings of an empty instance that outlast a restore over it: the operator's (`hosting`),
 * as its quota does, and those that guard its passphrase, if that stays.
 */
export async function settingsToKeep(
  tenant: Tenant,
  access?: AccessBackup,
): Promise<Map<string, unknown>> {
  const kept = new Map<string, unknown>();
  for (const name of access?.passphrase ? ['hosting'] : ['hosting', 'profile', 'hint', 'vault']) {
    const value = await readSetting(tenant, name);
    if (value !== undefined) kept.set(name, value);
  }
  return kept;
}
