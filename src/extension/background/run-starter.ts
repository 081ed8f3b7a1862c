import browser from 'webextension-polyfill';
import { ascending } from '../../core/model/arrays.ts';
import type { BrowserPermissions } from '../../core/model/hosts.ts';
import { siteOf } from '../../core/model/ids.ts';
import { problem } from '../../core/model/notices.ts';
import { parseRecipe } from '../../core/model/recipe-schema.ts';
import { GENERAL, type Recipe, type SiteRecipe } from '../../core/model/recipes.ts';
import { type Account, assertRange, type Run, refusedHosts } from '../../core/model/runs.ts';
import { billingAddressOf } from '../../core/vendors/directory.ts';
import { homeOf } from '../../kit/bundle-manifest.ts';
import { accessOf, BROWSER_HOME, patternsOf } from '../../kit/manifest.ts';
import type {
  AcceptOptions,
  BundleSyncOptions,
  Inspection,
  SiteOffer,
  SyncOptions,
} from '../api/pages-api.ts';
import { type Database, readSetting } from '../archive/database.ts';
import type { RunnableConnector } from '../runner/driver.ts';
import type { RunRequest } from '../runner/site-run.ts';
import type { ConnectorCatalogue, SiteKey } from './connector-catalogue.ts';
import { inspectTab, waitForPermission } from './inspect-tab.ts';
import type { RunManager } from './run-manager.ts';
import { callSurveyScript } from './survey-tab.ts';

/** Every way in which a sync begins, and the consent that each needs. */
export class RunStarter {
  readonly #db: Database;
  readonly #catalogue: ConnectorCatalogue;
  readonly #runs: RunManager;

  constructor(db: Database, catalogue: ConnectorCatalogue, runs: RunManager) {
    this.#catalogue = catalogue;
    this.#db = db;
    this.#runs = runs;
  }

  async inspect(tabId: number): Promise<Inspection> {
    const run = this.#runs.waitingForHost();
    if (run) return { kind: 'question', run };
    const found = await inspectTab(this.#db, tabId, await this.#catalogue.bundles(), (site) =>
      this.#runs.latestRunOn(site),
    );
    if (found.kind !== 'site') return found;
    const { connector, site } = found;
    const accounts = await this.#db.accounts.where({ connector, site }).toArray();
    const [earliest] = accounts.map(({ since = '' }) => since).sort();
    return earliest === undefined ? found : { ...found, range: { from: earliest || undefined } };
  }

