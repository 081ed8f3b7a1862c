import type { ExtractOptions } from './extract.ts';
import type { ScanProgress } from './model/engines.ts';
import type { Extraction } from './model/extraction.ts';

export interface DocumentFile {
  bytes: Uint8Array | Blob;
  name: string;
}

export interface ReadOptions extends Omit<ExtractOptions, 'engines'> {
  signal?: AbortSignal;
  onProgress?(progress: ScanProgress): void;
}

/** Runs the extractor apart from its caller, under a time limit. */
export interface DocumentReader {
  /** Rejects only when it is aborted. A file that took too long has that among its notices. */
  extract(file: DocumentFile, options?: ReadOptions): Promise<Extraction>;
}

export interface DrawOptions {
  /** Counted from 0. */
  page: number;
  /** In pixels. */
  width: number;
  /** That of the page's `TextPage`, whose boxes then lie on the picture. */
  rotation?: number;
  password?: string;
}
