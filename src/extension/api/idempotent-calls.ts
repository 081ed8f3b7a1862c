import type { PagesApi } from './pages-api.ts';

type Rule<Name extends keyof PagesApi> =
  boolean | ((...args: Parameters<PagesApi[Name]>) => boolean);

/** Whether making a call twice leaves things as making it once does. When in doubt, say false. */
const IDEMPOTENT: { [Name in keyof PagesApi]: Rule<Name> } = {
  // These only read.
  ping: true,
  inspect: true,
  syncableAccounts: true,
  watchRun: true,
  accessOf: true,
  recordsOf: true,
  suggestions: true,
  checkArchive: true,
  unreadDocuments: true,
  bundleSupport: true,
  bundleAccess: true,

  // A second sync saves nothing twice, and joins the first if that is still going.
  accept: true,
  syncTab: true,
  syncAccount: true,
  syncBrowser: true,
  syncAll: true,
  syncBundle: (_, options) => !options?.isNew,
  syncDestination: true,
  syncDestinations: true,

  // These say how things should stand.
  setSchedule: true,
  removeAccount: true,
  removeUnplacedRuns: true,
  removeRecipe: true,
  allowRefusedHosts: true,
  highlight: true,
  importRecipe: true,
  cancelRun: true,
  showRun: true,
  rememberCredentials: true,
  markSeen: true,
  rebuildState: true,
  installBundle: true,
  setRegistry: true,
  disconnectDestination: true,
  setDestinationTypes: true,

  // A record or a line that is already there is not saved again.
  importRecords: true,
  readDocuments: true,
  readWaitingDocuments: true,
  restoreFiles: true,
  restoreLines: true,
  finishRestore: true,

  // These would add a revision, ask the person again, undo the first call or fail because of it.
  editRecords: false,
  setPayment: false,
  answerSuggestion: false,
  teach: false,
  connectDestination: false,
  rollBackBundle: false,
  removeBundle: false,

  // Not PUT and DELETE, whatever HTTP says: a second change of passphrase is refused as a wrong
  // passphrase, and a second DELETE of a link is refused as not found, though both were done.
  askLocker: ({ method = 'GET' }) => method === 'GET',
};

export function isIdempotent(name: keyof PagesApi, args: unknown[]): boolean {
  const rule = IDEMPOTENT[name];
  return typeof rule === 'function' ? Reflect.apply(rule, undefined, args) : rule;
}
