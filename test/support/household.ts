import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { openZip } from '../../src/core/formats/files/zip.ts';

/** Shows another view in an options page that is open, which costs far less than a new page. */
export async function goTo(page, hash) {
  await page.bringToFront();
  await page.goto(new URL(hash, page.url()).href);
}

/** Drops files on a page, as from a file manager. */
export async function drop(page, files) {
  const payload = Object.entries(files).map(([name, content]) => [
    name,
    Buffer.from(content).toString('base64'),
  ]);
  await page.getByRole('navigation').waitFor();
  await expect
    .poll(() =>
      page.evaluate((all) => {
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of all)
          dataTransfer.items.add(new File([Uint8Array.fromBase64(base64)], name));
        return !document.body.dispatchEvent(
          new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
        );
      }, payload),
    )
    .toBe(true);
}

/** Drops one file, imports it, and gives what the page says was saved. */
export async function importFile(page, name, content) {
  await drop(page, { [name]: content });
  const card = page.getByRole('region', { name });
  await card.getByRole('button', { name: /^(Import|Restore)$/ }).click();
  await card.getByRole('link', { name: 'Show' }).waitFor();
  return (await card.getByRole('status').innerText()).replace(/\s*Show$/, '');
}

export async function downloadFrom(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** Exports the view that is open. */
export async function exportAs(page, format) {
  await page.getByRole('button', { name: 'Export' }).click();
  await page.getByRole('radio', { name: format }).check();
  return downloadFrom(page, page.getByRole('dialog').getByRole('button', { name: 'Download' }));
}

export async function unzip(bytes) {
  const files = {};
  for (const [path, part] of await openZip(new Blob([bytes]))) {
    files[path] = Buffer.from(await new Response(part.stream()).arrayBuffer());
  }
  return files;
}

export function vCard(...lines) {
  return ['BEGIN:VCARD', 'VERSION:3.0', ...lines, 'END:VCARD', ''].join('\r\n');
}

export const rowsOf = (page) => page.locator('.record-table tbody tr').allInnerTexts();
