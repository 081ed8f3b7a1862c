import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BrowserContext, chromium, type Page } from 'playwright-core';
import type { BrowserPermissions } from '../../core/model/hosts.ts';
import { Problem } from '../../core/model/notices.ts';
import type { CommandLinePage } from '../../extension/api/command-line-page.ts';
import type { PagesApi } from '../../extension/api/pages-api.ts';
import { ensureBrowser } from './find-browser.js';

export interface BrowserOptions {
  /** The folder of the built extension. */
  extension: string;
  /** A throw-away profile unless given. */
  profile?: string;
  headless: boolean;
  flags: string[];
}

declare const garner: CommandLinePage;
declare const chrome: {
  settingsPrivate: { setPref(name: string, value: unknown): Promise<boolean> };
  developerPrivate: {
    addHostPermission(id: string, pattern: string): Promise<void>;
    updateExtensionConfiguration(change: {
      extensionId: string;
      pinnedToToolbar?: boolean;
      userScriptsAccess?: boolean;
    }): Promise<void>;
  };
};

const KEPT_SESSION_DAYS = 30;

export function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  return ['darwin', 'win32'].includes(process.platform) || Boolean(DISPLAY || WAYLAND_DISPLAY);
}

/** A real browser with the real extension in it. */
export class GarnerBrowser {
  readonly context: BrowserContext;
  readonly id: string;
  /** The same interface that the popup uses. */
  readonly service: PagesApi;

  readonly #page: Page;

  private constructor(context: BrowserContext, id: string, page: Page) {
    this.context = context;
    this.id = id;
    this.#page = page;
    this.service = new Proxy({} as PagesApi, {
      get:
        (_, name: keyof PagesApi) =>
        async (...args: unknown[]) => {
          const reply = await page.evaluate((call) => garner.call(...call), [name, args] as [
            keyof PagesApi,
            unknown[],
          ]);
          if ('failure' in reply) throw new Problem(reply.failure);
          return reply.value;
        },
    });
  }

  static async launch({
    extension,
    profile,
    headless,
    flags,
  }: BrowserOptions): Promise<GarnerBrowser> {
    const manifest = JSON.parse(readFileSync(join(extension, 'manifest.json'), 'utf8'));
    const context = await chromium
      .launchPersistentContext(profile ? resolve(profile) : '', {
        executablePath: ensureBrowser(),
        headless,
        viewport: null,
        colorScheme: null,
        // Whoever launches decides what a signal does, as a session may have to be kept first.
        handleSIGINT: false,
        handleSIGTERM: false,
        handleSIGHUP: false,
        // Chromium will not start as root with its sandbox on. Everyone else keeps it.
        chromiumSandbox: process.getuid?.() !== 0,
        ignoreDefaultArgs: ['--disable-extensions'],
        args: [
          `--load-extension=${extension}`,
          '--enable-unsafe-extension-debugging',
          '--disable-quic',
          ...flags,
        ],
      })
      .catch((error: Error) => Promise.reject(explainLaunchFailure(error, profile)));
    try {
      const version = context.browser()?.version() ?? '';
      if (Number.parseInt(version, 10) < Number(manifest.minimum_chrome_version)) {
        throw new Error(
          `Garner needs Chromium ${manifest.minimum_chrome_version} or later, and this is ${version}. ` +
            'Update it, or set GARNER_BROWSER to a newer one.',
        );
      }
      const id = extensionId(extension);
      const page = context.pages()[0] ?? (await context.newPage());
      const open = (): Promise<unknown> =>
        page.goto(`chrome-extension://${id}/ui/command-line.html`);
      await open().catch(async () => {
        // Chrome itself ignores --load-extension.
        const session = await context.browser()?.newBrowserCDPSession();
        await session?.send('Extensions.loadUnpacked', { path: extension });
        await open();
      });
      return new GarnerBrowser(context, id, page);
    } catch (error) {
      await context.close();
      throw error;
    }
  }

  pageUrl(path: string): string {
    return `chrome-extension://${this.id}/ui/${path}`;
  }

  /** The next page to open at such an address. */
  pageAt(matches: (url: string) => boolean): Promise<Page> {
    return this.context.waitForEvent('page', (opened) =>
      opened.waitForURL(/./).then(
        () => matches(opened.url()),
        () => false,
      ),
    );
  }

