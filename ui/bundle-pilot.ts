// Runs a bundle as the pilot, in a sandboxed frame: no origin, no extension API and no network.
// A worker on the blank page runs in the same way.

import { standIn } from '../src/clisk/webview.ts';

// No content security policy covers peer connections.
for (const name of Object.getOwnPropertyNames(window).filter((name) => /RTC/.test(name))) {
  Reflect.deleteProperty(window, name);
}

addEventListener(
  'message',
  ({ data: { code, role }, ports: [host] }) => {
    if (!host) return;
    try {
      // Parsing it alone also shows that it cannot break out of the function that holds it as a worker.
      const bundle = new Function(code);
      const deliver = standIn(role, (json) => host.postMessage(json));
      host.onmessage = (event) => deliver(event.data);
      bundle();
      host.postMessage(true);
    } catch {
      host.postMessage(false);
    }
  },
  { once: true },
);
