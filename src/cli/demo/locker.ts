import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PRIMARY_TYPES } from '../../core/model/service-types.ts';
import { originPattern } from '../../core/protocol/server-address.ts';
import { randomSecret } from '../../locker/access/secrets.ts';
import { chosenInstance, mintToken, setUpLink } from '../../locker/admin/instances.ts';
import { startLocker } from '../../locker/locker.ts';
import { tenantOf } from '../../locker/store/instances.ts';
import type { GarnerBrowser } from '../browser/garner-browser.ts';

export interface DemoLocker {
  url: string;
  passphrase: string;
  /** It may read everything. */
  token: string;
  /** Does on the locker's own pages what its owner would. */
  pair(browser: GarnerBrowser): Promise<void>;
  /** Asks it, as an app would, how many records of a type it has. */
  count(type: string): Promise<number>;
  close(): Promise<void>;
}

/** A locker on loopback, in a folder that is thrown away. */
export async function serveLocker(): Promise<DemoLocker> {
  const data = await mkdtemp(join(tmpdir(), 'garner-demo-'));
  const { url, engine, close } = await startLocker({
    data,
    port: 0,
    host: '127.0.0.1',
    log: () => {},
  });
  const instance = await chosenInstance(engine.db);
  const passphrase = randomSecret(8);
  const token = await mintToken(tenantOf(engine, instance), '*:GET', 'Demo');
  return {
    url,
    passphrase,
    token,
    async count(type) {
      const reply = await fetch(`${url}/get${type}?terms=[COUNT()]`, {
        headers: { authorization: `Bearer ${token}` },
      });
      return ((await reply.json()) as { count: number }).count;
    },
    async pair(browser) {
      const { page } = await browser.openTab();
      await page.goto(await setUpLink(engine.db, instance, url));
      for (const field of ['#passphrase', '#again']) await page.fill(field, passphrase);
      await Promise.all([page.waitForURL(`${url}/`), page.click('button.primary')]);
      await page.close();

      await browser.grant([originPattern(url)]);
      const approve = async (): Promise<void> => {
        const consent = await browser.pageAt((address) => address.startsWith(`${url}/auth/`));
        // Its tab closes under the click.
        await consent
          .click('button.primary')
          .catch((error: unknown) => consent.isClosed() || Promise.reject(error));
      };
      await Promise.all([
        approve(),
        browser.service.connectDestination('locker', { address: url }, [...PRIMARY_TYPES]),
      ]);
    },
    async close() {
      await close();
      await rm(data, { recursive: true, force: true });
    },
  };
}
