import type { DocumentClient } from '../../core/client/document-client.ts';
import type { WriteOutcome } from '../../core/collections/apply-writes.ts';
import type { EditOperation } from '../../core/collections/edit-operations.ts';
import type { FoundReadings } from '../../core/collections/write-readings.ts';
import type { IfTaken, Match, Pairing } from '../../core/matching/model/match.ts';
import type { BundleFiles, BundleSupport } from '../../core/model/bundles.ts';
import type { Connection, ConnectionSettings } from '../../core/model/connections.ts';
import type { BrowserPermissions } from '../../core/model/hosts.ts';
import type { JsonObject } from '../../core/model/json.ts';
import type { LockerRequest, LockerResponse } from '../../core/model/locker-requests.ts';
import type { Preview, Recipe, SiteRecipe } from '../../core/model/recipes.ts';
import type { CheckedOn, DayRange, Run } from '../../core/model/runs.ts';
import type { Schedule } from '../../core/model/schedules.ts';
import type { ListedType, PrimaryType, ServiceType } from '../../core/model/service-types.ts';
import type { CheckReport } from '../archive/integrity.ts';
import type { RestoreTarget } from '../archive/restore.ts';
import type { DestinationId } from '../sync/destinations/registry.ts';

export const PAGES_PORT = 'pages';

/** What the general connector has made of a page. */
export interface GeneralOffer {
  preview?: Preview;
  /** `changed` is the page of the site's recipe, which it does not fit. `elsewhere` is another. */
  reason: 'new' | 'known' | 'changed' | 'elsewhere';
  /** The name of the built-in connector that has claimed the site, and does not recognise its pages. */
  insteadOf?: string;
  /** The site's account, where the recipe is in doubt. */
  source?: string;
  /** A page beside the home page that has a list, and that syncs are to look at from now on. */
  otherPage?: string;
}

/** A site that a connector has recognised. */
export interface SiteOffer {
  kind: 'site';
  connector: string;
  name: string;
  site: string;
  home: string;
  types: ListedType[];
  caution?: string;
  /** Where the site keeps its files, besides its own host. */
  hosts: string[];
  checkedOn?: CheckedOn;
  isBundle?: boolean;
  /** The match patterns to ask the browser for. */
  origins: string[];
  /** The person has already agreed, and the browser still grants access. */
  allowed: boolean;
  /** The site's latest run, which may still be going. */
  lastRun?: Run;
  /** The days that the site's accounts keep to, if it has any. The widest, where they differ. */
  range?: DayRange;
  general?: GeneralOffer;
}

/** A page with no bills. With `hasChanged`, it is the one that the site's recipe is for. */
export interface UnknownPage {
  kind: 'unknown';
  site: string;
  asksToSignIn: boolean;
  saysEmpty: boolean;
  hasChanged: boolean;
}

/** A `question` is a run that waits for the person to allow a host, whatever the page. */
export type Inspection =
  SiteOffer | UnknownPage | { kind: 'not-a-site' } | { kind: 'question'; run: Run };

export interface SyncOptions {
  /** Reads every page again, even those already held. */
  everything?: boolean;
  /** Replaces the account's range. Its end holds for this sync alone. */
  range?: DayRange;
  /** How long to wait for the person to sign in, in milliseconds. */
  signInTimeout?: number;
}

export interface AcceptOptions extends SyncOptions {
  /** The recipe whose preview the person has seen, with their corrections. */
  recipe?: SiteRecipe;
}

export interface BundleSyncOptions extends SyncOptions {
  /** For a further account of the same bundle. */
  isNew?: boolean;
}

export interface InstallOptions {
  registry?: string;
  /** As it was, unless given. */
  keepsPasswords?: boolean;
  /** Beyond those of its manifest. */
  hosts?: string[];
}

export interface BundleApi {
  bundleSupport(): Promise<BundleSupport>;
  /** The person has agreed to its terms. Resolves to its name as a connector. */
  installBundle(files: BundleFiles, options: InstallOptions): Promise<string>;
  rollBackBundle(id: string): Promise<void>;
  removeBundle(id: string): Promise<void>;
  bundleAccess(id: string): Promise<BrowserPermissions>;
  syncBundle(id: string, options?: BundleSyncOptions): Promise<string>;
  setRegistry(address: string): Promise<void>;
}

export interface PrintedRecord {
  id: string;
  type: ServiceType;
  body: JsonObject;
}

export interface ImportedRecord {
  type: PrimaryType;
  key: string;
  body: JsonObject;
  bytes?: Blob;
  /** The person typed it in. */
  isManual?: boolean;
}

