import { type ColumnDefinitionBuilder, type Kysely, sql } from 'kysely';

/** The version of the locker's tables and files. Raising it takes a migration and a test of it. */
export const LOCKER_FORMAT = 1;

// Times are milliseconds since 1970, and flags are 0 or 1. JSON is opaque text, since
// PostgreSQL's own JSON type would reorder what was hashed.

export interface InstanceRow {
  id: number;
  host: string;
  /** The first instance also answers on loopback. */
  is_first: number;
  is_blocked: number;
  moved_to: string | null;
  /** Bytes of log and files. */
  quota: number | null;
  used: number;
  head_seq: number;
  head_chain: string;
  /** JSON: a `Summary`. */
  summary: string;
  /** The position up to which payments have been linked. */
  linked_up_to: number;
  /** The position up to which `documents` follows the log. Below 0 until it is first needed. */
  projected: number;
  /** JSON: a `StoredPassphrase`. */
  passphrase: string | null;
  /** JSON: the `Terms`. Here, since every request looks at them. */
  terms: string | null;
}

/** Consecutive lines of the log, from position `first` to `last`, all of one type and service. */
export interface SegmentRow {
  instance: number;
  first: number;
  last: number;
  type: string;
  /** The slug under `/Me/`. Null for a collection's entries. */
  service: string | null;
  /** JSON Lines. */
  lines: string;
}

/** Copies of a record's fields, as numbers, so that both engines order and compare them alike. */
export interface IndexColumns {
  changed: number;
  date: number | null;
  amount: number | null;
  label1: number | null;
  label2: number | null;
}

export interface RecordRow extends IndexColumns {
  instance: number;
  id: string;
  /** Its type, unless it is deleted. */
  list: string | null;
  face: string;
  rest: string;
}

export interface FileRow {
  instance: number;
  /** Names the bytes in the byte store. Each upload has its own, so none disturbs another. */
  handle: string;
  sha256: string;
  /** In base 64, as Cozy has it. */
  md5: string;
  size: number;
  /** `code` is a service's, which is no record's and does not count against the quota. */
  state: 'arriving' | 'held' | 'code' | 'gone';
  stored_at: number;
}

export interface ClientRow {
  instance: number;
  id: string;
  /** JSON: what it registered. */
  metadata: string;
  registration_hash: string;
  secret_salt: string;
  secret_hash: string;
  created_at: number;
  /** Null until the owner has approved it. */
  used_at: number | null;
  refreshed_at: number | null;
  synchronized_at: number | null;
}

export interface SessionRow {
  instance: number;
  /** What apps know it by. */
  id: string;
  /** Of the cookie. */
  hash: string;
  user_agent: string;
  created_at: number;
  seen_at: number;
}

export interface TokenRow {
  instance: number;
  hash: string;
  kind: 'access' | 'refresh' | 'code' | 'setup' | 'share' | 'entry' | 'passcode' | 'email';
  client: string | null;
  /** Or a share code's link, an entry's client, a passcode's purpose, or the address to confirm. */
  scope: string;
  /** A code's PKCE challenge, or the hash of a passcode's digits. */
  challenge: string | null;
  expires_at: number | null;
}

export interface WebhookRow {
  instance: number;
  id: string;
  client: string;
  service: string;
  type: string;
  url: string;
  secret: string;
  /** The last position that it has been told of. */
  cursor: number;
  failures: number;
  /** No process may deliver before this: one is doing so, or the last try failed. */
  next_at: number;
  /** Names the turn of the process that is delivering. */
  lease: string;
}

/** A Cozy document as the log has left it. */
export interface DocumentRow {
  instance: number;
  doctype: string;
  id: string;
  /** Its place in the doctype's changes. */
  seq: number;
  deleted: number;
  record: string | null;
  /** JSON: the rest of a `Doc`. */
  state: string;
}

export interface LinkRow {
  instance: number;
  id: string;
  /** JSON: the rest of a `Link`. */
  link: string;
}

export interface DriveRow {
  /** The owner, who holds the files. */
  instance: number;
  id: string;
  /** JSON: the rest of a `Drive`. */
  drive: string;
}

/** Which locker process is seeing to something, and until when that holds unless it says so again. */
export interface Lease {
  holder: string | null;
  held_until: number;
}

export interface ServiceRow extends Lease {
  instance: number;
  id: string;
  /** Names its folder, so that one that is installed again under its id starts afresh. */
  key: string;
  /** The handle of its code, unless it comes with Garner. */
  code: string | null;
  /** Goes up with each change that a running process would not know of. */
  revision: number;
  /** JSON: the rest of a `Service`. */
  service: string;
  /** Its latest output. */
  log: string;
}

