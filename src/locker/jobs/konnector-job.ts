// Runs a Cozy konnector as cozy-stack does: told all through its environment, and heard through lines of JSON.

import { safeFileName } from '../../core/model/file-names.ts';
import {
  childNamed,
  type FileNode,
  freeName,
  isInTrash,
  ROOT,
  readNode,
} from '../cozy-documents/file-nodes.ts';
import { filesReferredTo } from '../cozy-documents/file-references.ts';
import { addNode, withTimestamps } from '../cozy-documents/file-tree.ts';
import { withDocuments } from '../cozy-documents/write-revisions.ts';
import { RunError, reportedError } from '../policy/service-limits.ts';
import { loginOf, publicFields } from '../services/accounts.ts';
import { changeService } from '../services/configure.ts';
import { jsonObjectIn } from '../services/run-log.ts';
import type { ProcessHost } from '../services/start-process.ts';
import type { SupervisedOptions } from '../services/supervisor.ts';
import { accountOfJob, clearCode } from '../services/two-factor.ts';
import { readInstance } from '../store/instances.ts';
import { ownerProfile } from '../store/profile.ts';
import type { Service } from '../store/services.ts';
import { type JobEnvironment, onAbort, type RunningJob } from './job-context.ts';

/** The library only warns of a file that it could not save, and then ends well. */
const SHORTFALL =
  /unknown file download error|SAVE_FILE_FAILED|FILE_DOWNLOAD_FAILED|saveFile timeout|Could not download|Too much requests/i;

/**
 * Before 4.37 the library puts its own `fetch` in place only where Node has none. Node's would
 * upload each of its streams as the text "[object Object]".
 */
const WITH_OWN_FETCH = String.raw`import { readFileSync } from 'node:fs';
if (/!global\.fetch\b|global\.fetch ?\|\|/.test(readFileSync('index.js', 'latin1'))) delete globalThis.fetch;`;

/** The one that the job names, or the account's own wherever its owner has moved it, or a new one. */
async function ensureSaveFolder(
  { engine }: ProcessHost,
  { tenant, job }: RunningJob,
  { manifest }: Service,
): Promise<string> {
  const account = await accountOfJob(tenant, job);
  const owner = { type: 'io.cozy.accounts', id: account?.id ?? manifest.slug };
  const isUsable = (node: FileNode | undefined): node is FileNode =>
    node?.body.type === 'directory' && !isInTrash(node);
  return withDocuments(engine, await readInstance(tenant), async (transaction) => {
    const named = await readNode(transaction.tenant, `${job.message.folder_to_save}`);
    if (isUsable(named)) return named.id;
    for await (const { doc } of filesReferredTo(transaction.tenant, owner))
      if (isUsable(doc)) return doc.id;

    const login = account && loginOf(publicFields(account));
    const names = ['Administrative', manifest.name, ...(login ? [login] : [])].map((name) =>
      safeFileName(name),
    );
    let folder = (await readNode(transaction.tenant, ROOT)) as FileNode;
    for (const [depth, name] of names.entries()) {
      const existing = await childNamed(transaction.tenant, folder.id, name);
      const referenced_by = [
        [],
        [{ type: 'io.cozy.konnectors', id: `io.cozy.konnectors/${manifest.slug}` }],
        [owner],
      ][depth];
      folder = isUsable(existing)
        ? existing
        : await addNode(transaction, folder, {
            type: 'directory',
            name: await freeName(transaction.tenant, folder.id, name),
            cozyMetadata: withTimestamps(),
            referenced_by,
          });
    }
    return folder.id;
  });
}

export async function runKonnector(
  { supervisor }: JobEnvironment,
  run: RunningJob,
  service: Service,
): Promise<void> {
  const { host } = supervisor;
  const { tenant, log } = run;
  // The library keeps its session in an account, so one that has no fields needs one too.
  const needsAccount =
    !run.job.message.account &&
    !service.account &&
    !service.manifest.fields.some(({ required }) => required);
  const { account: own } = needsAccount
    ? await changeService(tenant, host.cipher, service.id, { fields: {} }, 'owner')
    : service;
  const account = (run.job.message.account as string | undefined) ?? own;
  const job = { ...run.job, message: { ...run.job.message, ...(account && { account }) } };
  await clearCode(tenant, host.cipher, job);
  const folder = account && (await ensureSaveFolder(host, { ...run, job }, service));
  const { locale } = await ownerProfile(tenant);

  const reports: Partial<Record<'critical' | 'error' | 'shortfall', string>> = {};
  const start = ({ manifest }: Service): SupervisedOptions => ({
    account,
    folder,
    command: [
      'node',
      `--import=data:text/javascript,${encodeURIComponent(WITH_OWN_FETCH)}`,
      'index.js',
    ],
    env: ({ lockerUrl, token }) => ({
      NODE_ENV: 'production',
      NODE_NO_WARNINGS: '1',
      COZY_URL: lockerUrl,
      COZY_CREDENTIALS: token,
      COZY_FIELDS: JSON.stringify({
        ...job.message,
        konnector: manifest.slug,
        folder_to_save: folder,
      }),
      COZY_PARAMETERS: JSON.stringify(manifest.parameters ?? {}),
      COZY_LANGUAGE: 'node',
      COZY_LOCALE: locale,
      COZY_TIME_LIMIT: `${Math.floor(run.timeLimit / 1000)}`,
      COZY_JOB_ID: job.id,
      COZY_JOB_MANUAL_EXECUTION: `${job.isManual}`,
      ...(job.trigger && { COZY_TRIGGER_ID: job.trigger }),
    }),
    log: () => log.text,
    onLine(line, from) {
      const { type, message } = (from === 'stdout' && jsonObjectIn(line)) || {};
      // Such lines hold the two-factor code, and whole answers of the site.
      if (type === 'debug' || type === 'secret') return;
      if (typeof type !== 'string' || message === undefined) return log.add(line);
      const text = typeof message === 'string' ? message : JSON.stringify(message);
      log.add(`${type}: ${text}`);
      if (type === 'critical') reports.critical ??= text;
      else if (SHORTFALL.test(text)) reports.shortfall ??= text;
      else if (type === 'error') reports.error = text;
    },
  });

  const process = await supervisor.launch(service, start);
  run.created = () => process.serviceToken.created;
  onAbort(run, () => process.stop(run.signal.reason));
  const failure = await process.ended;
  if (failure && failure.code !== 'CRASHED') throw failure;
  const reported = reports.critical ?? reports.error;
  if (reported) throw reportedError(reported);
  if (failure) throw failure;
  if (reports.shortfall) throw new RunError('INCOMPLETE', reports.shortfall.slice(0, 500));
}
