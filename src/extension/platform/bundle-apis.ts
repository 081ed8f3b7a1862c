// The browser's APIs that only bundles need. Firefox has no offscreen or sandboxed pages.

import browser from 'webextension-polyfill';
import type { BundleSupport } from '../../core/model/bundles.ts';

export interface UserScript {
  js: { code: string }[];
  world: 'MAIN';
}

type Registered = UserScript & { id: string; matches: string[]; runAt: 'document_start' };

export interface OffscreenPage {
  url: string;
  reasons: string[];
  justification: string;
}

interface Chrome {
  offscreen?: {
    createDocument(page: OffscreenPage): Promise<void>;
    closeDocument(): Promise<void>;
  };
  userScripts?: {
    getScripts(): Promise<unknown[]>;
    register(scripts: Registered[]): Promise<void>;
    update(scripts: Pick<Registered, 'id' | 'matches'>[]): Promise<void>;
    unregister(): Promise<void>;
    execute(
      injection: UserScript & {
        target: browser.Scripting.InjectionTarget;
        injectImmediately: true;
      },
    ): Promise<{ result?: unknown; error?: string }[]>;
  };
}

/** Looked up at each use, since `userScripts` appears when the person turns it on. */
export function chromium(): Chrome {
  return Reflect.get(globalThis, 'chrome');
}

export async function bundleSupport(): Promise<BundleSupport> {
  if (!chromium().offscreen) return 'unsupported';
  try {
    return (await chromium().userScripts?.getScripts()) ? 'ready' : 'switched-off';
  } catch {
    return 'switched-off';
  }
}

export const TAB_RULE = 1;

/** Takes away all that a bundle's run sets up in the browser. One runs at a time. */
export async function clearBundleRun(): Promise<void> {
  const { offscreen, userScripts } = chromium();
  if (!offscreen) return;
  await Promise.allSettled([
    offscreen.closeDocument(),
    Promise.try(() => userScripts?.unregister()),
    browser.declarativeNetRequest.updateSessionRules({ removeRuleIds: [TAB_RULE] }),
  ]);
}
