import { CONNECTORS } from '../../connectors/pilots.ts';
import { readBundleManifest } from '../../core/formats/bundles/manifest.ts';
import type { BundleFiles, InstalledBundle } from '../../core/model/bundles.ts';
import { sha256Of } from '../../core/model/digest.ts';
import type { BrowserPermissions } from '../../core/model/hosts.ts';
import { siteOf } from '../../core/model/ids.ts';
import { problem } from '../../core/model/notices.ts';
import { earlierRecipesAfter } from '../../core/model/recipes.ts';
import { RESERVED_SLUGS } from '../../core/model/service-types.ts';
import { homeOf, manifestOf } from '../../kit/bundle-manifest.ts';
import { accessOf, withHosts } from '../../kit/manifest.ts';
import type { InstallOptions } from '../api/pages-api.ts';
import type { BundleStore } from '../archive/bundles.ts';
import { type AgreedSite, type Database, inTransaction } from '../archive/database.ts';
import { BundleRun } from '../clisk/bundle-run.ts';
import { locale } from '../platform/locale.ts';
import { builtInDriver, type RunnableConnector } from '../runner/driver.ts';

export type SiteKey = Pick<AgreedSite, 'connector' | 'site'>;

/** The connectors that there are: those built in, and the bundles that the person has installed. */
export class ConnectorCatalogue {
  readonly #db: Database;
  readonly #store: BundleStore;

  constructor(db: Database, store: BundleStore) {
    this.#db = db;
    this.#store = store;
  }

  /** With the hosts and the recipe that the person has agreed to for that site. */
  async find({ connector, site }: SiteKey): Promise<RunnableConnector | undefined> {
    const agreed = await this.#db.sites.get([connector, site]);
    const found = (await this.#installed(connector)) ?? builtIn(connector);
    return (
      found && {
        ...found,
        manifest: withHosts(found.manifest, agreed?.hosts),
        settings: agreed?.recipe && { ...agreed.recipe, earlier: agreed.earlier },
      }
    );
  }

  bundles(): Promise<InstalledBundle[]> {
    return this.#store.bundles.toArray();
  }

  async bundle(id: string): Promise<InstalledBundle> {
    const bundle = await this.#store.bundles.get(id);
    if (!bundle) throw problem('no_connector', { site: id });
    return bundle;
  }

  /** All that installed bundles may use, in either of their versions. */
  async bundleAccess(): Promise<BrowserPermissions[]> {
    const sites = await this.#db.sites.toArray();
    return (await this.bundles()).flatMap(({ id, current, previous }) => {
      const hosts = sites
        .filter(({ connector }) => connector === id)
        .flatMap((agreed) => agreed.hosts ?? []);
      return [current, previous ?? current].map(({ terms }) =>
        accessOf(withHosts(manifestOf(id, terms), hosts), homeOf(id, terms)),
      );
    });
  }

  /** The person has agreed to its terms. A bundle of the same slug becomes its earlier version. */
  async install(
    { manifest, code }: BundleFiles,
    { registry, keepsPasswords, hosts = [] }: InstallOptions,
  ): Promise<string> {
    const terms = readBundleManifest(manifest, locale.slice(0, 2));
    const installed = (await this.bundles()).find(
      ({ current }) => current.terms.slug === terms.slug,
    );
    const id =
      installed?.id ??
      (CONNECTORS.has(terms.slug) || RESERVED_SLUGS.includes(terms.slug)
        ? `${terms.slug}.cozy`
        : terms.slug);
    const sha256 = await sha256Of(new Blob([manifest, code]));
    const previous = installed?.current.sha256 === sha256 ? installed.previous : installed?.current;
    const current = { terms, manifest, code: new Blob([code]), sha256, registry };
    await this.#store.bundles.put({
      id,
      current,
      previous,
      keepsPasswords: keepsPasswords ?? installed?.keepsPasswords ?? false,
    });
    const key = { connector: id, site: siteOf(homeOf(id, terms)) };
    await this.agree(key, (agreed) => ({
      hosts: [...new Set([...(agreed.hosts ?? []), ...hosts])],
    }));
    return id;
  }

  async rollBack(id: string): Promise<void> {
    const { current, previous, ...rest } = await this.bundle(id);
    if (previous) await this.#store.bundles.put({ ...rest, current: previous, previous: current });
  }

  /** Its accounts and records stay. Its passwords go, or the next bundle of that slug would get them. */
  async remove(id: string): Promise<void> {
    await inTransaction(
      this.#db,
      'rw',
      ['accounts', 'secrets', 'sites'],
      async ({ accounts, secrets, sites }) => {
        await secrets.bulkDelete(
          await accounts.filter(({ connector }) => connector === id).primaryKeys(),
        );
        await sites.filter(({ connector }) => connector === id).delete();
      },
    );
    await this.#store.bundles.delete(id);
  }

  async setRegistry(address: string): Promise<void> {
    await this.#store.settings.put(address, 'registry');
  }

  agree(
    { connector, site }: SiteKey,
    change: (agreed: AgreedSite) => Partial<AgreedSite>,
  ): Promise<void> {
    return inTransaction(this.#db, 'rw', ['sites'], async ({ sites }) => {
      const agreed = (await sites.get([connector, site])) ?? { connector, site };
      const changed = { ...agreed, ...change(agreed) };
      const earlier = earlierRecipesAfter(agreed, changed.recipe);
      await sites.put({ ...changed, ...(earlier && { earlier }) });
    });
  }

  async #installed(id: string): Promise<RunnableConnector | undefined> {
    const bundle = await this.#store.bundles.get(id);
    if (!bundle) return undefined;
    const { current, keepsPasswords } = bundle;
    return {
      manifest: manifestOf(id, current.terms, current.sha256),
      keepsPasswords,
      createDriver: (parts) => new BundleRun(current, parts),
    };
  }
}

function builtIn(slug: string): RunnableConnector | undefined {
  const connector = CONNECTORS.get(slug);
  return (
    connector && {
      manifest: connector.manifest,
      createDriver: (parts) => builtInDriver(connector.pilot, parts),
    }
  );
}
