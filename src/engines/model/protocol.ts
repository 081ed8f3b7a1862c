// What passes between a host and the worker that parses documents for it.

import type {
  DocumentFile,
  DrawOptions,
  ReadOptions,
} from '../../core/extractor/document-reader.ts';
import type { DocumentContent, ScanProgress } from '../../core/extractor/model/engines.ts';
import type { Extraction } from '../../core/extractor/model/extraction.ts';

export type ExtractSettings = Omit<ReadOptions, 'signal' | 'onProgress'>;

export interface ExtractorApi {
  extract(file: DocumentFile, settings: ExtractSettings): Promise<Extraction>;
}

export interface BrowserWorkerApi extends ExtractorApi {
  /** The words of a PDF or a picture, for search. */
  text(bytes: Blob): Promise<string>;
  drawPage(bytes: Blob, options: DrawOptions): Promise<Blob>;
}

/** Keeps what took OCR or a password to read, by the SHA-256 of its file. */
export interface ContentCache {
  recall(sha256: string): Promise<DocumentContent | undefined>;
  remember(sha256: string, content: DocumentContent, wasLocked: boolean): Promise<void>;
}

export interface HostApi extends ContentCache {
  progress(progress: ScanProgress): void;
}
