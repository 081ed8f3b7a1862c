// Runs in the person's own tab when they click the icon. It only reads.

import { PAGE_MODULES } from '../src/connectors/pages.ts';
import { asksForPerson } from '../src/kit/challenges.ts';
import { Page, type PageHost } from '../src/kit/page.ts';
import type { Detection } from '../src/messaging/worker-api.ts';

function unavailable(): never {
  throw new Error('detect may only read the page');
}

const host: PageHost = {
  checkAuthenticated: unavailable,
  download: unavailable,
  emit: unavailable,
  log: unavailable,
  sendToPilot: unavailable,
  sleep: unavailable,
};

function detect(): Detection {
  const page = new Page(document, location.href, host);
  const matches = [...PAGE_MODULES].flatMap(([connector, module]) => {
    try {
      const home = module.detect?.(page);
      return home ? [{ connector, home, hosts: module.fileHosts?.(page) ?? [] }] : [];
    } catch {
      return [];
    }
  });
  return { matches, asksToSignIn: asksForPerson(document) };
}

// A bundled script has no result, so the service worker calls this in a second step.
Reflect.set(globalThis, 'garnerDetect', detect);
