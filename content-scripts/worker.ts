// The worker: injected into each document of a run's own tab, where it serves the pilot.

import browser from 'webextension-polyfill';
import { PAGE_MODULES } from '../src/connectors/pages.ts';
import { problem } from '../src/core/model/notices.ts';
import { asksForCode, asksForPerson } from '../src/kit/challenges.ts';
import { Page, type PageHost } from '../src/kit/page.ts';
import { callPageMethod, type PageModule } from '../src/kit/page-methods.ts';
import { waitUntil } from '../src/kit/wait-until.ts';
import { openChannel } from '../src/messaging/channel.ts';
import { isResponse, sendRequest } from '../src/messaging/http.ts';
import {
  IS_SIGNED_IN,
  type LauncherApi,
  WORKER_PORT,
  type WorkerApi,
} from '../src/messaging/worker-api.ts';
import { relayTo } from './bundle-relay.ts';
import { isBlockedByPolicy } from './csp-check.ts';
import { listenToInterceptor } from './interceptor-events.ts';
import { showOverlay } from './overlay.ts';
import { servePageClock } from './page-clock.ts';
import { readResponse } from './read-response.ts';
import { type RequestWindow, requestWindow } from './request-window.ts';
import { submitSignInForm, watchSignInForm } from './sign-in-form.ts';

let connector: PageModule;
let inWindow: RequestWindow;

/** For messages that nobody waits on. They are lost only when the run is already over. */
function ignoreFailure(message: Promise<void>): void {
  message.catch(() => {});
}

const host: PageHost = {
  sleep: (milliseconds) => launcher.sleep(milliseconds),
  log: (level, text) => ignoreFailure(launcher.log(level, text)),
  emit: (event, payload) => ignoreFailure(launcher.emit(event, payload)),
  sendToPilot: (values) => launcher.sendToPilot(values),
  checkAuthenticated: (page) => connector.checkAuthenticated(page),
  async download(url, options) {
    const result = await sendRequest({ ...options, url }, 'file', {
      mode: 'same-origin',
      redirect: 'follow',
    });
    if (!isResponse(result)) throw problem('unreachable', { site: new URL(url).host });
    if (result.status >= 400) throw problem('http_status', { status: result.status });
    return result.bytes;
  },
};

function pageOf(parsed: Document = document, url: string = location.href): Page {
  return new Page(parsed, url, host);
}

/** Signed in, and not held up by a request for a code. */
async function isSignedIn(): Promise<boolean> {
  return (await pageOf().checkAuthenticated()) && !asksForCode(document);
}

function errorStatus(): number | undefined {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const status = navigation?.responseStatus ?? 0;
  const isForPerson = asksForPerson(document) || connector.isChallenge?.(pageOf());
  return status > 403 && !isForPerson ? status : undefined;
}

function call(method: string, args: unknown[]): unknown {
  if (method === IS_SIGNED_IN) return isSignedIn();
  return callPageMethod(connector, pageOf(), method, args);
}

const worker: WorkerApi = {
  async start(setup) {
    const isPrepared = servePageClock(host.sleep);
    const { bundleChannel } = setup;
    const module = bundleChannel
      ? relayTo(bundleChannel, launcher)
      : PAGE_MODULES.get(setup.connector);
    if (!module) throw new Error(`There is no connector "${setup.connector}"`);
    connector = module;
    inWindow = requestWindow(setup.requestWindow);
    const intercepts =
      setup.intercept.length === 0 ||
      listenToInterceptor(setup.intercept, (json) =>
        ignoreFailure(launcher.intercepted(JSON.parse(json))),
      );
    if (setup.watchSignIn && module.signInForm) {
      watchSignInForm(module.signInForm, (...typed) =>
        ignoreFailure(launcher.signInSubmitted(...typed)),
      );
    }
    await pageOf().waitForDomReady();
    showOverlay(setup.overlay);
    // Not awaited: a connector may wait there for something that only the pilot brings about.
    Promise.try(() => module.onWorkerReady?.(pageOf())).catch((error: unknown) =>
      host.log('warn', `onWorkerReady: ${error}`),
    );
    return {
      isPrepared,
      needsReload: !intercepts || (!isPrepared && document.hidden),
      ownsDownloads: Object.hasOwn(module, 'downloadFileInWorker'),
      errorStatus: errorStatus(),
    };
  },
  call: async (method, args) => call(method, args),
  callUntilTrue: (method, args, timeout) =>
    waitUntil(document, () => call(method, args), host.sleep, { timeout }),
  async request(request, hop) {
    const result = await inWindow(async () => {
      const response = await sendRequest(hop, request.as, { mode: 'same-origin' });
      return isResponse(response) ? worker.readResponse(request, response) : response;
    });
    const isBlocked =
      result.kind === 'unreachable' && (await isBlockedByPolicy(hop.url, host.sleep));
    return isBlocked ? { kind: 'blocked' } : result;
  },
  readResponse: (request, response) => readResponse(request, response, connector, pageOf),
  setOverlay: showOverlay,
  signIn: (login, password) =>
    connector.signInForm !== undefined &&
    submitSignInForm(pageOf(), connector.signInForm, login, password),
};

const channel = openChannel<LauncherApi>(browser.runtime.connect({ name: WORKER_PORT }), worker);
const launcher = channel.remote;

void channel.closed.then(() => showOverlay({ blocked: false }));
// A page kept for the back button would otherwise hold a port that no longer answers.
addEventListener('pagehide', channel.close);
