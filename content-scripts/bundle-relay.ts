// The page methods of a bundle's run. They pass calls on to the bundle's worker, and take all that
// comes back for the page's own words.

import { fromDataUri } from '../src/kit/data-uri.ts';
import type { Page } from '../src/kit/page.ts';
import type { PageModule } from '../src/kit/page-methods.ts';
import { waitUntil } from '../src/kit/wait-until.ts';
import type { Remote } from '../src/messaging/channel.ts';
import { messageLimits, type Packed, Peer, pack } from '../src/messaging/clisk/protocol.ts';
import type { LauncherApi } from '../src/messaging/worker-api.ts';
import { eventNames } from './bundle-events.ts';
import { dispatch, listen } from './dom-events.ts';

/** As long as the library's own waits last, after which its pilot asks again. */
const WAITS: Record<string, { isWanted: boolean; timeout: number }> = {
  waitForAuthenticated: { isWanted: true, timeout: 300_000 },
  waitForNotAuthenticated: { isWanted: false, timeout: 30_000 },
};

export function relayTo(channel: string, launcher: Remote<LauncherApi>): PageModule {
  const events = eventNames(channel);
  const ask = (what: string, ...args: unknown[]): Promise<unknown> =>
    launcher.askForBundle(what, pack(JSON.stringify(args)));
  const ignoreFailure = (message: Promise<unknown>): void => void message.catch(() => {});
  const peer = new Peer((json) => dispatch(events.toBundle, json), {
    onCall: (method, args) => ask('call', method, args),
    onEvent: (name, payload) => ignoreFailure(ask('event', name, payload)),
  });
  const breaksLimit = messageLimits();
  listen(events.fromBundle, (json) => !breaksLimit(json) && peer.receive(json as string));
  // Garner cannot see the address of a tab on a site that it has no access to.
  navigation.addEventListener(
    'navigate',
    ({ destination }) =>
      !destination.sameDocument && ignoreFailure(ask('leaving', destination.url)),
  );

  const isListening = (): boolean => !dispatchEvent(new Event(events.listen, { cancelable: true }));
  const started = isListening() ? undefined : ask('inject').then(isListening);
  ignoreFailure(Promise.resolve(started));

  async function call(method: string, args: unknown[]): Promise<unknown> {
    if ((await started) === false) throw new Error('The bundle does not run in this page');
    const wait = Object.hasOwn(WAITS, method) ? WAITS[method] : undefined;
    if (!wait) return peer.call(method, args);
    // The library looks once a second. This looks at each change to the page.
    const isReached = async (): Promise<boolean> =>
      Boolean(await peer.call('checkAuthenticated', [])) === wait.isWanted;
    const timeout = Number((args[0] as { timeout?: unknown } | undefined)?.timeout) || wait.timeout;
    return waitUntil(document, isReached, launcher.sleep, { timeout });
  }

  const methods = {
    checkAuthenticated: (): boolean => false,
    baseUrl: (): string => document.baseURI,
    callBundle: async (_: Page, method: string, args: unknown[]): Promise<Packed> =>
      pack(JSON.stringify([await call(method, args)])),
    /** Null where the bundle gives nothing, which is how it skips a file. */
    async downloadWithBundle(_: Page, entry: unknown): Promise<Blob | null> {
      const uri = await call('downloadFileInWorker', [entry]);
      return uri ? fromDataUri(uri) : null;
    },
  };
  return methods;
}
