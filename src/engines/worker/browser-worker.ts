// The extension's worker. Documents are untrusted, so it opens no database and holds nothing else.

import type { DocumentEngines } from '../../core/extractor/model/engines.ts';
import { PDF, SNIFF_BYTES, sniffKind } from '../../core/formats/files/file-kind.ts';
import { MAX_INDEXED_LENGTH } from '../../core/search/word-index.ts';
import { ASSET_FOLDER, type ReadAsset } from '../model/assets.ts';
import { plainText } from '../model/plain-text.ts';
import type { BrowserWorkerApi } from '../model/protocol.ts';
import { refuseIfTooLarge } from '../model/size-limit.ts';
import { serveHost } from './serve.ts';

const readAsset: ReadAsset = async (path) => {
  const response = await fetch(`/${ASSET_FOLDER}/${path}`);
  if (!response.ok) throw new Error(`${path} is not in the package.`);
  return new Uint8Array(await response.arrayBuffer());
};

async function open(file: Blob): Promise<{ bytes: Uint8Array; mime: string }> {
  refuseIfTooLarge(file.size);
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { bytes, mime: (await sniffKind(bytes.subarray(0, SNIFF_BYTES)))?.mime ?? '' };
}

function forPages(engines: DocumentEngines): Omit<BrowserWorkerApi, 'extract'> {
  return {
    async text(file) {
      const { bytes, mime } = await open(file);
      const { pages } = await (mime === PDF.mime
        ? engines.readPdf(bytes, {})
        : engines.readImage(bytes, mime));
      return plainText(pages).slice(0, MAX_INDEXED_LENGTH);
    },
    async drawPage(file, options) {
      const { bytes, mime } = await open(file);
      const canvas = await (mime === PDF.mime
        ? (await import('../draw/draw-pdf.ts')).drawPdf(bytes, options, readAsset)
        : (await import('../draw/draw-picture.ts')).drawPicture(bytes, mime, options, readAsset));
      return canvas.convertToBlob({ type: 'image/jpeg', quality: 0.92 });
    },
  };
}

serveHost(
  {
    postMessage: (message) => postMessage(message),
    disconnect: () => close(),
    onMessage: {
      addListener: (listener) => addEventListener('message', ({ data }) => listener(data)),
    },
    onDisconnect: { addListener() {} },
  },
  readAsset,
  forPages,
);
