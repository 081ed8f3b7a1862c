// Runs a bundle as the pilot, in a sandboxed frame: no origin, no extension API and no network.
// A worker on the blank page runs in the same way.

import { messageLimits } from '../src/messaging/clisk/protocol.ts';
import { installWebViewShim } from '../src/messaging/clisk/webview-shim.ts';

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
      const breaksLimit = messageLimits();
      // Counted here too, since a busy host reads a flood too slowly to see its rate.
      const deliver = installWebViewShim(role, (json) => {
        if (breaksLimit(json) !== 'rate') return host.postMessage(json);
        host.postMessage(null);
        host.close();
      });
      host.onmessage = (event) => deliver(event.data);
      bundle();
      host.postMessage(true);
    } catch {
      host.postMessage(false);
    }
  },
  { once: true },
);
