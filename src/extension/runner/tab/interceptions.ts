import browser from 'webextension-polyfill';
import { problem } from '../../../core/model/notices.ts';
import { accessOf } from '../../../kit/manifest.ts';
import type { Interception } from '../../../messaging/worker-api.ts';
import { CONTENT_SCRIPTS } from '../../platform/content-scripts.ts';
import { withTimeout } from '../../platform/timeouts.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';

/** A page that polls must not fill the memory of a pilot that is not listening. */
const MAX_QUEUED = 100;

/** The responses that a run's manifest asked to intercept, kept until the pilot takes them. */
export class Interceptions {
  readonly #environment: RunEnvironment;
  readonly #queue: Interception[] = [];
  #arrived = Promise.withResolvers<void>();

  constructor(environment: RunEnvironment) {
    this.#environment = environment;
  }

  /** Only a registered script runs before the page's own. It acts in the run's tab alone. */
  async start(): Promise<void> {
    const { manifest, home, reporter } = this.#environment;
    if (!manifest.intercept?.length) return;
    await browser.scripting.registerContentScripts([
      {
        id: reporter.run.id,
        js: [CONTENT_SCRIPTS.interceptor],
        matches: accessOf(manifest, home).origins,
        runAt: 'document_start',
        world: 'MAIN',
        persistAcrossSessions: false,
      },
    ]);
  }

  async stop(): Promise<void> {
    const ids = [this.#environment.reporter.run.id];
    await browser.scripting.unregisterContentScripts({ ids }).catch(() => {});
  }

  add(interception: Interception): void {
    if (!this.#isDeclared(interception.identifier)) return;
    const { authorization, cookie } = interception.requestHeaders;
    for (const secret of [authorization?.split(' ').at(-1), cookie]) {
      this.#environment.reporter.conceal(secret);
    }
    if (this.#queue.push(interception) > MAX_QUEUED) this.#queue.shift();
    this.#arrived.resolve();
    this.#arrived = Promise.withResolvers<void>();
  }

  async take(identifier: string, timeout: number): Promise<Interception> {
    if (!this.#isDeclared(identifier)) {
      throw new Error(`The manifest has no intercept rule "${identifier}"`);
    }
    for (const deadline = Date.now() + timeout; ; ) {
      const index = this.#queue.findIndex((held) => held.identifier === identifier);
      if (index >= 0) return this.#queue.splice(index, 1)[0] as Interception;
      const left = deadline - Date.now();
      if (left <= 0) throw problem('timed_out', { what: identifier, seconds: timeout / 1000 });
      await withTimeout(left, this.#arrived.promise, this.#environment.signal);
    }
  }

  #isDeclared(identifier: string): boolean {
    return (
      this.#environment.manifest.intercept?.some((rule) => rule.identifier === identifier) ?? false
    );
  }
}
