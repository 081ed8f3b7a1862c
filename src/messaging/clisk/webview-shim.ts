// Stands in for the phone app's web view, in the realm where a bundle runs. It makes the handshake
// and gives the role on the spot, so that a worker is listening before its page has done anything.

import { envelope, type Role } from './protocol.ts';

const ROLE_REQUEST = -1;
const RETRY_INTERVAL = 100;
const RETRIES = 100;
/** The library finishes setting up some promise jobs after it has answered the handshake. */
export const SETTLING_JOBS = 50;

/** Call it before the bundle runs. Gives the function that passes a message to the bundle. */
export function installWebViewShim(
  role: Role,
  send: (json: string) => void,
): (json: string) => void {
  const { parse } = JSON;
  const ours = new WeakSet<Event>();
  let waiting: string[] | undefined = [];
  let isGreeted = false;

  function dispatch(data: unknown): void {
    const event = new MessageEvent('message', { data });
    ours.add(event);
    dispatchEvent(event);
  }

  async function assignRole(): Promise<void> {
    isGreeted = true;
    for (let job = 0; job < SETTLING_JOBS; job++) await undefined;
    // After the bundle's own listeners, and before any of the page's.
    addEventListener('message', (event) => ours.has(event) && event.stopImmediatePropagation());
    dispatch(
      envelope({
        action: 'call',
        requestId: ROLE_REQUEST,
        methodName: 'setContentScriptType',
        args: [role, {}],
      }),
    );
    const held = waiting ?? [];
    waiting = undefined;
    for (const json of held) dispatch(parse(json));
  }

  function greet(retries: number): void {
    if (!isGreeted) dispatch(envelope({ action: 'handshake-request' }));
    if (!isGreeted && retries > 0) setTimeout(greet, RETRY_INTERVAL, retries - 1);
  }

  function postMessage(json: string): void {
    // Each call logs two such lines, which nobody reads.
    if (
      json.includes('"eventName":"log"') &&
      json.includes('"level":"debug"') &&
      json.length < 10_000
    )
      return;
    if (!isGreeted && json.includes('"handshake-response"')) void assignRole();
    send(json);
  }

  Object.defineProperty(window, 'ReactNativeWebView', {
    value: { postMessage },
    configurable: true,
  });
  queueMicrotask(() => greet(RETRIES));
  return (json) => (waiting ? void waiting.push(json) : dispatch(parse(json)));
}
