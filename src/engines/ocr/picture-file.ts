import ExifReader from 'exifreader';
import { problem } from '../../core/model/notices.ts';
import type { ReadAsset } from '../model/assets.ts';
import { MAX_PAGES } from '../model/limits.ts';
import { chain, IDENTITY, type Matrix, rotation } from '../model/matrix.ts';
import { type GrayImage, type Mix, transform } from '../picture/gray-image.ts';
import { loadTesseract } from '../tesseract/core.ts';
import { decode } from '../tesseract/decode.ts';

export interface PictureFile {
  pageCount: number;
  /** A page as a viewer would show it, once for each mix of its colours. */
  planes(page: number, mixes: Mix[]): GrayImage[];
}

const DECODED = /^image\/(?:jpeg|a?png|webp|gif|bmp|tiff)$/;
/** The clockwise turn for each of EXIF's orientations from 1, which follows a mirroring in four. */
const TURNS = [0, 0, 180, 180, 270, 90, 90, 270];
const MIRRORED = new Set([2, 4, 5, 7]);

function orientationOf(bytes: Uint8Array): number {
  try {
    const { buffer } = new Uint8Array(bytes);
    const { exif } = ExifReader.load(buffer, { expanded: true, includeTags: { exif: true } });
    return Number(exif?.Orientation?.value ?? 1);
  } catch {
    // Most pictures have no such data, and the text shows which way is up.
    return 1;
  }
}

function oriented(image: GrayImage, orientation: number): GrayImage {
  const turn = TURNS[orientation - 1] ?? 0;
  if (turn === 0 && !MIRRORED.has(orientation)) return image;
  const mirror: Matrix = MIRRORED.has(orientation) ? [-1, 0, 0, 1, image.width, 0] : IDENTITY;
  const turned = rotation(image, turn);
  return transform(image, chain(mirror, turned.matrix), turned);
}

/** For each page of a TIFF, a way to get the file with that page first, the one that is decoded. */
function tiffPages(bytes: Uint8Array): (() => Uint8Array)[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittleEndian = bytes[0] === 0x49;
  const starts = new Set<number>();
  for (let link = 4; link + 4 <= bytes.length && starts.size < MAX_PAGES; ) {
    const start = view.getUint32(link, isLittleEndian);
    if (start === 0 || start + 2 > bytes.length || starts.has(start)) break;
    starts.add(start);
    link = start + 2 + 12 * view.getUint16(start, isLittleEndian);
  }
  if (starts.size <= 1) return [() => bytes];
  return [...starts].map((start) => () => {
    const copy = new Uint8Array(bytes);
    new DataView(copy.buffer).setUint32(4, start, isLittleEndian);
    return copy;
  });
}

export async function openPicture(
  bytes: Uint8Array,
  mime: string,
  readAsset: ReadAsset,
): Promise<PictureFile> {
  if (!DECODED.test(mime)) {
    const kind = mime.replace(/^.*[/.]|^x-|[+;].*$/g, '').toUpperCase();
    throw problem('picture_kind_unread', { kind });
  }
  const tesseract = await loadTesseract(readAsset);
  const isTiff = mime === 'image/tiff';
  const pages = isTiff ? tiffPages(bytes) : [() => bytes];
  // The decoder applies a TIFF's orientation itself.
  const orientation = isTiff ? 1 : orientationOf(bytes);
  return {
    pageCount: pages.length,
    planes: (page, mixes) =>
      decode(tesseract, pages[page]?.() ?? bytes, mixes).map((plane) =>
        oriented(plane, orientation),
      ),
  };
}
