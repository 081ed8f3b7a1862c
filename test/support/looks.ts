import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './folders.ts';

const AXE = readFileSync(join(ROOT, 'node_modules/axe-core/axe.min.js'), 'utf8');
const SHOTS = join(ROOT, 'test-results/screenshots');
/** Only colours differ in the dark. */
const RULES = { dark: ['color-contrast', 'link-in-text-block'], light: undefined };

async function violationsIn(page, runOnly) {
  if (!(await page.evaluate('Boolean(globalThis.axe)'))) await page.evaluate(`${AXE}; 0`);
  const options = { iframes: false, resultTypes: ['violations'], preload: false, runOnly };
  return page.evaluate(`axe.run(${JSON.stringify(options)}).then(({ violations }) =>
    violations.map(({ id, nodes }) => id + ': ' + nodes.map((node) => node.html).join(' ')))`);
}

/**
 * Runs axe on a page or the popup, light and dark, and leaves a screenshot of each. In CI, where
 * nobody looks at them, it takes only those of a page that fails.
 */
export async function checkLooks(page, name, { axeIn = ['dark', 'light'] } = {}) {
  for (const colorScheme of process.env.CI ? axeIn : ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const found = axeIn.includes(colorScheme) ? await violationsIn(page, RULES[colorScheme]) : [];
    if (found.length > 0 || !process.env.CI) {
      mkdirSync(SHOTS, { recursive: true });
      writeFileSync(join(SHOTS, `${name}-${colorScheme}.png`), await page.screenshot());
    }
    expect(found, `${name}, ${colorScheme}`).toEqual([]);
  }
  const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
  expect(overflow, `${name} scrolls sideways`).toBeLessThanOrEqual(0);
}

/** Scrolls a virtualised table to its end, and gives the text of one element of each row. */
export async function scrollThrough(page, selector, count) {
  const seen = [];
  while (seen.length < count) {
    const row = page.locator(`tr[aria-rowindex="${seen.length + 2}"]`);
    const drawn = await row.evaluate((first, selector) => {
      const rows = [];
      for (let at = first; at?.querySelector(selector); at = at.nextElementSibling) rows.push(at);
      const texts = rows.map((one) => one.querySelector(selector).textContent);
      rows.at(-1)?.scrollIntoView();
      return texts;
    }, selector);
    seen.push(...drawn);
  }
  return seen;
}
