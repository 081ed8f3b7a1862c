import { latestFormat } from '../../core/model/migrations.ts';
import { TO_CONNECTIONS } from './migration-to-connections.ts';
import { TO_READINGS } from './migration-to-readings.ts';
import type { DatabaseMigration } from './open-and-migrate.ts';

/**
 * The steps from each format of the archive to the next, oldest first. A step spells out the shapes
 * that it reads and writes, since today's types and helpers will change and it must not. For the
 * same reason it reads `records` through `raw()`, which leaves them packed.
 */
export const ARCHIVE_MIGRATIONS: readonly DatabaseMigration[] = [TO_CONNECTIONS, TO_READINGS];

export const ARCHIVE_FORMAT = latestFormat(ARCHIVE_MIGRATIONS);
