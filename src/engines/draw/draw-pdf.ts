import type { DrawOptions } from '../../core/extractor/document-reader.ts';
import { isProblem } from '../../core/model/notices.ts';
import type { ReadAsset } from '../model/assets.ts';
import { withPdf } from '../pdfjs/open-pdf.ts';
import type { PDFDocumentProxy } from '../pdfjs/pdfjs.ts';
import { frameFor } from './frame.ts';

interface Surface {
  canvas: OffscreenCanvas;
  context: OffscreenCanvasRenderingContext2D | null;
}

/** pdf.js's own makes elements, which a worker cannot. */
class CanvasFactory {
  create(width: number, height: number): Surface {
    const canvas = new OffscreenCanvas(width, height);
    return { canvas, context: canvas.getContext('2d', { willReadFrequently: true }) };
  }

  reset({ canvas }: Surface, width: number, height: number): void {
    Object.assign(canvas, { width, height });
  }

  destroy(surface: Surface): void {
    this.reset(surface, 0, 0);
  }
}

/** Filters are SVG elements too. Without them, only transfer curves and soft masks look different. */
class FilterFactory {
  addFilter = (): string => 'none';
  addAlphaFilter = this.addFilter;
  addLuminosityFilter = this.addFilter;
  destroy(): void {}
}

async function drawn(pdf: PDFDocumentProxy, options: DrawOptions): Promise<OffscreenCanvas> {
  const page = await pdf.getPage(options.page + 1);
  const viewport = page.getViewport({ scale: 1 });
  const { width, height, matrix } = frameFor(viewport, options);
  const canvas = new OffscreenCanvas(width, height);
  // Its types name only the element, though it uses nothing that the two do not share.
  await page.render({
    canvas: canvas as unknown as HTMLCanvasElement,
    viewport,
    transform: [...matrix],
  }).promise;
  return canvas;
}

export function drawPdf(
  bytes: Uint8Array,
  options: DrawOptions,
  readAsset: ReadAsset,
): Promise<OffscreenCanvas> {
  const draw = (password?: string): Promise<OffscreenCanvas> =>
    withPdf(bytes, { readAsset, password, CanvasFactory, FilterFactory }, (pdf) =>
      drawn(pdf, options),
    );
  return draw().catch((error: unknown) => {
    if (options.password && isProblem(error, 'password_needed')) return draw(options.password);
    throw error;
  });
}
