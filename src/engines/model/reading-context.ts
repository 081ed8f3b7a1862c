import type { ScanProgress } from '../../core/extractor/model/engines.ts';
import type { ReadAsset } from './assets.ts';

export interface ReadingContext {
  readAsset: ReadAsset;
  /** Called as the OCR of each page begins. */
  onProgress?(progress: ScanProgress): void;
}
