import type { ReceivedEntry } from '../../../../core/model/log-lines.ts';
import type { LockerState } from '../../../../core/protocol/locker-state.ts';
import type { SyncPass } from '../../engine/destination.ts';
import { HttpError, hasErrorCode, type SendRequest } from '../../http/http-client.ts';
import { pull } from './pull.ts';
import { Pusher } from './pusher.ts';
import { NO_PROGRESS, SyncCheckpoint } from './sync-checkpoint.ts';

/** One pass that brings an archive and a locker up to date. Every step can be repeated. */
export async function replicate(
  pass: SyncPass<LockerState>,
  send: SendRequest,
  knownTypes: string[],
): Promise<void> {
  const startOver = (kept: Partial<LockerState>): Promise<void> =>
    pass.save({ cursor: 0, state: { ...pass.connection.state, ...NO_PROGRESS, ...kept } });

  const { skipped, seen } = pass.connection.state;
  // The damaged files may have been mended since.
  if (pass.reason === 'request' && Object.keys(skipped).length > 0) await startOver({ seen });
  try {
    await syncOnce(pass, send, knownTypes);
  } catch (error) {
    if (!hasErrorCode(error, 'diverged')) throw error;
    await startOver({ refilledAt: new Date().toISOString() });
    await syncOnce(pass, send, knownTypes);
  }
}

async function syncOnce(
  pass: SyncPass<LockerState>,
  send: SendRequest,
  knownTypes: string[],
): Promise<void> {
  const checkpoint = new SyncCheckpoint(pass, knownTypes);
  const pusher = new Pusher(pass, send, checkpoint);
  let rejection: HttpError | undefined;

  /** What has just been received need not go back, and what cannot be sent does not stop the receiving. */
  async function push(received: ReceivedEntry[]): Promise<void> {
    const names = new Set(received.map(({ id, rev }) => id + rev));
    const tryPush = (): Promise<HttpError | undefined> =>
      pusher.push(({ id, rev }) => names.has(id + rev)).then(() => undefined, asRejection);
    if (rejection) return;
    rejection = await tryPush();
    if (!rejection) return;
    const erased = await pusher.pushErasures().catch(asRejection);
    if (typeof erased === 'number' && erased > 0) rejection = await tryPush();
  }

  await push([]);
  for (let hasMore = true; hasMore; ) {
    const pulled = await pull(pass.archive, send, checkpoint);
    // The locker may have rejected a type that it has stopped taking.
    if (await checkpoint.noteLockerTypes(pulled.lockerTypes)) rejection = undefined;
    await push(pulled.entries);
    hasMore = pulled.hasMore;
  }
  if (rejection) throw rejection;
}

/** Gives back an error that asking again would only repeat, and throws any other. */
function asRejection(error: unknown): HttpError {
  if (error instanceof HttpError && [413, 422].includes(error.status)) return error;
  throw error;
}
