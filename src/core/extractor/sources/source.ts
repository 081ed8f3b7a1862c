import type { DocumentEngines, EmbeddedFile } from '../model/engines.ts';
import type { Extraction } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';

export interface SourceContext {
  engines: DocumentEngines;
  password?: string;
  hints: LayoutHints;
  /** The file is itself inside another. */
  isInside: boolean;
  /** Reads a file that this one holds. It never rejects. */
  readInner(file: EmbeddedFile, hints?: LayoutHints): Promise<Extraction>;
}

/** A kind of file that bills are read from. */
export interface Source {
  canRead(bytes: Uint8Array): boolean;
  /** Rejects with a `Problem` if the file as a whole cannot be read. */
  read(file: EmbeddedFile, context: SourceContext): Promise<Extraction>;
}

export const FILE = { kind: 'file' } as const;

/** What was read from a file inside another. Its pages are drawn from the inner file. */
export function fromInside(inner: EmbeddedFile, extraction: Extraction): Extraction {
  const readings = extraction.readings.map((found) => ({ inner, ...found, part: FILE }));
  return { ...extraction, readings };
}
