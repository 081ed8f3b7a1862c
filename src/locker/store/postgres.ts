import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import type { SqlEngine } from './engine.ts';
import type { Tables } from './schema.ts';

/** Any number will do, as long as every locker process uses the same. */
const SCHEMA_LOCK = 0x6761726e;

export function openPostgres(connectionString: string): SqlEngine {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ connectionString, types, connectionTimeoutMillis: 30_000 });
  // A connection that breaks is replaced, and the query that was on it fails by itself.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });

  return {
    db,
    columnTypes: {
      int: 'bigint',
      real: 'double precision',
      text: 'text collate "C"',
      bytes: 'bytea',
      allKey: '',
    },
    async lockSchema(transaction) {
      await sql`select pg_advisory_xact_lock(${SCHEMA_LOCK})`.execute(transaction);
    },
    async insert(transaction, name, rows) {
      if (rows.length === 0) return;
      const table = sql.table(name);
      const given = sql`json_populate_recordset(null::${table}, ${JSON.stringify(rows)})`;
      await sql`insert into ${table} select * from ${given}`.execute(transaction);
    },
    // Old row versions stay until the server vacuums them, and in its write-ahead log.
    purgeOldPages: async () => {},
    checkIntegrity: async () => [],
  };
}
