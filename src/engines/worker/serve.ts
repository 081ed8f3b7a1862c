import { extract } from '../../core/extractor/extract.ts';
import type { DocumentEngines } from '../../core/extractor/model/engines.ts';
import { openChannel, type Port } from '../../messaging/channel.ts';
import type { ReadAsset } from '../model/assets.ts';
import type { ExtractorApi, HostApi } from '../model/protocol.ts';
import { createEngines } from './engines.ts';

/** Answers the host from inside a worker. `more` gives the methods that only this host has. */
export function serveHost(
  port: Port,
  readAsset: ReadAsset,
  more?: (engines: DocumentEngines) => object,
): void {
  const engines = createEngines({
    readAsset,
    onProgress: (progress) => void host.progress(progress),
    // A cache that fails costs time, and never the reading.
    cache: {
      recall: (sha256) => host.recall(sha256).catch(() => undefined),
      remember: (...entry) => host.remember(...entry).catch(() => {}),
    },
  });
  const api: ExtractorApi = {
    async extract({ bytes, name }, settings) {
      const whole = bytes instanceof Blob ? new Uint8Array(await bytes.arrayBuffer()) : bytes;
      return extract({ bytes: whole, name }, { ...settings, engines });
    },
  };
  const host = openChannel<HostApi>(port, { ...api, ...more?.(engines) }).remote;
}