  async accept(
    tabId: number,
    { recipe: confirmed, ...options }: AcceptOptions = {},
  ): Promise<string> {
    assertRange(options.range);
    const offer = await this.#offerIn(tabId);
    const { site, home, hosts, origins, general } = offer;
    if (!(await waitForPermission({ origins }))) throw problem('no_permission', { site });
    await this.#catalogue.agree(offer, (agreed) => {
      const shown = confirmed ?? general?.preview;
      // Only the person may replace what the person has set.
      const isKept =
        !confirmed &&
        agreed.recipe &&
        (general?.reason === 'known' || agreed.recipe.origin !== 'found');
      const recipe: SiteRecipe | undefined =
        shown && !isKept
          ? { recipe: parseRecipe(shown.recipe), origin: shown.origin }
          : agreed.recipe;
      return { hosts, recipe, imported: undefined };
    });
    if (general) await callSurveyScript(tabId, 'forget');
    if (offer.isBundle) return this.syncBundle(offer.connector, options);
    const isConfirmed = confirmed !== undefined || general?.reason === 'elsewhere';
    return this.#runs.start({
      ...options,
      connector: await this.#connectorOf(offer, isConfirmed),
      home,
    });
  }

  async syncTab(tabId: number): Promise<string> {
    const offer = await this.#offerIn(tabId);
    if (!offer.allowed) throw problem('no_permission', { site: offer.site });
    if (offer.isBundle) return this.syncBundle(offer.connector);
    return this.#runs.start({ connector: await this.#connectorOf(offer), home: offer.home });
  }

  async syncAccount(source: string, options: SyncOptions = {}): Promise<string> {
    assertRange(options.range);
    return this.#runs.start({ ...options, ...(await this.#requestFor(source)) });
  }

  /** Resolves when the run has ended. */
  async syncUnattended({ source }: Account): Promise<Run> {
    return this.#runs.runToEnd({ ...(await this.#requestFor(source)), isUnattended: true });
  }

  /** For a connector that reads the browser itself, and so has no site to be found on. */
  async syncBrowser(slug: string): Promise<string> {
    const home = BROWSER_HOME + slug;
    const connector = await this.#connectorOf({ connector: slug, site: siteOf(home) });
    if (connector.manifest.permission !== 'bookmarks')
      throw problem('starts_from_page', { site: connector.manifest.name });
    return this.#runs.start({ connector, home });
  }

  /** Syncs the bundle's latest account. With none, or with `isNew`, it has the person sign in. */
  async syncBundle(id: string, { isNew, ...options }: BundleSyncOptions = {}): Promise<string> {
    const home = homeOf(id, (await this.#catalogue.bundle(id)).current.terms);
    const key = { connector: id, site: siteOf(home) };
    const account = isNew
      ? undefined
      : (await this.#db.accounts.where(key).toArray()).sort((a, b) =>
          ascending(b.lastSuccess ?? '', a.lastSuccess ?? ''),
        )[0];
    return this.#runs.start({ ...options, connector: await this.#connectorOf(key), home, account });
  }

  /** False for an account that only a page can start, or that is another browser's own. */
  async canSync({ connector, site, identifier }: Account): Promise<boolean> {
    const manifest = (await this.#catalogue.find({ connector, site }))?.manifest;
    if (!manifest || manifest.startsFromPage) return false;
    if (manifest.permission === 'bookmarks')
      return identifier === (await readSetting(this.#db, 'browserName'));
    return (
      connector !== GENERAL || (await this.#db.sites.get([connector, site]))?.recipe !== undefined
    );
  }

  async accessOf(source: string): Promise<BrowserPermissions> {
    const account = await this.#accountOf(source);
    return accessOf((await this.#connectorOf(account)).manifest, account.home);
  }

  async accessOfBundle(id: string): Promise<BrowserPermissions> {
    const home = homeOf(id, (await this.#catalogue.bundle(id)).current.terms);
    return accessOf(
      (await this.#connectorOf({ connector: id, site: siteOf(home) })).manifest,
      home,
    );
  }

  /** Allows the hosts that a run was refused or is waiting for, once the browser grants them. */
  async allowRefusedHosts(runId: string): Promise<void> {
    const { run } = await this.#runs.watch(runId, undefined);
    const hosts = refusedHosts(run);
    const { isBundle } = (await this.#connectorOf(run)).manifest;
    if (
      !(await waitForPermission({ origins: hosts.flatMap((host) => patternsOf(host, isBundle)) }))
    ) {
      throw problem('no_permission', { site: hosts.join(', ') });
    }
    await this.#catalogue.agree(run, (agreed) => ({
      hosts: [...new Set([...(agreed.hosts ?? []), ...hosts])],
    }));
    this.#runs.find(runId)?.allowHosts(hosts);
  }

  /** It is only proposed: the person sees what it reads before it is used. */
  importRecipe(given: Recipe): Promise<void> {
    const imported = parseRecipe(given);
    return this.#catalogue.agree(
      { connector: GENERAL, site: imported.site.replace(/^www\./, '') },
      () => ({
        imported,
      }),
    );
  }

  /** Resolves when the person has pointed, or given up. */
  async teach(tabId: number): Promise<void> {
    // Not every browser lets an extension open its popup, so the page also says to click the icon.
    if (await callSurveyScript(tabId, 'teach')) await browser.action.openPopup().catch(() => {});
  }

  async #requestFor(source: string): Promise<RunRequest> {
    const account = await this.#accountOf(source);
    const connector = await this.#connectorOf(account);
    if (connector.manifest.startsFromPage)
      throw problem('starts_from_page', { site: account.site });
    return { connector, home: account.home, account };
  }

  async #connectorOf(
    key: SiteKey & Pick<SiteOffer, 'general'>,
    isConfirmed = false,
  ): Promise<RunnableConnector> {
    const found = await this.#catalogue.find(key);
    if (!found) throw problem('no_connector', { site: key.site });
    const billingAddress = billingAddressOf(`https://${key.site}/`) ?? null;
    const otherPage = key.general?.otherPage ?? null;
    return { ...found, settings: { ...found.settings, isConfirmed, billingAddress, otherPage } };
  }

  async #offerIn(tabId: number): Promise<SiteOffer> {
    const found = await this.inspect(tabId);
    if (found.kind !== 'site') throw problem('page_changed', {});
    return found;
  }

  async #accountOf(source: string): Promise<Account> {
    const account = await this.#db.accounts.get(source);
    if (!account) throw new Error(`There is no account ${source}`);
    return account;
  }
}
