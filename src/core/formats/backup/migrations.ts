import { latestFormat, type Migration } from '../../model/migrations.ts';
import type { ZippedFile } from '../files/zip.ts';

/** The files in a backup, by path. */
export type BackupParts = ReadonlyMap<string, ZippedFile>;

/**
 * Presents a backup's parts as the next format has them. The ZIP itself is never rewritten, and may
 * be larger than memory, so a step that changes a long part wraps that part's stream.
 */
export type BackupMigration = Migration<BackupParts, Promise<BackupParts>>;

/** The steps from each format of the backup to the next, oldest first. */
export const BACKUP_MIGRATIONS: readonly BackupMigration[] = [];

/** A browser and a locker write the same format. */
export const BACKUP_FORMAT = latestFormat(BACKUP_MIGRATIONS);
