import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';

const encoder = new TextEncoder();
// Most texts are short, and making a buffer for each costs as much as hashing it.
const buffer = new Uint8Array(8192);
/** The platform's SHA-256 needs all the bytes in memory at once. */
const MOST_AT_ONCE = 2 ** 28;

let digestOf = (text: string): string => {
  const { read, written } = encoder.encodeInto(text, buffer);
  const bytes = read === text.length ? buffer.subarray(0, written) : encoder.encode(text);
  return bytesToHex(sha256(bytes));
};

/** SHA-256 in hex. Synchronous, because a foreign await would end an IndexedDB transaction. */
export function digest(text: string): string {
  return digestOf(text);
}

/** For a platform that has a faster synchronous SHA-256 of its own. */
export function setDigestFunction(native: typeof digest): void {
  digestOf = native;
}

/** The first 128 bits, the length that CouchDB clients expect of ids and revisions. */
export function shortDigest(text: string): string {
  return digest(text).slice(0, 32);
}

/** For a file's bytes, where the platform's own SHA-256 is several times faster. */
export async function sha256Of(bytes: Blob | Uint8Array<ArrayBuffer>): Promise<string> {
  if (bytes instanceof Blob && bytes.size > MOST_AT_ONCE) {
    const hash = sha256.create();
    for await (const chunk of bytes.stream()) hash.update(chunk);
    return bytesToHex(hash.digest());
  }
  const data = bytes instanceof Blob ? await bytes.arrayBuffer() : bytes;
  return bytesToHex(new Uint8Array(await crypto.subtle.digest('SHA-256', data)));
}
