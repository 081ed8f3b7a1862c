// Runs in the person's own tab when they click the icon. It only reads.

import { DETECTORS, type Detector } from '../src/connectors/detectors.ts';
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

function isRecognised(module: Detector, page: Page): boolean {
  try {
    return module.recognises?.(page) ?? true;
  } catch {
    return false;
  }
}

function detect(): Detection {
  const page = new Page(document, location.href, host);
  const matches = [...DETECTORS].flatMap(([connector, module]) => {
    try {
      const home = module.detect?.(page);
      if (!home) return [];
      const hosts = module.fileHosts?.(page) ?? [];
      return [{ connector, home, hosts, isRecognised: isRecognised(module, page) }];
    } catch {
      return [];
    }
  });
  return { matches, asksToSignIn: asksForPerson(document) };
}

// A bundled script has no result, so the service worker calls this in a second step.
Reflect.set(globalThis, 'garnerDetect', detect);
