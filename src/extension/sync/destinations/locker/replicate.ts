import { NO_PROGRESS, type Progress } from '../../../../core/model/locker-link.ts';
import type { Received } from '../../../../core/model/log-lines.ts';
import type { Archive } from '../../../archive/archive.ts';
import type { KeptRecords } from '../../engine/type-filter.ts';
import { HttpError, hasErrorCode, type SendRequest } from '../../http/http-client.ts';
import { pull } from './pull.ts';
import { Pusher } from './pusher.ts';
import { type Save, SyncCheckpoint } from './sync-checkpoint.ts';

export interface Replication {
  archive: Archive;
  send: SendRequest;
  kept: KeptRecords;
  save: Save;
}

/** One pass that brings an archive and a locker level. Every step can be repeated. */
export async function replicate(replication: Replication, progress: Progress): Promise<void> {
  try {
    await level(replication, progress);
  } catch (error) {
    if (!hasErrorCode(error, 'diverged')) throw error;
    await replication.save({ ...NO_PROGRESS, refilledAt: new Date().toISOString() });
    await level(replication, NO_PROGRESS);
  }
}

async function level(
  { archive, send, kept, save }: Replication,
  progress: Progress,
): Promise<void> {
  const standing = new SyncCheckpoint(progress, save);
  const pusher = new Pusher(archive.db, send, standing, kept);
  let stuck: HttpError | undefined;

  /** What has just been received need not go back, and what cannot be sent does not stop the receiving. */
  async function push(received: Received[]): Promise<void> {
    const names = new Set(received.map(({ id, rev }) => id + rev));
    const tryPush = (): Promise<HttpError | undefined> =>
      pusher.push(({ id, rev }) => names.has(id + rev)).then(() => undefined, keepDeadEnd);
    if (stuck) return;
    stuck = await tryPush();
    if (stuck && (await pusher.pushErasures()) > 0) stuck = await tryPush();
  }

  await push([]);
  for (let hasMore = true; hasMore; ) {
    const pulled = await pull(archive, send, standing);
    await push(pulled.entries);
    hasMore = pulled.hasMore;
  }
  if (stuck) throw stuck;
}

/** Gives back a refusal that asking again would only repeat, and throws any other error. */
function keepDeadEnd(error: unknown): HttpError {
  if (error instanceof HttpError && [413, 422].includes(error.status)) return error;
  throw error;
}
