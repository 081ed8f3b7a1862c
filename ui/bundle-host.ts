// The offscreen page that holds a pilot's sandboxed frame, and passes text to and from it.
// In the run's tab, it holds the worker of a bundle that draws on the blank page.

import browser from 'webextension-polyfill';
import { openChannel } from '../src/messaging/channel.ts';
import {
  messageLimits,
  PILOT_PORT,
  type PilotHostApi,
  type PilotListener,
  pack,
  unpack,
} from '../src/messaging/clisk/protocol.ts';

const { port1: pilot, port2 } = new MessageChannel();
const frame = document.createElement('iframe');
let delivered = Promise.resolve();

const api: PilotHostApi = {
  async start(code, role, caption) {
    frame.title = caption;
    // The address is Garner's, so the page has to say whose words the frame holds.
    document.body.append(Object.assign(document.createElement('header'), { textContent: caption }));
    const loaded = new Promise((resolve) =>
      frame.addEventListener('load', resolve, { once: true }),
    );
    frame.src = 'bundle-pilot.html';
    document.body.append(frame);
    const [text] = await Promise.all([code.text(), loaded]);
    const started = Promise.withResolvers<boolean>();
    const breaksLimit = messageLimits();
    pilot.onmessage = ({ data }) => {
      if (typeof data === 'boolean') return started.resolve(data);
      const limit = data === null ? 'rate' : breaksLimit(data);
      if (limit) stop(`message ${limit}`);
      else remote.receive(pack(data)).catch(() => {});
    };
    // A pilot has no reason to leave its page.
    frame.addEventListener('load', () => stop('navigation'));
    frame.contentWindow?.postMessage({ code: text, role }, '*', [port2]);
    return started.promise;
  },
  deliver(message) {
    delivered = delivered.then(async () => pilot.postMessage(await unpack(message)));
    return delivered;
  },
};

function stop(what: string): void {
  pilot.close();
  frame.remove();
  remote.overLimit(what).catch(() => {});
}

// The attribute holds for whatever the frame goes on to, where the manifest's holds for one page.
frame.sandbox.add('allow-scripts');
const { remote, closed } = openChannel<PilotListener>(
  browser.runtime.connect({ name: PILOT_PORT }),
  api,
);
void closed.then(() => close());
