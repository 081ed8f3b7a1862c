import type { ScanProgress } from '../../core/extractor/model/engines.ts';
import type { ReadAsset } from './assets.ts';
import type { ContentCache } from './protocol.ts';

export interface ReadingContext {
  readAsset: ReadAsset;
  cache?: ContentCache;
  /** Called as the OCR of each page begins. */
  onProgress?(progress: ScanProgress): void;
}
