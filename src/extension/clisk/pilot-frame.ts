import browser from 'webextension-polyfill';
import { problem } from '../../core/model/notices.ts';
import { openChannel } from '../../messaging/channel.ts';
import {
  Peer,
  type PeerHandlers,
  type PilotHostApi,
  type PilotListener,
  pack,
  type Role,
  unpack,
} from '../../messaging/clisk/protocol.ts';
import { translator } from '../platform/locale.ts';
import { openOffscreen } from '../platform/offscreen.ts';
import { withTimeout } from '../platform/timeouts.ts';
import type { RunEnvironment } from '../runner/environment/run-environment.ts';

export const HOST_PAGE = 'ui/bundle-host.html';
const START_TIMEOUT = 15_000;

/** A bundle in a sandboxed frame. */
export interface Frame {
  peer: Peer;
  closed: Promise<void>;
}

let onPort: ((port: browser.Runtime.Port) => void) | undefined;

export function acceptPilotPort(port: browser.Runtime.Port): void {
  if (onPort) onPort(port);
  else port.disconnect();
  onPort = undefined;
}

/** Starts a bundle as the pilot. Closing the offscreen page ends it, whatever it is doing. */
export async function startPilot(
  code: Blob,
  environment: RunEnvironment,
  handlers: PeerHandlers,
): Promise<Peer> {
  const { peer, closed } = await startFrame('pilot', code, environment, handlers, () =>
    openOffscreen({
      url: HOST_PAGE,
      reasons: ['IFRAME_SCRIPTING'],
      justification: 'Runs a konnector that the person installed, in a sandboxed frame',
    }),
  );
  void closed.then(() =>
    environment.stop(problem('bundle_failed', { message: 'its page was closed' })),
  );
  return peer;
}

/** No script can be put into a tab's own blank page, so an empty frame stands in for it. */
export function startBlankWorker(
  code: Blob,
  environment: RunEnvironment,
  handlers: PeerHandlers,
  tabId: number,
): Promise<Frame> {
  return startFrame('worker', code, environment, handlers, () =>
    browser.tabs.update(tabId, { url: browser.runtime.getURL(HOST_PAGE) }),
  );
}

async function startFrame(
  role: Role,
  code: Blob,
  { signal, stop }: RunEnvironment,
  handlers: PeerHandlers,
  openHostPage: () => unknown,
): Promise<Frame> {
  const connected = new Promise<browser.Runtime.Port>((resolve) => {
    onPort = resolve;
  });
  await openHostPage();
  const port = await withTimeout(START_TIMEOUT, connected, signal);
  if (!port) throw problem('bundle_did_not_start', {});

  const handshake = Promise.withResolvers<true>();
  let received = Promise.resolve();
  const listener: PilotListener = {
    receive(message) {
      received = received
        .then(async () => {
          const json = await unpack(message);
          if (json.length < 200 && json.includes('"handshake-response"')) handshake.resolve(true);
          if (!signal.aborted) peer.receive(json);
        })
        .catch(() => {});
    },
    overLimit: (what) => stop(problem('bundle_over_limit', { what })),
  };
  const { remote, closed } = openChannel<PilotHostApi>(port, listener);
  const peer = new Peer((json) => void remote.deliver(pack(json)).catch(() => {}), handlers);

  const started = remote
    .start(code, role, translator.say('bundle_own_page'))
    .then((isRunning) => isRunning && handshake.promise);
  if (!(await withTimeout(START_TIMEOUT, started, signal)))
    throw problem('bundle_did_not_start', {});
  return { peer, closed };
}
