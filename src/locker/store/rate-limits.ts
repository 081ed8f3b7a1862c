import { sql } from 'kysely';
import { hashSecret } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import type { Db, Tenant } from './schema.ts';

export interface RateLimit {
  /** What is counted, and for whom. */
  name: string;
  most: number;
  minutes: number;
}

/** Counts a try before it is made, in the database, so that parallel tries and processes share the limit. */
export async function countAttempt(
  { db, id }: Tenant,
  { name, most, minutes }: RateLimit,
): Promise<void> {
  const now = Date.now();
  const fresh = { count: 1, reset_at: now + minutes * 60_000 };
  const isOver = sql`attempts.reset_at <= ${now}`;
  const { count, reset_at } = await db
    .insertInto('attempts')
    .values({ instance: id, name: hashSecret(name), ...fresh })
    .onConflict((conflict) =>
      conflict.columns(['instance', 'name']).doUpdateSet({
        count: sql`case when ${isOver} then 1 else attempts.count + 1 end`,
        reset_at: sql`case when ${isOver} then excluded.reset_at else attempts.reset_at end`,
      }),
    )
    .returning(['count', 'reset_at'])
    .executeTakeFirstOrThrow();
  if (count <= most) return;
  const seconds = Math.ceil((reset_at - now) / 1000);
  throw new ApiError(
    429,
    `Too many tries. Try again in ${seconds} seconds.`,
    {},
    { 'retry-after': `${seconds}` },
  );
}

/** For a try that turned out to be no guess. */
export async function uncountAttempt({ db, id }: Tenant, { name }: RateLimit): Promise<void> {
  await db
    .updateTable('attempts')
    .set({ count: sql`count - 1` })
    .where('instance', '=', id)
    .where('name', '=', hashSecret(name))
    .execute();
}

export async function sweepAttempts(db: Db): Promise<void> {
  await db.deleteFrom('attempts').where('reset_at', '<', Date.now()).execute();
}
