// Chromium gives an extension one offscreen page at a time, which bundles and the reader both need.

import pLimit from 'p-limit';
import { chromium, type OffscreenPage } from './bundle-apis.ts';

/** Held for as long as the page is in use. */
export const offscreenLock = pLimit(1);

/** Takes the place of a page that was left idle. */
export async function openOffscreen(page: OffscreenPage): Promise<void> {
  const { offscreen } = chromium();
  await offscreen?.closeDocument().catch(() => {});
  await offscreen?.createDocument(page);
}