export interface CredentialsRow {
  instance: number;
  id: string;
  rev: string;
  /** JSON: the fields of an `io.cozy.accounts` that are no secret. */
  fields: string;
  /** The others, encrypted. */
  sealed: string | null;
}

export interface TriggerRow {
  instance: number;
  id: string;
  service: string | null;
  next_at: number | null;
  /** JSON: the rest of a `Trigger`. */
  trigger: string;
}

export interface JobRow extends Lease {
  instance: number;
  id: string;
  service: string | null;
  trigger: string | null;
  state: 'queued' | 'running' | 'done' | 'errored';
  /** Its place among its instance's jobs, whatever the clock does. */
  number: number;
  /** JSON: the rest of a `Job`. */
  job: string;
  log: string;
}

export interface Tables {
  meta: { name: string; value: string };
  instances: InstanceRow;
  log: SegmentRow;
  records: RecordRow;
  /** The number for each key that a record is found by, apart from its id. */
  record_keys: { instance: number; key: number; record: string };
  /** Every record that a member has been merged into, so that an erasure finds all its traces. */
  merges: { instance: number; member: string; record: string };
  files: FileRow;
  /** The members that name some bytes, in any of their revisions. */
  file_uses: { instance: number; sha256: string; member: string };
  /** The bytes themselves, where the database holds them. */
  chunks: { handle: string; number: number; bytes: Buffer };
  accounts: { instance: number; source: string; account: string };
  documents: DocumentRow;
  /** Each document's place in each index of its doctype. */
  document_keys: { instance: number; index: string; key: string; id: string };
  links: LinkRow;
  drives: DriveRow;
  /** The drives of other instances that one has been invited to. */
  memberships: { instance: number; drive: string };
  /** JSON under a name, outside the log. One that expires is left out of backups. */
  settings: { instance: number; name: string; value: string; expires_at: number | null };
  services: ServiceRow;
  credentials: CredentialsRow;
  triggers: TriggerRow;
  jobs: JobRow;
  clients: ClientRow;
  tokens: TokenRow;
  sessions: SessionRow;
  attempts: { instance: number; name: string; count: number; reset_at: number };
  webhooks: WebhookRow;
  webhook_origins: { instance: number; origin: string; may_be_private: number };
}

export type Db = Kysely<Tables>;

/** One instance's part of a database, or of a transaction in it. */
export interface Tenant {
  db: Db;
  id: number;
}

type Kind = 'int' | 'real' | 'text' | 'bytes';
type Layout<Row> = { columns: Record<keyof Row, Kind | `${Kind}?`>; key: (keyof Row)[] };

const instance = 'int';

