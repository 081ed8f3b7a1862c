import { ImapFlow, type ListResponse } from 'imapflow';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import { english } from '../../core/model/locales.ts';
import { Problem } from '../../core/model/notices.ts';
import type { ServiceConfig } from './config.ts';
import { type Progress, readProgress } from './progress.ts';
import { LockerUnavailable, saveMessage } from './save-message.ts';

/** Reading one takes several times its size in memory. */
const MAX_MESSAGE_MEGABYTES = 50;
const TLS_PORT = 993;

export interface SyncResult {
  error?: string;
  message?: string;
  problems?: string[];
}

interface SyncContext {
  config: ServiceConfig;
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
function clientFor({
  fields: { server, port, login, password, security },
}: ServiceConfig): ImapFlow {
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

function chosenFolders(all: ListResponse[], { config, problems }: SyncContext): string[] {
  const paths = all
    .filter(({ flags }) => !flags.has('\\Noselect') && !flags.has('\\NonExistent'))
    .map(({ path }) => path);
  const wanted =
    config.fields.folders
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
  { config, client, progress, deadline, problems }: SyncContext,
  folder: string,
): Promise<void> {
  const { uidValidity, exists } = await client.mailboxOpen(folder, { readOnly: true });
  const cursor = progress.cursorFor(folder, `${uidValidity}`);
  const numbers =
    exists > 0
      ? await client.search(
          { uid: [...cursor.failed, `${cursor.last + 1}:*`].join() },
          { uid: true },
        )
      : [];
  if (!numbers) throw new Error('the server would not list it');
  // `*` is the last message, even where that has been seen.
  const waiting = numbers
    .filter((uid) => uid > cursor.last || cursor.failed.includes(uid))
    .sort((a, b) => a - b);
  cursor.failed = cursor.failed.filter((uid) => waiting.includes(uid));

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
      if (found) await saveMessage(config, folder, new Uint8Array(found.source ?? []));
    } catch (error) {
      if (error instanceof LockerUnavailable || !client.usable) throw error;
      problems.push(`${folder}, message ${uid}: ${reasonOf(error)}`);
      hasFailed = true;
    }
    cursor.failed = [...cursor.failed.filter((each) => each !== uid), ...(hasFailed ? [uid] : [])];
    cursor.last = Math.max(cursor.last, uid);
    await progress.save();
  }
  console.log(`${folder}: ${waiting.length} of ${exists} messages were read`);
}

let latest: Promise<unknown> = Promise.resolve();

/** One at a time. */
export function sync(config: ServiceConfig, deadline: number): Promise<SyncResult> {
  const next = latest.then(() => syncMailbox(config, deadline));
  latest = next;
  return next;
}

async function syncMailbox(config: ServiceConfig, deadline: number): Promise<SyncResult> {
  const client = clientFor(config);
  const run: SyncContext = {
    config,
    client,
    deadline,
    progress: await readProgress(config),
    problems: [],
  };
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
