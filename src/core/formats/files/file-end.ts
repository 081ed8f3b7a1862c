// Whether a file stops before its format says that it does. A server that fails while it builds a
// file still ends its reply in good order, so only the bytes can tell.

type EndCheck = (bytes: Uint8Array) => boolean;

/** Each says whether a file of its kind reaches its end. Bytes after that end are allowed. */
const REACHES_END: Record<string, EndCheck> = {
  'application/pdf': pdfEnds,
  'application/xml': xmlEnds,
  'application/zip': zipEnds,
  'image/gif': gifEnds,
  'image/jpeg': jpegEnds,
  'image/png': pngEnds,
  'image/webp': (bytes) =>
    bytes.length >= 12 && 8 + viewOf(bytes).getUint32(4, true) <= bytes.length,
};

/** Office's and OpenDocument's formats. */
const BUILT_ON_ZIP = /^application\/vnd\.(?:openxmlformats|oasis\.opendocument)|\+zip$/;

/** False for a kind of file whose end cannot be told, such as CSV or HTML. */
export function isCutOff(bytes: Uint8Array, mime: string): boolean {
  const kind = BUILT_ON_ZIP.test(mime) ? 'application/zip' : mime;
  return Object.hasOwn(REACHES_END, kind) && !REACHES_END[kind]?.(bytes);
}

/** How a further revision begins. A bare number is no such start: PHP often prints one after a file. */
const UPDATE_START =
  /^(?:\s|%[^\r\n]*[\r\n])*(?:\d+\s+\d+\s+(?:obj|(?:ob?)?$)|\d+ \d*$|xref\s|trailer|%Begin)/;

/** A PDF has `%%EOF` after each revision, and one that is linearised has a further one near its start. */
function pdfEnds(bytes: Uint8Array): boolean {
  const end = positionsOf(bytes, '%%EOF').at(-1);
  if (end === undefined || UPDATE_START.test(textAt(bytes, end + 5, 1024))) return false;

  // The first page's own table comes before the hints, whose place the first object gives.
  const start = textAt(bytes, 0, 2048);
  const linearisation = /<<[^<>]*\/Linearized\b[^<>]*>>/.exec(start)?.[0] ?? '';
  const length = Number(/\/L\s+(\d+)/.exec(linearisation)?.[1]);
  const hints = Number(/\/H\s*\[\s*(\d+)/.exec(linearisation)?.[1]);
  if (length > bytes.length && end - start.indexOf('%PDF-') < hints) return false;

  // An attached PDF has its own `%%EOF`, inside a stream that is still open.
  let open = 0;
  for (const at of positionsOf(bytes, 'stream')) {
    const before = textAt(bytes, Math.max(0, at - 8), Math.min(8, at));
    if (before.endsWith('end')) open--;
    else if (/>>\s*$/.test(before) && /^[\r\n]/.test(textAt(bytes, at + 6, 1))) open++;
  }
  return open <= 0;
}

function pngEnds(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  for (let at = 8; at + 12 <= bytes.length; at += 12 + view.getUint32(at)) {
    if (textAt(bytes, at + 4, 4) === 'IEND') return true;
  }
  return false;
}

/** Segments are stepped over, as one may hold a thumbnail with an end of its own. */
function jpegEnds(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at)) {
    const marker = bytes[at + 1] ?? 0;
    if (marker === 0xd9) return true;
    const hasLength = marker >= 0xc0 && marker !== 0xff && (marker < 0xd0 || marker > 0xd8);
    at += hasLength ? 2 + 256 * (bytes[at + 2] ?? 0) + (bytes[at + 3] ?? 0) : 1;
  }
  return false;
}

function gifEnds(bytes: Uint8Array): boolean {
  const [EXTENSION, IMAGE] = [0x21, 0x2c];
  const paletteAt = (flags = 0): number => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0);
  let at = 13 + paletteAt(bytes[10]);
  while (bytes[at] === EXTENSION || bytes[at] === IMAGE) {
    at += bytes[at] === EXTENSION ? 2 : 11 + paletteAt(bytes[at + 9]);
    while (bytes[at]) at += 1 + (bytes[at] as number);
    at++;
  }
  return at < bytes.length;
}

/** A ZIP that is stored inside has a closing record too, but its offsets count from its own start. */
function zipEnds(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  return positionsOf(bytes, 'PK\x05\x06').some((at) => {
    if (at + 22 > bytes.length) return false;
    const isZip64 = at >= 20 && textAt(bytes, at - 20, 4) === 'PK\x06\x07';
    return isZip64 || view.getUint32(at + 12, true) + view.getUint32(at + 16, true) === at;
  });
}

const XML_PROLOGUE = /<\?.*?(?:\?>|$)|<!--.*?(?:-->|$)|<!DOCTYPE(?:[^[>]|\[[^\]]*\]?)*>?/gs;
const XML_WINDOW = 262_144;

/** Text that does not begin with an element, as in UTF-16, is not judged. */
function xmlEnds(bytes: Uint8Array): boolean {
  const start = textAt(bytes, 0, XML_WINDOW).replace(XML_PROLOGUE, '');
  if (/^(?:<!?-?)?$/.test(start.trim())) return bytes.length > XML_WINDOW;
  const [, root, rest = ''] = /^[^<]{0,8}\s*<([\w:.-]+)([^>]*>?)/.exec(start) ?? [];
  if (!root || rest.endsWith('/>') || !/^(?:[\s>]|$)/.test(rest)) return true;
  return positionsOf(bytes, `</${root}`).some((at) =>
    /^\s*>/.test(textAt(bytes, at + 2 + root.length, 16)),
  );
}

function positionsOf(bytes: Uint8Array, text: string): number[] {
  const wanted = Array.from(text, (character) => character.charCodeAt(0));
  const first = text.charCodeAt(0);
  const positions: number[] = [];
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (wanted.every((byte, index) => bytes[at + index] === byte)) positions.push(at);
  }
  return positions;
}

const ONE_BYTE_EACH = new TextDecoder('latin1');

function textAt(bytes: Uint8Array, start: number, length: number): string {
  return ONE_BYTE_EACH.decode(bytes.subarray(start, start + length));
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}
