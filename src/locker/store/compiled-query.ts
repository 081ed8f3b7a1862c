import type { Compilable, CompiledQuery } from 'kysely';
import type { Db } from './schema.ts';

/**
 * For a look-up that every request makes, where building the query would cost more than running
 * it. `build` must use each of its values once, in their order, and no others.
 */
export function compiledOnce<Values extends unknown[], Row>(
  build: (db: Db, ...values: Values) => Compilable<Row>,
): (db: Db, ...values: Values) => Promise<Row | undefined> {
  const queries = new WeakMap<Db, CompiledQuery<Row>>();
  return async (db, ...parameters) => {
    const query = queries.get(db) ?? build(db, ...parameters).compile();
    queries.set(db, query);
    return (await db.executeQuery<Row>({ ...query, parameters })).rows[0];
  };
}
