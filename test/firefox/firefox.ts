import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from 'puppeteer-core';
import { expect, vi } from 'vitest';
import { ROOT } from '../support/folders.ts';
import { FIREFOX } from '../support/requirements.js';

const BUILT = join(ROOT, 'dist/firefox');
const ID = JSON.parse(readFileSync(join(BUILT, 'manifest.json'))).browser_specific_settings.gecko
  .id;
const UUID = crypto.randomUUID();

/** A hidden tab's timers are slow, and a sync waits for them. */
export const PATIENTLY = { timeout: 90_000 };

/**
 * The built add-on in real Firefox. Its toolbar button, its popup and the browser's own prompts are
 * worked as a person would, so Firefox's rules on what needs a click are in force.
 */
export async function launchFirefox(web, { extension = BUILT, prefs } = {}) {
  const browser = await launch({
    browser: 'firefox',
    executablePath: FIREFOX,
    acceptInsecureCerts: true,
    defaultViewport: null,
    // Without it, WebDriver reaches neither the toolbar nor an add-on's pages.
    args: ['--remote-allow-system-access', '--width=1280', '--height=900'],
    extraPrefsFirefox: {
      'network.dns.forceResolve': '127.0.0.1',
      'network.socket.forcePort': `443=${web.port};80=${web.port}`,
      'network.proxy.type': 0,
      'network.trr.mode': 5,
      'extensions.webextensions.uuids': JSON.stringify({ [ID]: UUID }),
      'security.notification_enable_delay': 0,
      ...prefs,
    },
  });
  const send = async (method, params) => (await browser.connection.send(method, params)).result;
  await browser.installExtension(extension);
  const [{ context }] = (await send('browsingContext.getTree', { 'moz:scope': 'chrome' })).contexts;

  /** Runs a function in the browser's own window, with the add-on's id as its first argument. */
  async function inWindow(work, ...args) {
    const call = `(${work})(...${JSON.stringify([ID, ...args])})`;
    const { result, exceptionDetails } = await send('script.evaluate', {
      expression: `(async () => JSON.stringify([await ${call}]))()`,
      target: { context },
      awaitPromise: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.text);
    return JSON.parse(result.value)[0];
  }

  async function pageAt(start) {
    const find = async () => {
      for (const page of await browser.pages())
        if ((await page.evaluate('location.href').catch(() => '')).startsWith(start)) return page;
    };
    return vi.waitUntil(find, { timeout: 60_000 });
  }

  const options = await pageAt(`moz-extension://${UUID}/ui/options.html`);
  const popupText = () =>
    options.evaluate(
      () => globalThis.browser.extension.getViews({ type: 'popup' })[0]?.document.body?.textContent,
    );

  return {
    browser,
    /** The add-on's page that opened when it was installed. */
    options,
    pageAt,
    inWindow,
    close: () => browser.close(),

    async open(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return page;
    },

    async clickIcon(page) {
      await page.bringToFront();
      await inWindow((id) => {
        const { Management } = ChromeUtils.importESModule(
          'resource://gre/modules/Extension.sys.mjs',
        );
        const { extension } = WebExtensionPolicy.getByID(id);
        Management.global.browserActionFor(extension).triggerAction(window);
      });
    },

    popupShows: (text) => expect.poll(popupText, PATIENTLY).toContain(text),

    /** WebDriver does not list the popup, so the key goes through the window. */
    async pressInPopup(label) {
      const focus = (label) => {
        const [{ document }] = globalThis.browser.extension.getViews({ type: 'popup' });
        [...document.querySelectorAll('button')].find((it) => it.textContent === label)?.focus();
        return document.hasFocus() && document.activeElement.textContent;
      };
      const focusPopup = () => {
        const frame = document.querySelector('.webextension-popup-browser');
        frame?.focus();
        return frame?.closest('panel').state;
      };
      await expect.poll(() => inWindow(focusPopup)).toBe('open');
      await expect.poll(() => options.evaluate(focus, label)).toBe(label);
      await inWindow(() => {
        const keys = Cc['@mozilla.org/text-input-processor;1'].createInstance(
          Ci.nsITextInputProcessor,
        );
        keys.beginInputTransactionForTests(window);
        const enter = new KeyboardEvent('', { key: 'Enter', code: 'Enter', keyCode: 13 });
        keys.keydown(enter);
        keys.keyup(enter);
      });
    },

    async closePopup() {
      await options.evaluate(() =>
        globalThis.browser.extension.getViews({ type: 'popup' })[0]?.close(),
      );
      await expect.poll(popupText).toBeUndefined();
    },

    /** Answers the browser's permission prompt, and gives what it said. */
    async answerPrompt(isAllowed) {
      const read = () =>
        inWindow(
          () => PopupNotifications.panel.state === 'open' && PopupNotifications.panel.textContent,
        );
      await expect.poll(read).toBeTruthy();
      const said = await read();
      await inWindow(
        (_, name) => PopupNotifications.panel.firstElementChild[name].click(),
        isAllowed ? 'button' : 'secondaryButton',
      );
      await expect.poll(read).toBeFalsy();
      return said;
    },
  };
}
