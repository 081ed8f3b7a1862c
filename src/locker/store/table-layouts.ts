import { type ColumnDefinitionBuilder, sql } from 'kysely';
import type { Db, Tables } from './schema.ts';

type Kind = 'int' | 'real' | 'text' | 'bytes';
type TableDefinition<Row> = { columns: Record<keyof Row, Kind | `${Kind}?`>; key: (keyof Row)[] };

const instance = 'int';

// biome-ignore format: one table a paragraph
const TABLES: { [Name in Exclude<keyof Tables, 'meta'>]: TableDefinition<Tables[Name]> } = {
  instances: { key: ['id'], columns: {
    id: 'int', host: 'text', is_first: 'int', is_blocked: 'int', moved_to: 'text?', quota: 'int?',
    used: 'int', head_seq: 'int', head_chain: 'text', summary: 'text', linked_up_to: 'int',
    projected: 'int', passphrase: 'text?', terms: 'text?', legacy_form_up_to: 'int?' } },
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
export const TENANT_TABLES = Object.entries(TABLES).flatMap(([name, { columns }]) =>
  'instance' in columns ? [name as Exclude<keyof Tables, 'meta' | 'instances' | 'chunks'>] : [],
);

/** An engine's words for each kind of column, and for a table that is all key. */
export type ColumnTypes = Record<Kind | 'allKey', string>;

export async function createTables(db: Db, types: ColumnTypes): Promise<void> {
  for (const [name, { columns, key }] of Object.entries(TABLES)) {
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
