import browser from 'webextension-polyfill';
import { chromium, TAB_RULE, type UserScript } from '../platform/bundle-apis.ts';
import { CONTENT_SCRIPTS } from '../platform/content-scripts.ts';

const ID = 'bundle';

/** Gets a bundle into each document of the run's tab, as a user script in the page's own world. */
export class WorkerScript {
  readonly #channel: string;
  readonly #shim: string;
  readonly #code: string;

  private constructor(channel: string, shim: string, code: string) {
    this.#channel = channel;
    this.#shim = shim;
    this.#code = code;
  }

  /** The code must be known to parse by itself. */
  static async register(
    code: Blob,
    channel: string,
    tabId: number,
    matches: string[],
  ): Promise<WorkerScript> {
    const shim = await fetch(browser.runtime.getURL(CONTENT_SCRIPTS.bundleWorker));
    const script = new WorkerScript(channel, await shim.text(), await code.text());
    const header = {
      header: 'Server-Timing',
      operation: 'append',
      value: `garner;desc="${channel}"`,
    } as const;
    await browser.declarativeNetRequest.updateSessionRules({
      removeRuleIds: [TAB_RULE],
      addRules: [
        {
          id: TAB_RULE,
          condition: { tabIds: [tabId], resourceTypes: ['main_frame'] },
          action: { type: 'modifyHeaders', responseHeaders: [header] },
        },
      ],
    });
    await script.extend(matches);
    return script;
  }

  async extend(matches: string[]): Promise<void> {
    const { userScripts } = chromium();
    if (matches.length === 0) return;
    if ((await userScripts?.getScripts())?.length) await userScripts?.update([{ id: ID, matches }]);
    else
      await userScripts?.register([
        { id: ID, matches, runAt: 'document_start', ...this.#source(false) },
      ]);
  }

  /** For a document that began before its site was allowed, or that cannot see the tab's mark. */
  async inject(target: browser.Scripting.InjectionTarget): Promise<void> {
    await chromium().userScripts?.execute({
      target,
      injectImmediately: true,
      ...this.#source(true),
    });
  }

  /** The library would `eval` this, which a site's policy may forbid. */
  async evaluate(
    target: browser.Scripting.InjectionTarget,
    source: string,
    args: unknown[],
  ): Promise<unknown> {
    const code = `(async () => JSON.stringify([await (${source}\n)(...JSON.parse(${JSON.stringify(JSON.stringify(args))}))]))()`;
    const [frame] =
      (await chromium().userScripts?.execute({
        target,
        injectImmediately: true,
        world: 'MAIN',
        js: [{ code }],
      })) ?? [];
    if (typeof frame?.result !== 'string')
      throw new Error(frame?.error ?? 'The page gave no answer');
    return JSON.parse(frame.result)[0];
  }

  #source(isLate: boolean): UserScript {
    const bundle = `function () {\n${this.#code}\n}`;
    const host = `(() => {\n${this.#shim}\nreturn garner.host;\n})()`;
    return {
      world: 'MAIN',
      js: [{ code: `${host}(${JSON.stringify(this.#channel)}, ${isLate}, ${bundle});` }],
    };
  }
}