  /** A new tab, as both the driver and the extension know it. */
  async openTab(): Promise<{ page: Page; tabId: number }> {
    const marker = `about:blank#${crypto.randomUUID()}`;
    const [page, tabId] = await Promise.all([
      this.pageAt((url) => url === marker),
      this.#page.evaluate((url) => garner.openTab(url), marker),
    ]);
    return { page, tabId };
  }

  /** Answers the browser's permission prompt in advance, as its settings page can. */
  approve(origins: string[]): Promise<void> {
    return this.#inSettings(async (settings) => {
      for (const origin of origins) {
        await settings.evaluate(
          ([id, pattern]) => chrome.developerPrivate.addHostPermission(id, pattern),
          [this.id, origin] as const,
        );
      }
    });
  }

  /** Sets switches on the extension's page in the browser's settings. */
  configure(switches: { pinnedToToolbar?: boolean; userScriptsAccess?: boolean }): Promise<void> {
    return this.#inSettings((settings) =>
      settings.evaluate((change) => chrome.developerPrivate.updateExtensionConfiguration(change), {
        ...switches,
        extensionId: this.id,
      }),
    );
  }

  /** Its offer would cover the page. A browser without this setting goes on offering. */
  async stopOfferingToSavePasswords(): Promise<void> {
    const settings = await this.context.newPage();
    await settings
      .goto('chrome://settings/strings.m.js')
      .then(() =>
        settings.evaluate(() =>
          chrome.settingsPrivate.setPref('credentials_enable_service', false),
        ),
      )
      .catch(() => {});
    await settings.close();
  }

  async #inSettings(work: (settings: Page) => Promise<void>): Promise<void> {
    const settings = await this.context.newPage();
    // Any file of that page has its API, and one loads in a quarter of the time.
    const hasApi = await settings
      .goto('chrome://extensions/strings.m.js')
      .then(() => settings.evaluate(() => Boolean(chrome.developerPrivate)))
      .catch(() => false);
    if (!hasApi) await settings.goto('chrome://extensions');
    await work(settings);
    await settings.close();
  }

  /** Gives the extension these sites, and says whether it lacked any. */
  async grant(
    origins: string[],
    permissions?: BrowserPermissions['permissions'],
  ): Promise<boolean> {
    if (await this.#page.evaluate((access) => garner.hasAccess(access), { origins, permissions }))
      return false;
    await this.approve(origins);
    return this.#page.evaluate((access) => garner.request(access), { origins, permissions });
  }

  async revoke(origins: string[]): Promise<void> {
    await this.#page.evaluate((list) => garner.removeAccess(list), origins);
  }

  /** A browser drops session cookies when it closes, unless they are given an end date. */
  async keepSessions(): Promise<void> {
    const expires = Date.now() / 1000 + KEPT_SESSION_DAYS * 86_400;
    const sessionCookies = (await this.context.cookies()).filter((cookie) => cookie.expires < 0);
    for (const cookie of sessionCookies)
      await this.context.addCookies([{ ...cookie, expires }]).catch(() => {});
  }

  /** Leaves the browser to the person: closes the tab that the command works through. */
  async release(): Promise<void> {
    // The driver would keep downloads without their names, and delete them at the end.
    const session = await this.context.browser()?.newBrowserCDPSession();
    await session?.send('Browser.setDownloadBehavior', { behavior: 'default' });
    await this.#page.close();
  }

  close(): Promise<void> {
    return this.context.close();
  }
}

/**
 * The manifest's key fixes the id, so a profile finds its archive wherever Garner is installed.
 * A store package has no key, and the browser then goes by its folder.
 */
export function extensionId(folder: string): string {
  const { key } = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const seed = key ? Buffer.from(key, 'base64') : realpathSync(folder);
  const hash = createHash('sha256').update(seed).digest('hex');
  return hash
    .slice(0, 32)
    .replace(/./g, (digit) => 'abcdefghijklmnop'.charAt(Number.parseInt(digit, 16)));
}

function explainLaunchFailure(error: Error, profile: string | undefined): Error {
  if (/ProcessSingleton|profile is already in use|existing browser session/i.test(error.message)) {
    return new Error(`The profile ${profile} is open in another browser. Close that one first.`);
  }
  if (/No usable sandbox|sandboxing failed/i.test(error.message)) {
    return new Error(
      'This system does not let the browser start its sandbox. Use the system’s own Chromium or ' +
        'Chrome through GARNER_BROWSER, or pass `-- --no-sandbox` to do without its protection.',
    );
  }
  return new Error(`The browser did not start. ${error.message}`);
}
