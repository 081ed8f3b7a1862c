import type browser from 'webextension-polyfill';
import type { Scope } from '../background/scope.ts';
import { within } from '../background/timing.ts';
import { openChannel } from '../messaging/channel.ts';
import { problem } from '../model/notices.ts';
import { chromium } from './platform.ts';
import {
  Peer,
  type PeerHandlers,
  type PilotHostApi,
  type PilotListener,
  pack,
  unpack,
} from './wire.ts';

export const HOST_PAGE = 'ui/bundle-host.html';
const START_LIMIT = 15_000;

let expectPort: ((port: browser.Runtime.Port) => void) | undefined;

export function acceptPilotPort(port: browser.Runtime.Port): void {
  if (expectPort) expectPort(port);
  else port.disconnect();
  expectPort = undefined;
}

/** Starts a bundle as the pilot. Closing the offscreen page ends it, whatever it is doing. */
export async function startPilot(
  code: Blob,
  { signal, stop }: Scope,
  handlers: PeerHandlers,
): Promise<Peer> {
  const connected = new Promise<browser.Runtime.Port>((resolve) => {
    expectPort = resolve;
  });
  await chromium().offscreen?.createDocument({
    url: HOST_PAGE,
    reasons: ['IFRAME_SCRIPTING'],
    justification: 'Runs a konnector that the person installed, in a sandboxed frame',
  });
  const port = await within(START_LIMIT, connected, signal);
  if (!port) throw problem('bundle_did_not_start', {});

  const greeted = Promise.withResolvers<true>();
  let received = Promise.resolve();
  const listener: PilotListener = {
    receive(message) {
      received = received
        .then(async () => {
          const json = await unpack(message);
          if (json.length < 200 && json.includes('"handshake-response"')) greeted.resolve(true);
          if (!signal.aborted) peer.receive(json);
        })
        .catch(() => {});
    },
    overLimit: (what) => stop(problem('bundle_over_limit', { what })),
  };
  const { remote, closed } = openChannel<PilotHostApi>(port, listener);
  const peer = new Peer((json) => void remote.deliver(pack(json)).catch(() => {}), handlers);
  void closed.then(() => stop(problem('bundle_failed', { message: 'its page was closed' })));

  const started = remote.start(code).then((isRunning) => isRunning && greeted.promise);
  if (!(await within(START_LIMIT, started, signal))) throw problem('bundle_did_not_start', {});
  return peer;
}
