import browser from 'webextension-polyfill';
import { eraseAccount } from '../archive/accounts.ts';
import type { Archive } from '../archive/archive.ts';
import { type Database, inTransaction, readSetting } from '../archive/database.ts';
import { readerOf } from '../archive/reading.ts';
import { isRemoved } from '../collections/removals.ts';
import { MANIFESTS } from '../connectors/manifests.ts';
import { accessOf, withHosts } from '../kit/manifest.ts';
import type { Access } from '../messaging/pages-api.ts';
import type { Account } from '../model/runs.ts';
import { originPattern } from '../sync/address.ts';
import type { Listener } from './event-core.ts';
import type { RunList } from './run-list.ts';

export async function removeAccount(
  archive: Archive,
  runs: RunList,
  source: string,
  erase: boolean,
): Promise<void> {
  const account = await archive.db.accounts.get(source);
  if (!account) return;
  runs.forget(account.site);
  if (erase) await eraseAccount(archive, account);
  await forget(archive.db, account, erase);
}

/** Forgets the accounts that another replica has removed with their data. */
export function removalListener(db: Database): Listener {
  return {
    name: 'removed accounts',
    types: ['identity/edits'],
    async hear() {
      for (const account of await db.accounts.toArray()) {
        if (await isRemoved(readerOf(db), account.source)) await forget(db, account, true);
      }
    },
  };
}

/** With a site's last account go its consent, its recipe and the browser's permission. */
async function forget(db: Database, account: Account, isErased: boolean): Promise<void> {
  const { source, connector, site } = account;
  const had = await accessFor(db, account);
  await inTransaction(
    db,
    'rw',
    ['accounts', 'secrets', 'runs', 'marks', 'sites'],
    async (stores) => {
      await Promise.all([stores.accounts.delete(source), stores.secrets.delete(source)]);
      if (isErased)
        await stores.marks.where('[source+key]').between([source, ''], [source, '\uffff']).delete();
      const isLast = (await stores.accounts.where({ connector, site }).count()) === 0;
      await stores.runs
        .filter((run) => run.source === source || (isLast && run.site === site && !run.source))
        .delete();
      if (isLast) await stores.sites.delete([connector, site]);
    },
  );

  const others = await Promise.all(
    (await db.accounts.toArray()).map((other) => accessFor(db, other)),
  );
  const locker = (await readSetting(db, 'locker'))?.origin;
  const needed = new Set([
    ...others.flatMap(({ origins }) => origins),
    locker && originPattern(locker),
  ]);
  const origins = had.origins.filter((origin) => !needed.has(origin));
  const permissions = others.some(({ permissions }) => permissions) ? [] : (had.permissions ?? []);
  await browser.permissions.remove({ origins, permissions });
}

async function accessFor(db: Database, { connector, site, home }: Account): Promise<Access> {
  const [manifest, agreed] = [MANIFESTS.get(connector), await db.sites.get([connector, site])];
  return manifest ? accessOf(withHosts(manifest, agreed?.hosts), home) : { origins: [] };
}
