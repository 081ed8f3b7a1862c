import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';
import { ROOT } from './extension.ts';

const SHOTS = join(ROOT, 'test-results/screenshots');
/** Only colours differ in the dark. */
const RULES = { dark: ['color-contrast', 'link-in-text-block'], light: undefined };

/** Runs axe on a page or the popup, light and dark, and leaves a screenshot of each. */
export async function checkLooks(page, name, { axeIn = ['dark', 'light'] } = {}) {
  mkdirSync(SHOTS, { recursive: true });
  if (!(await page.evaluate('Boolean(globalThis.axe)'))) await page.evaluate(`${axe.source}; 0`);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    writeFileSync(join(SHOTS, `${name}-${colorScheme}.png`), await page.screenshot());
    if (!axeIn.includes(colorScheme)) continue;
    const options = { iframes: false, resultTypes: ['violations'], runOnly: RULES[colorScheme] };
    const violations =
      await page.evaluate(`axe.run(${JSON.stringify(options)}).then(({ violations }) =>
      violations.map(({ id, nodes }) => id + ': ' + nodes.map((node) => node.html).join(' ')))`);
    expect(violations, `${name}, ${colorScheme}`).toEqual([]);
  }
  const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
  expect(overflow, `${name} scrolls sideways`).toBeLessThanOrEqual(0);
}

/** Scrolls a virtualised table to its end, and gives the text of one element of each row. */
export async function scrollThrough(page, selector, count) {
  const seen = [];
  while (seen.length < count) {
    const row = page.locator(`tr[aria-rowindex="${seen.length + 2}"]`);
    seen.push(await row.locator(selector).textContent());
    await row.evaluate((element) => element.scrollIntoView());
  }
  return seen;
}
