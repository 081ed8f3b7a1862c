import type { DrawOptions } from '../../core/extractor/document-reader.ts';
import type { ReadAsset } from '../model/assets.ts';
import { openPicture } from '../ocr/picture-file.ts';
import { type GrayImage, type Mix, transform, WHITE } from '../picture/gray-image.ts';
import { frameFor } from './frame.ts';

const RED_GREEN_BLUE: Mix[] = [
  [256, 0, 0],
  [0, 256, 0],
  [0, 0, 256],
];

/** With the decoder that OCR used, since browsers lack TIFF and differ on which EXIF data they obey. */
export async function drawPicture(
  bytes: Uint8Array,
  mime: string,
  options: DrawOptions,
  readAsset: ReadAsset,
): Promise<OffscreenCanvas> {
  const planes = (await openPicture(bytes, mime, readAsset)).planes(options.page, RED_GREEN_BLUE);
  const frame = frameFor(planes[0] as GrayImage, options);
  const image = new ImageData(frame.width, frame.height);
  const { data } = image;
  data.fill(255);
  for (const [channel, plane] of planes.entries()) {
    const { pixels } = transform(plane, frame.matrix, frame, WHITE);
    for (let at = 0; at < pixels.length; at++) data[at * 4 + channel] = pixels[at] as number;
  }
  const canvas = new OffscreenCanvas(frame.width, frame.height);
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}
