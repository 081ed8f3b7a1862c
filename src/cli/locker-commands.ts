import { english } from '../core/model/locales.ts';
import { nodeReader } from '../engines/node/reader.ts';
import { parseScope } from '../locker/access/scope.ts';
import { backUp } from '../locker/admin/backup.ts';
import { exportTo } from '../locker/admin/export.ts';
import * as instances from '../locker/admin/instances.ts';
import { rebuildInstance } from '../locker/admin/rebuild.ts';
import { restore as restoreFrom } from '../locker/admin/restore.ts';
import { verifyInstance } from '../locker/admin/verify.ts';
import type { MailOptions } from '../locker/mail/mailer.ts';
import { approvedClients, revokeClient } from '../locker/store/clients.ts';
import type { Engine } from '../locker/store/engine.ts';
import { listInstances as allInstances, tenantOf } from '../locker/store/instances.ts';
import { inSnapshot, rememberDatabase } from '../locker/store/open-store.ts';
import { findToken } from '../locker/store/tokens.ts';
import * as webhooks from '../locker/store/webhooks.ts';
import { webhookUrl } from '../locker/webhooks/post-event.ts';
import {
  BUILT_IN_SERVICES,
  type InstanceTask,
  type LockerFlags,
  print,
  withInstance,
  withStore,
} from './open-locker.ts';
import { batchedLog, printable, untilStopped } from './output.ts';
import { givenPassword, PASSWORD_VARIABLE } from './pdf-password.ts';

const PROGRESS_STEP = 25;

// Each export is a command. It takes the options and then the arguments, and may give an exit code.

/** The locker may be running meanwhile. */
function withSnapshot(options: LockerFlags, read: InstanceTask): Promise<void> {
  return withStore(options, (engine) =>
    inSnapshot(engine, async (db) => {
      const instance = await instances.chosenInstance(db, options.instance);
      await read(engine, tenantOf({ db }, instance), instance);
    }),
  );
}

export async function serve(
  options: LockerFlags &
    MailOptions & { port: number; host: string; isDataNamed: boolean; allowUnsandboxed?: boolean },
): Promise<void> {
  const stopped = untilStopped();
  const { startLocker } = await import('../locker/locker.ts');
  const locker = await startLocker({
    ...options,
    shipped: BUILT_IN_SERVICES,
    reader: nodeReader(),
    log: batchedLog(),
  });
  try {
    if (options.isDataNamed) rememberDatabase(options);
    const { db } = locker.engine;
    const first = await instances.chosenInstance(db);
    print(`The locker is at ${locker.url}`);
    if (!first.passphrase)
      print(`Choose its passphrase at ${await instances.setUpLink(db, first, locker.url)}`);
    await stopped;
  } finally {
    await locker.close();
  }
}

export function token(options: LockerFlags & { scope: string; name: string }): Promise<void> {
  parseScope(options.scope);
  return withInstance(
    options,
    async (_, tenant) => print(await instances.mintToken(tenant, options.scope, options.name)),
    true,
  );
}

export function passphrase(options: LockerFlags): Promise<void> {
  return withInstance(options, async ({ db }, _, instance) =>
    print(await instances.setUpLink(db, instance)),
  );
}

export function verify(options: LockerFlags): Promise<number> {
  return withStore(options, (engine) =>
    inSnapshot(engine, async (db) => {
      // Each is printed when it is found, since a damaged database can end the check.
      let count = 0;
      const report = (place: string, faults: string[]): void => {
        for (const fault of faults) console.error(printable(`${place}: ${fault}`));
        count += faults.length;
      };
      report('the database', await engine.checkIntegrity(db));
      for (const instance of await allInstances(db)) {
        const { entries, files, faults } = await verifyInstance(
          engine,
          tenantOf({ db }, instance),
          instance,
        );
        print(
          `${instance.host}: ${faults.length > 0 ? 'damaged' : `${entries} entries and ${files} files are whole`}`,
        );
        report(instance.host, faults);
      }
      return count > 0 ? 1 : 0;
    }),
  );
}

export function rebuild(options: LockerFlags): Promise<void> {
  return withInstance(options, async (engine, _, instance) => {
    await rebuildInstance(engine, instance);
    print(`${instance.host}: rebuilt from its log`);
  });
}

export function readDocuments(options: LockerFlags): Promise<void> {
  return withInstance(options, async (engine, tenant, { host }) => {
    const { readHeldDocuments } = await import('../locker/records/read-documents.ts');
    const { read, bills, papers, toReview, locked, failed } = await readHeldDocuments(
      engine,
      tenant,
      nodeReader(),
      {
        password: givenPassword(),
        onProgress(done, total) {
          if (done % PROGRESS_STEP === 0) console.error(`${done} of ${total}`);
        },
      },
    );
    for (const name of locked)
      console.error(printable(`${name}: It is locked. Give its password in ${PASSWORD_VARIABLE}.`));
    for (const { id, notice } of failed)
      console.error(printable(`${id}: ${english.explain(notice)}`));
    const unread = locked.length + failed.length;
    print(
      `${host}: documents: ${read}, bills: ${bills} (${toReview} to review), papers: ${papers}, not read: ${unread}`,
    );
  });
}

export function backup(options: LockerFlags, path: string): Promise<void> {
  return withSnapshot(options, async (engine, tenant, instance) => {
    const { entries, files } = await backUp(engine, tenant, instance, path);
    print(`${instance.host}: ${entries} entries and ${files} files are in ${path}`);
  });
}

export function restore(options: LockerFlags, path: string): Promise<void> {
  const work = async (engine: Engine): Promise<void> => {
    const instance = await restoreFrom(engine, path, options.instance);
    print(`${instance.host}: ${instance.head_seq} entries are restored`);
    if (!instance.passphrase)
      print(`Choose its passphrase at ${await instances.setUpLink(engine.db, instance)}`);
  };
  return withStore(options, work, true);
}

export function exportRecords(options: LockerFlags, folder: string): Promise<void> {
  return withSnapshot(options, async (engine, tenant, instance) => {
    const { records, files } = await exportTo(engine, tenant, instance, folder);
    print(`${instance.host}: ${records} records and ${files} files are in ${folder}`);
  });
}

export function listApps(options: LockerFlags): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    for (const { id, metadata, scope } of await approvedClients(tenant))
      print(id, metadata.client_name, scope);
  });
}

export function revokeApp(options: LockerFlags, name: string): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    const id = (await findToken(tenant, 'access', name))?.client ?? name;
    if (!(await revokeClient(tenant, id)))
      throw new Error('There is no such app. “garner app list” names them.');
  });
}

export function allowWebhooks(options: LockerFlags, address: string): Promise<void> {
  const { origin } = webhookUrl(address, 400);
  return withInstance(options, (_, tenant) => webhooks.allowOrigin(tenant, origin, true), true);
}

export function forbidWebhooks(options: LockerFlags, address: string): Promise<void> {
  const { origin } = webhookUrl(address, 400);
  return withInstance(options, async (_, tenant) => {
    if (!(await webhooks.forbidOrigin(tenant, origin)))
      throw new Error(`${origin} was not allowed.`);
  });
}

export function listWebhooks(options: LockerFlags): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    const all = await webhooks.listWebhooks(tenant);
    for (const { origin } of await webhooks.allowedOrigins(tenant)) {
      print(origin);
      for (const { service, type, url, failures } of all.filter(
        ({ url }) => new URL(url).origin === origin,
      ))
        print('', service, type, url, failures > 0 ? `failed ${failures} times` : 'ok');
    }
  });
}