// biome-ignore format: one table a paragraph
const LAYOUTS: { [Name in Exclude<keyof Tables, 'meta'>]: Layout<Tables[Name]> } = {
  instances: { key: ['id'], columns: {
    id: 'int', host: 'text', is_first: 'int', is_blocked: 'int', moved_to: 'text?', quota: 'int?',
    used: 'int', head_seq: 'int', head_chain: 'text', summary: 'text', linked_up_to: 'int',
    projected: 'int', passphrase: 'text?', terms: 'text?' } },
  log: { key: ['instance', 'last'], columns: {
    instance, first: 'int', last: 'int', type: 'text', service: 'text?', lines: 'text' } },
  records: { key: ['instance', 'id'], columns: {
    instance, id: 'text', list: 'text?', changed: 'int', date: 'int?', amount: 'real?',
    label1: 'int?', label2: 'int?', face: 'text', rest: 'text' } },
  record_keys: { key: ['instance', 'key', 'record'], columns: { instance, key: 'int', record: 'text' } },
  merges: { key: ['instance', 'member', 'record'], columns: { instance, member: 'text', record: 'text' } },
  files: { key: ['handle'], columns: {
    instance, handle: 'text', sha256: 'text', md5: 'text', size: 'int', state: 'text',
    stored_at: 'int' } },
  file_uses: { key: ['instance', 'sha256', 'member'], columns: { instance, sha256: 'text', member: 'text' } },
  chunks: { key: ['handle', 'number'], columns: { handle: 'text', number: 'int', bytes: 'bytes' } },
  accounts: { key: ['instance', 'source'], columns: { instance, source: 'text', account: 'text' } },
  documents: { key: ['instance', 'doctype', 'id'], columns: {
    instance, doctype: 'text', id: 'text', seq: 'int', deleted: 'int', record: 'text?', state: 'text' } },
  document_keys: { key: ['instance', 'index', 'key', 'id'], columns: {
    instance, index: 'text', key: 'text', id: 'text' } },
  links: { key: ['instance', 'id'], columns: { instance, id: 'text', link: 'text' } },
  drives: { key: ['instance', 'id'], columns: { instance, id: 'text', drive: 'text' } },
  memberships: { key: ['instance', 'drive'], columns: { instance, drive: 'text' } },
  settings: { key: ['instance', 'name'], columns: { instance, name: 'text', value: 'text', expires_at: 'int?' } },
  services: { key: ['instance', 'id'], columns: {
    instance, id: 'text', key: 'text', code: 'text?', revision: 'int', service: 'text', log: 'text',
    holder: 'text?', held_until: 'int' } },
  credentials: { key: ['instance', 'id'], columns: {
    instance, id: 'text', rev: 'text', fields: 'text', sealed: 'text?' } },
  triggers: { key: ['instance', 'id'], columns: {
    instance, id: 'text', service: 'text?', next_at: 'int?', trigger: 'text' } },
  jobs: { key: ['instance', 'id'], columns: {
    instance, id: 'text', service: 'text?', trigger: 'text?', state: 'text', number: 'int',
    holder: 'text?', held_until: 'int', job: 'text', log: 'text' } },
  clients: { key: ['instance', 'id'], columns: {
    instance, id: 'text', metadata: 'text', registration_hash: 'text', secret_salt: 'text',
    secret_hash: 'text', created_at: 'int', used_at: 'int?', refreshed_at: 'int?',
    synchronized_at: 'int?' } },
  sessions: { key: ['instance', 'hash'], columns: {
    instance, id: 'text', hash: 'text', user_agent: 'text', created_at: 'int', seen_at: 'int' } },
  tokens: { key: ['instance', 'hash'], columns: {
    instance, hash: 'text', kind: 'text', client: 'text?', scope: 'text', challenge: 'text?',
    expires_at: 'int?' } },
  attempts: { key: ['instance', 'name'], columns: { instance, name: 'text', count: 'int', reset_at: 'int' } },
  webhooks: { key: ['instance', 'id'], columns: {
    instance, id: 'text', client: 'text', service: 'text', type: 'text', url: 'text', secret: 'text',
    cursor: 'int', failures: 'int', next_at: 'int', lease: 'text' } },
  webhook_origins: { key: ['instance', 'origin'], columns: { instance, origin: 'text', may_be_private: 'int' } },
};

/** The tables whose rows each belong to one instance. */
export const TENANT_TABLES = Object.entries(LAYOUTS).flatMap(([name, { columns }]) =>
  'instance' in columns ? [name as Exclude<keyof Tables, 'meta' | 'instances' | 'chunks'>] : [],
);

/** An engine's words for each kind of column, and for a table that is all key. */
export type ColumnTypes = Record<Kind | 'allKey', string>;

export async function createTables(db: Db, types: ColumnTypes): Promise<void> {
  for (const [name, { columns, key }] of Object.entries(LAYOUTS)) {
    let table = db.schema.createTable(name).addPrimaryKeyConstraint(`${name}_key`, key as never[]);
    for (const [column, kind] of Object.entries<string>(columns)) {
      const constrain = (built: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
        kind.endsWith('?') ? built : built.notNull();
      table = table.addColumn(column, sql.raw(types[kind.replace('?', '') as Kind]), constrain);
    }
    const isAllKey = key.length === Object.keys(columns).length;
    await table.modifyEnd(sql.raw(isAllKey ? types.allKey : '')).execute();
  }

  const index = async (table: keyof Tables, columns: string[], present?: string): Promise<void> => {
    const built = db.schema
      .createIndex(`${table}_${present ?? columns.at(-1)}`)
      .on(table)
      .columns(['instance', ...columns]);
    await (present ? built.where(sql.ref(present), 'is not', null) : built).execute();
  };
  await db.schema.createIndex('instances_host').on('instances').column('host').unique().execute();
  await db.schema.createIndex('drives_id').on('drives').column('id').execute();
  await db.schema.createIndex('triggers_next_at').on('triggers').column('next_at').execute();
  await db.schema.createIndex('jobs_state').on('jobs').column('state').execute();
  await index('log', ['service', 'last'], 'service');
  await index('files', ['sha256']);
  await index('tokens', ['client']);
  // With `deleted`, counting a doctype reads no document.
  await index('documents', ['doctype', 'seq', 'deleted']);
  await index('documents', ['record'], 'record');
  await index('records', ['list', 'id']);
  await index('records', ['list', 'changed']);
  // Many records share a first label, and this gives them in order.
  await index('records', ['list', 'label1', 'id'], 'label1');
  for (const column of ['date', 'amount', 'label2'])
    await index('records', ['list', column], column);
}
