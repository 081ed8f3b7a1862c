import browser from 'webextension-polyfill';
import type { ScanProgress } from '../../core/extractor/model/engines.ts';
import type { ExtractorApi } from '../../engines/model/protocol.ts';
import { openChannel } from '../../messaging/channel.ts';
import { READER_PORT } from './offscreen-reader.ts';
import { extract } from './page-reader.ts';

/** Makes this page read for the service worker, until that lets go of it. */
export function serveReader(): void {
  browser.runtime.onConnect.addListener((port) => {
    // Content scripts can connect too, and they come from a tab.
    if (port.name !== READER_PORT || port.sender?.tab) return;
    const api: ExtractorApi = {
      extract: (file, settings) =>
        extract(file, {
          ...settings,
          onProgress: (progress) => void remote.progress(progress).catch(() => {}),
        }),
    };
    const { remote, closed } = openChannel<{ progress(progress: ScanProgress): void }>(port, api);
    void closed.then(() => close());
  });
}
