// What a message's own bytes say about its state in the mailbox: deleted, or cut short.

import { byteString } from '../encoding/byte-strings.ts';
import { PREFIX_BYTES } from '../encoding/text-decoder.ts';

/** Thunderbird's flags for a message that was deleted or moved away, locally and on an IMAP server. */
const [EXPUNGED, IMAP_DELETED] = [0x8, 0x20_0000];
/** Room for what a list server or a scanner adds after a message's last part. */
const TAIL_BYTES = 65_536;

function headersOf(bytes: Uint8Array): string {
  const [headers = ''] = byteString(bytes.subarray(0, PREFIX_BYTES)).split(/\r?\n\r?\n/, 1);
  return headers.replace(/\r?\n[ \t]+/g, ' ');
}

/** A mailbox keeps such a message until it is compacted. */
export function isMarkedDeleted(bytes: Uint8Array): boolean {
  const headers = headersOf(bytes);
  const flags = (header: RegExp): number => Number.parseInt(header.exec(headers)?.[1] ?? '0', 16);
  return (
    (flags(/^X-Mozilla-Status: *([\da-f]{4})\b/im) & EXPUNGED) !== 0 ||
    (flags(/^X-Mozilla-Status2: *([\da-f]{8})\b/im) & IMAP_DELETED) !== 0 ||
    /^X-Status: *[AFT]*D[AFT]*\s*$/m.test(headers)
  );
}

/** A message of several parts has a closing line. Nothing marks the end of a message of one. */
export function endOf(bytes: Uint8Array): 'closed' | 'unclosed' | 'unmarked' {
  const [, quoted, bare] =
    /^content-type: *multipart\/.*?\bboundary *= *(?:"([^"]+)"|([^\s;]+))/im.exec(
      headersOf(bytes),
    ) ?? [];
  const boundary = quoted ?? bare;
  if (boundary === undefined) return 'unmarked';
  return byteString(bytes.subarray(-TAIL_BYTES)).includes(`--${boundary}--`)
    ? 'closed'
    : 'unclosed';
}
