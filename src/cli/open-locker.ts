// What the commands on a locker share.

import { fileURLToPath } from 'node:url';
import { chosenInstance } from '../locker/admin/instances.ts';
import type { Engine } from '../locker/store/engine.ts';
import { tenantOf } from '../locker/store/instances.ts';
import { describeMigration, type Location, openStore } from '../locker/store/open-store.ts';
import type { InstanceRow, Tenant } from '../locker/store/schema.ts';
import { printable } from './output.ts';

/** The services that come with Garner, beside the built command. */
export const BUILT_IN_SERVICES = fileURLToPath(
  new URL(/* @vite-ignore */ '../services', import.meta.url),
);

export interface LockerFlags extends Location {
  instance?: string;
}
export type InstanceTask = (engine: Engine, tenant: Tenant, instance: InstanceRow) => Promise<void>;

export function print(...columns: (string | number)[]): void {
  console.log(columns.map((column) => printable(`${column}`)).join('\t'));
}

export async function withStore<Result>(
  options: LockerFlags,
  work: (engine: Engine) => Promise<Result>,
  create = false,
): Promise<Result> {
  const onCreate = (): void =>
    console.error(
      `There was no locker in ${options.database ? 'that database' : options.data}, so a new one was made.`,
    );
  const onMigrate = (from: number, to: number): void => console.error(describeMigration(from, to));
  const engine = await openStore(options, { create, onCreate, onMigrate });
  return work(engine).finally(() => engine.db.destroy());
}

export function withInstance(
  options: LockerFlags,
  work: InstanceTask,
  create = false,
): Promise<void> {
  const open = async (engine: Engine): Promise<void> => {
    const instance = await chosenInstance(engine.db, options.instance);
    await work(engine, tenantOf(engine, instance), instance);
  };
  return withStore(options, open, create);
}
