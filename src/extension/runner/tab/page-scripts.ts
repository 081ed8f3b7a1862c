import browser from 'webextension-polyfill';
import { accessOf } from '../../../kit/manifest.ts';
import { CONTENT_SCRIPTS } from '../../platform/content-scripts.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';

/**
 * Gets `page-start/main.ts` into each document of a run's tab. Only a registered script runs before the
 * page's own, and it is registered by address, so it has to tell the run's tab by its mark.
 */
export class PageScripts {
  readonly #environment: RunEnvironment;
  readonly #id: string;
  /** The addresses that are registered, as one text. */
  #registered: string | undefined;

  constructor(environment: RunEnvironment) {
    this.#environment = environment;
    this.#id = `page-start ${environment.reporter.run.id}`;
  }

  /** Call it again before a navigation, since a bundle's run may have been allowed more hosts. */
  async register(): Promise<void> {
    const { manifest, home, signal } = this.#environment;
    const matches = accessOf(manifest, home).origins;
    if (matches.length === 0 || matches.join() === this.#registered || signal.aborted) return;
    const isNew = this.#registered === undefined;
    this.#registered = matches.join();
    if (!isNew) return browser.scripting.updateContentScripts([{ id: this.#id, matches }]);
    await browser.scripting.registerContentScripts([
      {
        id: this.#id,
        js: [
          CONTENT_SCRIPTS.pageStart,
          ...(manifest.hearsTraffic ? [CONTENT_SCRIPTS.jsonReplies] : []),
        ],
        matches,
        allFrames: true,
        matchOriginAsFallback: true,
        runAt: 'document_start',
        world: 'MAIN',
        persistAcrossSessions: false,
      },
    ]);
  }

  async unregister(): Promise<void> {
    this.#registered = undefined;
    await browser.scripting.unregisterContentScripts({ ids: [this.#id] }).catch(() => {});
  }

  /** For a document that began without it. What the page asks for from now on will work. */
  async injectLate(target: browser.Scripting.InjectionTarget): Promise<void> {
    const files = [CONTENT_SCRIPTS.pageStart];
    await Promise.allSettled([
      this.register(),
      browser.scripting.executeScript({ target, files, world: 'MAIN', injectImmediately: true }),
    ]);
  }
}
