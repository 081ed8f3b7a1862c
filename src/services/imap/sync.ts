import { ImapFlow, type ListResponse } from 'imapflow';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { english } from '../../core/model/locales.ts';
import { Problem } from '../../core/model/notices.ts';
import { type Progress, readProgress } from './progress.ts';
import { LockerUnavailable, saveMessage } from './save-message.ts';
import type { Start } from './start.ts';

/** Reading one takes several times its size in memory. */
const MAX_MESSAGE_MEGABYTES = 50;
const TLS_PORT = 993;

export interface Result {
  error?: string;
  message?: string;
  problems?: string[];
}

interface Sync {
  start: Start;
  client: ImapFlow;
  progress: Progress;
  deadline: number;
  problems: string[];
}

function reasonOf(error: unknown): string {
  if (error instanceof Problem) return english.explain(error.notice);
  const { responseText, message } = error as Error & { responseText?: string };
  return responseText ?? message;
}

/** A password never crosses a network in the clear. */
function clientFor({ fields: { server, port, login, password, security } }: Start): ImapFlow {
  const secure = security === 'tls' || (security === 'auto' && port === TLS_PORT);
  const isLocal = security === 'auto' && isLoopbackHost(server);
  const client = new ImapFlow({
    ...{ host: server, port, secure, doSTARTTLS: secure ? undefined : !isLocal },
    auth: { user: login, pass: password },
    logger: false,
    disableAutoIdle: true,
    clientInfo: { name: 'Garner', version: false, vendor: false, 'support-url': false },
  });
  // A command that is under way fails with it too.
  return client.on('error', () => {});
}

function chosenFolders(all: ListResponse[], { start, problems }: Sync): string[] {
  const paths = all
    .filter(({ flags }) => !flags.has('\\Noselect') && !flags.has('\\NonExistent'))
    .map(({ path }) => path);
  const wanted =
    start.fields.folders
      ?.split(',')
      .map((name) => name.trim())
      .filter(Boolean) ?? [];
  if (wanted.length === 0) return paths;
  return wanted.flatMap((name) => {
    const found = paths.filter(
      (path) => path.normalize().toLowerCase() === name.normalize().toLowerCase(),
    );
    if (found.length === 0) problems.push(`There is no folder “${name}”.`);
    return found;
  });
}

/** It is opened by EXAMINE and read by BODY.PEEK, so no message is marked as read. */
async function syncFolder(
  { start, client, progress, deadline, problems }: Sync,
  folder: string,
): Promise<void> {
  const { uidValidity, exists } = await client.mailboxOpen(folder, { readOnly: true });
  const place = progress.placeIn(folder, `${uidValidity}`);
  const numbers =
    exists > 0
      ? await client.search({ uid: [...place.failed, `${place.last + 1}:*`].join() }, { uid: true })
      : [];
  if (!numbers) throw new Error('the server would not list it');
  // `*` is the last message, even where that has been seen.
  const waiting = numbers
    .filter((uid) => uid > place.last || place.failed.includes(uid))
    .sort((a, b) => a - b);
  place.failed = place.failed.filter((uid) => waiting.includes(uid));

  for (const [done, uid] of waiting.entries()) {
    if (Date.now() > deadline)
      return void problems.push(
        `${folder}: ${waiting.length - done} more messages are left for the next run.`,
      );
    let hasFailed = false;
    try {
      const source = { maxLength: MAX_MESSAGE_MEGABYTES * 1e6 + 1 };
      const found = await client.fetchOne(`${uid}`, { source }, { uid: true });
      if (!client.usable) throw new Error('the connection was lost');
      if (found && Number(found.source?.length) >= source.maxLength)
        throw new Error(`it is larger than ${MAX_MESSAGE_MEGABYTES} MB`);
      // One that is not found has been deleted meanwhile.
      if (found) await saveMessage(start, folder, new Uint8Array(found.source ?? []));
    } catch (error) {
      if (error instanceof LockerUnavailable || !client.usable) throw error;
      problems.push(`${folder}, message ${uid}: ${reasonOf(error)}`);
      hasFailed = true;
    }
    place.failed = [...place.failed.filter((each) => each !== uid), ...(hasFailed ? [uid] : [])];
    place.last = Math.max(place.last, uid);
    await progress.save();
  }
  console.log(`${folder}: ${waiting.length} of ${exists} messages were read`);
}

let latest: Promise<unknown> = Promise.resolve();

/** One at a time. */
export function sync(start: Start, deadline: number): Promise<Result> {
  const next = latest.then(() => syncMailbox(start, deadline));
  latest = next;
  return next;
}

async function syncMailbox(start: Start, deadline: number): Promise<Result> {
  const client = clientFor(start);
  const run: Sync = { start, client, deadline, progress: await readProgress(start), problems: [] };
  try {
    await client.connect();
    for (const folder of chosenFolders(await client.list(), run))
      await syncFolder(run, folder).catch((error: unknown) => {
        if (error instanceof LockerUnavailable || !client.usable) throw error;
        run.problems.push(`${folder}: ${reasonOf(error)}`);
      });
    await client.logout();
    return { problems: run.problems };
  } catch (error) {
    const { authenticationFailed, serverResponseCode } = error as Record<string, unknown>;
    const isRefused = authenticationFailed && serverResponseCode !== 'UNAVAILABLE';
    const code =
      error instanceof LockerUnavailable
        ? 'UNKNOWN_ERROR'
        : isRefused
          ? 'LOGIN_FAILED'
          : 'VENDOR_DOWN';
    return { error: code, message: reasonOf(error), problems: run.problems };
  } finally {
    client.close();
  }
}
