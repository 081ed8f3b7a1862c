// pdf.js, with its parser in this thread, which is already a worker that can be ended.

import { provideDomMatrix } from './dom-matrix.ts';

export type { PDFDocumentProxy, PDFPageProxy } from 'pdfjs-dist/legacy/build/pdf.mjs';

provideDomMatrix();
// The parser makes itself known to the other half through a global.
const [pdfjs] = await Promise.all([
  import('pdfjs-dist/legacy/build/pdf.mjs'),
  import('pdfjs-dist/legacy/build/pdf.worker.mjs'),
]);

export const { getDocument, OPS } = pdfjs;
