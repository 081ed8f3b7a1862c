import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { ensureBrowser } from '../src/cli/browser/find-browser.js';
import { ROOT } from '../test/support/folders.ts';

const mark = (size) =>
  readFileSync(join(ROOT, 'public/icons/garner.svg'), 'utf8').replace(
    '<svg',
    `<svg width="${size}" height="${size}"`,
  );

const TILE = `<div style="display:flex;gap:20px;align-items:center;justify-content:center;width:100vw;
  height:100vh;background:#1f5c42;color:#fff;font:700 52px system-ui">${mark(120)} Garner</div>`;

const IMAGES = [
  ...[16, 32, 48].map((size) => [`public/icons/${size}.png`, size, size, mark(size)]),
  // The Chrome Web Store shows this one, and asks for a clear margin of 16 pixels.
  ['public/icons/128.png', 128, 128, mark(96)],
  ['store/images/logo.png', 300, 300, mark(300)],
  ['store/images/tile.png', 440, 280, TILE],
];

test('icons', async () => {
  const browser = await chromium.launch({
    executablePath: ensureBrowser(),
    args: ['--host-resolver-rules=MAP * 127.0.0.1', '--no-proxy-server'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const [path, width, height, content] of IMAGES) {
    await page.setViewportSize({ width, height });
    await page.setContent(
      `<body style="margin:0;height:100vh;display:grid;place-items:center">${content}</body>`,
    );
    const png = await page.screenshot({ path: join(ROOT, path), omitBackground: true });
    expect([png.readUInt32BE(16), png.readUInt32BE(20)], path).toEqual([width, height]);
  }
});
