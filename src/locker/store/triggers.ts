import { ID } from '../../core/model/ids.ts';
import type { TriggerSchedule } from '../policy/trigger-schedule.ts';
import type { JobRequest } from './jobs.ts';
import type { Db, Tenant, TriggerRow } from './schema.ts';

export type Trigger = Omit<TriggerRow, 'trigger'> & TriggerSchedule & JobRequest;

function triggerOf({ trigger, ...row }: TriggerRow): Trigger {
  return { ...(JSON.parse(trigger) as TriggerSchedule & JobRequest), ...row };
}

export async function listTriggers({ db, id }: Tenant): Promise<Trigger[]> {
  const rows = db.selectFrom('triggers').selectAll().where('instance', '=', id).orderBy('id');
  return (await rows.execute()).map(triggerOf);
}

export async function findTrigger({ db, id }: Tenant, name: string): Promise<Trigger | undefined> {
  if (!ID.test(name)) return undefined;
  const row = await db
    .selectFrom('triggers')
    .selectAll()
    .where('instance', '=', id)
    .where('id', '=', name)
    .executeTakeFirst();
  return row && triggerOf(row);
}

/** Inside the instance's lock. */
export async function writeTrigger(db: Db, trigger: Trigger): Promise<void> {
  const { instance, id, service, next_at, ...rest } = trigger;
  const change = { service, next_at, trigger: JSON.stringify(rest) };
  await db
    .insertInto('triggers')
    .values({ instance, id, ...change })
    .onConflict((conflict) => conflict.columns(['instance', 'id']).doUpdateSet(change))
    .execute();
}

export async function dropTrigger({ db, id }: Tenant, name: string): Promise<void> {
  await db.deleteFrom('triggers').where('instance', '=', id).where('id', '=', name).execute();
}

/** Those of every open instance. */
export function dueTriggers(db: Db): Promise<Pick<TriggerRow, 'instance' | 'id'>[]> {
  return db
    .selectFrom('triggers')
    .innerJoin('instances', 'instances.id', 'triggers.instance')
    .select(['triggers.instance', 'triggers.id'])
    .where('next_at', '<=', Date.now())
    .where('is_blocked', '=', 0)
    .where('moved_to', 'is', null)
    .orderBy('next_at')
    .limit(100)
    .execute();
}
