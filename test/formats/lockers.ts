import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lockerCommands } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { inPostgres } from '../support/locker.ts';

/** A copy of a stored locker: on SQLite, or in an empty PostgreSQL database. */
export async function storedLocker({ path, unpacked }, database) {
  const data = scratchFolder();
  cpSync(path(`${database ? 'postgres' : 'sqlite'}-secret-key`), join(data, 'secret-key'));
  if (database) {
    await inPostgres(database, `${unpacked('locker.sql')}`);
  } else {
    writeFileSync(join(data, 'locker.sqlite'), unpacked('locker.sqlite'));
    cpSync(path('files'), join(data, 'files'), { recursive: true });
  }
  return lockerCommands(data, database);
}
