import { Problem, problem } from '../../core/model/notices.ts';
import { ASSETS, type ReadAsset } from '../model/assets.ts';
import { MAX_MEGAPIXELS } from '../model/limits.ts';
import { getDocument, type PDFDocumentProxy } from './pdfjs.ts';

type Settings = Extract<NonNullable<Parameters<typeof getDocument>[0]>, { password?: string }>;

const FOLDERS = {
  cMapUrl: ASSETS.characterMaps,
  standardFontDataUrl: ASSETS.standardFonts,
  wasmUrl: ASSETS.jbig2.replace(/[^/]+$/, ''),
};

function dataFactory(readAsset: ReadAsset): object {
  return class {
    async fetch(wanted: { kind: keyof typeof FOLDERS; filename: string }): Promise<Uint8Array> {
      // The name of a character map comes from the document.
      if (!/^\w[\w.-]*$/.test(wanted.filename)) throw new Error('Garner has no such file.');
      return readAsset(FOLDERS[wanted.kind] + wanted.filename);
    }
  };
}

function explained(error: unknown, password: string | undefined): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof Error && error.name === 'PasswordException')
    return problem(password ? 'password_wrong' : 'password_needed', {});
  if (error instanceof WebAssembly.RuntimeError) return problem('reader_stopped', {});
  return problem('pdf_damaged', {});
}

/** Opens a PDF for one task, and frees all that it took afterwards. */
export async function withPdf<Result>(
  bytes: Uint8Array,
  { readAsset, ...parameters }: Settings & { readAsset: ReadAsset },
  task: (pdf: PDFDocumentProxy) => Promise<Result>,
): Promise<Result> {
  const loading = getDocument({
    // pdf.js takes the buffer away from its owner.
    data: new Uint8Array(bytes),
    verbosity: 0,
    BinaryDataFactory: dataFactory(readAsset),
    maxImageSize: MAX_MEGAPIXELS * 1e6,
    isEvalSupported: false,
    // What follows keeps the machine's fonts and decoders out, so every host reads the same.
    useWorkerFetch: false,
    useSystemFonts: false,
    disableFontFace: true,
    isOffscreenCanvasSupported: false,
    isImageDecoderSupported: false,
    ...parameters,
  });
  try {
    return await task(await loading.promise);
  } catch (error) {
    throw explained(error, parameters.password);
  } finally {
    await loading.destroy();
  }
}
