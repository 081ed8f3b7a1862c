import { expect } from 'vitest';

/** Playwright does not list the toolbar's popup as a page, so it is driven over the protocol. */
export async function attachPopup(cdp, url) {
  const find = async () =>
    (await cdp.send('Target.getTargets')).targetInfos.find((target) => target.url === url);
  await expect.poll(find).toBeDefined();
  const { targetId } = await find();
  const { sessionId } = await cdp.send('Target.attachToTarget', { targetId, flatten: false });

  const waiting = new Map();
  cdp.on('Target.receivedMessageFromTarget', (event) => {
    const reply = JSON.parse(event.message);
    if (event.sessionId === sessionId) waiting.get(reply.id)?.(reply);
  });
  cdp.on('Target.detachedFromTarget', (event) => {
    if (event.sessionId !== sessionId) return;
    for (const answer of waiting.values()) answer({ error: { message: 'The popup has closed.' } });
  });
  async function send(method, params = {}) {
    const id = waiting.size + 1;
    const reply = new Promise((resolve) => waiting.set(id, resolve));
    await cdp.send('Target.sendMessageToTarget', {
      sessionId,
      message: JSON.stringify({ id, method, params }),
    });
    const { result, error } = await reply;
    if (error) throw new Error(error.message);
    return result;
  }
  async function evaluate(expression) {
    const { result, exceptionDetails } = await send('Runtime.evaluate', {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
    return result.value;
  }
  const text = () => evaluate('document.body?.innerText');

  return {
    evaluate,
    text,
    shows: (expected) => expect.poll(text).toContain(expected),

    /** Presses a button from the keyboard. */
    async press(label) {
      const button = `[...document.querySelectorAll('button')].find((b) => b.innerText === ${JSON.stringify(label)})`;
      await expect.poll(() => evaluate(`Boolean(${button})`)).toBe(true);
      await evaluate(`${button}.focus()`);
      await send('Input.dispatchKeyEvent', {
        type: 'keyDown',
        key: 'Enter',
        code: 'Enter',
        text: '\r',
        windowsVirtualKeyCode: 13,
      });
    },

    async choose(selector, value) {
      const field = `document.querySelector(${JSON.stringify(selector)})`;
      await expect.poll(() => evaluate(`Boolean(${field})`)).toBe(true);
      await evaluate(
        `${field}.value = ${JSON.stringify(value)}; ${field}.dispatchEvent(new Event('change'))`,
      );
    },

    emulateMedia: ({ colorScheme }) =>
      send('Emulation.setEmulatedMedia', {
        features: [{ name: 'prefers-color-scheme', value: colorScheme }],
      }),

    screenshot: async () => Buffer.from((await send('Page.captureScreenshot')).data, 'base64'),

    async close() {
      await cdp.send('Target.closeTarget', { targetId });
      await expect.poll(find).toBeUndefined();
    },
  };
}
