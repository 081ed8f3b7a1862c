// Chromium's service worker can start no worker, so it reads through an offscreen page.

import browser from 'webextension-polyfill';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import type { ScanProgress } from '../../core/extractor/model/engines.ts';
import { problem } from '../../core/model/notices.ts';
import { failedExtraction } from '../../engines/host/failed-extraction.ts';
import type { ExtractorApi } from '../../engines/model/protocol.ts';
import { type Channel, ChannelClosed, openChannel } from '../../messaging/channel.ts';
import { offscreenLock, openOffscreen } from '../platform/offscreen.ts';

export const READER_PORT = 'reader';
const IDLE_SECONDS = 10;

let channel: Channel<ExtractorApi> | undefined;
let listener: ((progress: ScanProgress) => void) | undefined;
let idle: ReturnType<typeof setTimeout> | undefined;

async function connect(): Promise<Channel<ExtractorApi>> {
  await openOffscreen({
    url: 'ui/reader-host.html',
    reasons: ['WORKERS'],
    justification: 'Reads the text of the person’s own PDFs and pictures, in a worker',
  });
  return openChannel(browser.runtime.connect({ name: READER_PORT }), {
    progress: (progress: ScanProgress) => listener?.(progress),
  });
}

export const offscreenReader: DocumentReader = {
  extract: ({ bytes, name }, { signal, onProgress, ...settings } = {}) =>
    offscreenLock(async () => {
      signal?.throwIfAborted();
      clearTimeout(idle);
      listener = onProgress;
      // The page closes with its port, and its workers with it.
      const close = (): void => channel?.close();
      signal?.addEventListener('abort', close);
      try {
        if (!channel?.isOpen()) channel = await connect();
        signal?.throwIfAborted();
        // A message may hold only 64 MB, but a Blob goes by reference.
        const file = bytes instanceof Blob ? bytes : new Blob([new Uint8Array(bytes)]);
        return await channel.remote.extract({ bytes: file, name }, settings);
      } catch (error) {
        signal?.throwIfAborted();
        return failedExtraction(
          error instanceof ChannelClosed ? problem('reader_stopped', {}) : error,
        );
      } finally {
        signal?.removeEventListener('abort', close);
        idle = setTimeout(close, IDLE_SECONDS * 1000);
      }
    }),
};