export interface SyncApi {
  /** Resolves once it is connected, which may take the person's approval. The browser must grant its host. */
  connectDestination(
    id: DestinationId,
    settings: ConnectionSettings,
    types: ListedType[],
  ): Promise<void>;
  disconnectDestination(id: DestinationId): Promise<void>;
  /** Sets the types that may leave the browser. */
  setDestinationTypes(id: DestinationId, types: ListedType[]): Promise<void>;
  /** Resolves when the pass has ended, well or badly. It also tries again what was refused. */
  syncDestination(id: DestinationId): Promise<Connection | undefined>;
  /** The same for all. With `due`, a pause after a failure is kept. */
  syncDestinations(reason: 'request' | 'due'): Promise<Connection[]>;
  /** A request to the locker's Cozy routes with this browser's token, which no page ever holds. */
  askLocker(request: LockerRequest): Promise<LockerResponse>;
}

/** All that the popup, the options page and the command line can ask of the service worker. */
export interface PagesApi extends RestoreTarget, SyncApi, BundleApi {
  /** Does nothing. Its answer shows that the port is open. */
  ping(): Promise<void>;
  /** Says what Garner can do with the page in a tab. Changes nothing. */
  inspect(tabId: number): Promise<Inspection>;
  /**
   * Records the person's yes, and starts the sync once the browser grants the site, even if
   * its prompt has closed the popup meanwhile. Resolves to the run's id.
   */
  accept(tabId: number, options?: AcceptOptions): Promise<string>;
  /** Starts a sync of the site in a tab, or joins the one under way. Resolves to the run's id. */
  syncTab(tabId: number): Promise<string>;
  syncAccount(source: string, options?: SyncOptions): Promise<string>;
  /** Starts a connector that reads the browser itself, which must have granted its permission. */
  syncBrowser(connector: string): Promise<string>;
  /** Resolves when every account has been synced, in the background. */
  syncAll(): Promise<void>;
  /** The sources of the accounts that can be synced without a click on their site. */
  syncableAccounts(): Promise<string[]>;
  setSchedule(source: string, schedule: Schedule | undefined): Promise<void>;
  /** With `erase`, all that it has saved goes too, on every replica. */
  removeAccount(source: string, erase: boolean): Promise<void>;
  /** Forgets a site's syncs that reached no account. */
  removeUnplacedRuns(site: string): Promise<void>;
  /** Also one that was imported and not yet checked. The site's accounts stay. */
  removeRecipe(site: string): Promise<void>;
  /** Resolves once the browser grants the hosts whose files a run was refused. */
  allowRefusedHosts(runId: string): Promise<void>;
  highlight(tabId: number, recipe: SiteRecipe): Promise<void>;
  /** Resolves at once. When the person has pointed at a bill in the tab, the popup opens again. */
  teach(tabId: number): Promise<void>;
  importRecipe(recipe: Recipe): Promise<void>;
  /** The run, as soon as its `version` differs from the one given. */
  watchRun(id: string, version?: number): Promise<{ run: Run; version: number }>;
  cancelRun(id: string): Promise<void>;
  /** Brings the run's tab forward. */
  showRun(id: string): Promise<void>;
  accessOf(source: string): Promise<BrowserPermissions>;
  rememberCredentials(source: string, remember: boolean): Promise<void>;
  /** Clears the badge. */
  markSeen(): Promise<void>;
  recordsOf(source: string): Promise<PrintedRecord[]>;
  checkArchive(): Promise<CheckReport>;
  rebuildState(): Promise<void>;
  /** Edits, tags, merges, splits, deletes, restores, erases or links collection records. */
  editRecords(ids: string[], operation: EditOperation): Promise<void>;
  /** Says by hand that a transaction did, or did not, pay a bill. */
  setPayment(
    billId: string,
    transactionId: string,
    paid: boolean,
    ifTaken?: IfTaken,
  ): Promise<void>;
  answerSuggestion(suggestion: Pairing, isRight: boolean): Promise<void>;
  /** Those of one bill or transaction, or else all that wait. */
  suggestions(id?: string): Promise<Match[]>;
  /** Gives an outcome for each of `records`, and then for each record of the readings. */
  importRecords(records: ImportedRecord[], readings?: FoundReadings[]): Promise<WriteOutcome[]>;
  /** Resolves once all that syncs have saved has been read, which otherwise happens in the background. */
  readWaitingDocuments(): Promise<void>;
  unreadDocuments: DocumentClient['unreadDocuments'];
  readDocuments: DocumentClient['readDocuments'];
}
