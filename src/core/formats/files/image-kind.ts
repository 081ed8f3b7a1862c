import { byteString } from '../encoding/byte-strings.ts';
import type { FileKind } from './file-kind.ts';

/** A reader's `canRead` has to answer at once, which `sniffKind` cannot. */
export const IMAGES: (FileKind & { signature: RegExp })[] = [
  { mime: 'image/jpeg', extension: 'jpg', signature: /^\xff\xd8\xff/ },
  { mime: 'image/png', extension: 'png', signature: /^\x89PNG\r\n/ },
  { mime: 'image/gif', extension: 'gif', signature: /^GIF8[79]a/ },
  { mime: 'image/webp', extension: 'webp', signature: /^RIFF.{4}WEBP/s },
  { mime: 'image/avif', extension: 'avif', signature: /^.{4}ftyp(?:m[is]f1(?:.{4})+)?avi[fs]/s },
  {
    mime: 'image/heic',
    extension: 'heic',
    signature: /^.{4}ftyp(?:m[is]f1(?:.{4})+)?he[iv][cxms]/s,
  },
  { mime: 'image/heif', extension: 'heif', signature: /^.{4}ftypm[is]f1/s },
];

export function imageKind(bytes: Uint8Array): FileKind | undefined {
  const start = byteString(bytes.subarray(0, 48));
  return IMAGES.find(({ signature }) => signature.test(start));
}
