// Playwright attaches to every tab, which keeps it visible, and turns the throttling of timers off.
// This browser has a window, a person's flags, and a debugger only in the extension's own page.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import { ensureBrowser } from '../../src/cli/browser/find-browser.js';
import { extensionId } from '../../src/cli/browser/garner-browser.ts';
import { english } from '../../src/core/model/locales.ts';
import { chromiumFlags } from './chromium-flags.ts';
import { answerPrompts, BUILT } from './extension.ts';
import { newFolder, removeFolder } from './folders.ts';

const PATIENTLY = { timeout: 120_000, interval: 250 };

async function startDisplay() {
  const server = spawn('Xvfb', '-displayfd 3 -nolisten tcp -screen 0 1280x900x24'.split(' '), {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  const [number] = await once(server.stdio[3], 'data');
  return { server, name: `:${`${number}`.trim()}` };
}

/** The DevTools protocol over Chromium's pipe, where a zero byte ends each message. */
function protocolOver(input, output) {
  const pending = new Map();
  let [count, rest] = [0, ''];
  output.setEncoding('utf8').on('data', (chunk) => {
    const messages = (rest + chunk).split('\0');
    rest = messages.pop();
    for (const { id, result, error } of messages.map((text) => JSON.parse(text)))
      pending.get(id)?.[error ? 'reject' : 'resolve'](error ? new Error(error.message) : result);
  });
  return (method, params, sessionId) =>
    new Promise((resolve, reject) => {
      pending.set(++count, { resolve, reject });
      input.write(`${JSON.stringify({ id: count, method, params, sessionId })}\0`);
    });
}

export async function launchUndriven(web) {
  const [display, profile] = [await startDisplay(), newFolder()];
  answerPrompts(profile, BUILT);
  // It opens chrome://discards, where a tab can be frozen at will.
  writeFileSync(join(profile, 'Local State'), JSON.stringify({ internal_only_uis_enabled: true }));
  const { WAYLAND_DISPLAY: _, ...env } = process.env;
  const browser = spawn(
    ensureBrowser(),
    [
      `--user-data-dir=${profile}`,
      `--load-extension=${BUILT}`,
      '--remote-debugging-pipe',
      '--no-first-run',
      '--no-sandbox',
      '--disable-quic',
      '--disable-dev-shm-usage',
      '--disable-background-networking',
      '--disable-component-update',
      '--password-store=basic',
      ...web.flags,
      // A process that also draws a visible tab is not put in the background.
      ...chromiumFlags({ isolation: true }),
      'about:blank',
    ],
    {
      env: { ...env, DISPLAY: display.name },
      stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    },
  );
  const send = protocolOver(browser.stdio[3], browser.stdio[4]);
  const targets = async () => (await send('Target.getTargets')).targetInfos;

  async function close() {
    for (const child of [browser, display.server]) if (child.kill()) await once(child, 'exit');
    await removeFolder(profile);
  }

  /** Opens one of the browser's or the extension's own pages, and gives a way to run code there. */
  async function openOwnPage(url, isReady) {
    const { targetId } = await send('Target.createTarget', { url, background: true });
    const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
    const evaluate = async (work, ...args) => {
      // The test runner rewrites `import()`, which a page must get as it was written.
      const source = `${work}`.replaceAll('__vite_ssr_dynamic_import__', 'import');
      const expression = `(${source})(...${JSON.stringify(args)})`;
      const { result, exceptionDetails } = await send(
        'Runtime.evaluate',
        { expression, awaitPromise: true, returnByValue: true, userGesture: true },
        sessionId,
      );
      if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
      return result.value;
    };
    await vi.waitUntil(() => evaluate(isReady).catch(() => false), PATIENTLY);
    return evaluate;
  }

  try {
    const isWelcome = ({ url }) => url.endsWith('#/welcome');
    const welcome = await vi.waitUntil(async () => (await targets()).find(isWelcome), PATIENTLY);
    await send('Target.closeTarget', { targetId: welcome.targetId });
    const inExtension = await openOwnPage(
      `chrome-extension://${extensionId(BUILT)}/ui/command-line.html`,
      () => 'garner' in window,
    );
    await inExtension(() => garner.request({ origins: ['https://*.test/*'] }));

    async function call(name, ...args) {
      const { value, failure } = await inExtension((...call) => garner.call(...call), name, args);
      if (failure) throw new Error(english.explain(failure));
      return value;
    }

    async function finish(id) {
      const run = await vi.waitUntil(async () => {
        const { run } = await call('watchRun', id);
        return run.status !== 'running' && run;
      }, PATIENTLY);
      const records = run.source ? await call('recordsOf', run.source) : [];
      const bills = records.filter(({ type }) => type.startsWith('bill/')).map(({ body }) => body);
      return { status: run.status, said: run.problems.map(english.explain), bills };
    }

    return { call, finish, inExtension, openOwnPage, targets, close };
  } catch (error) {
    await close();
    throw error;
  }
}
