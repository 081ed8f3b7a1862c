import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';

const encoder = new TextEncoder();

/** SHA-256 in hex. Synchronous, because a foreign await would end an IndexedDB transaction. */
export function digest(text: string): string {
  return bytesToHex(sha256(encoder.encode(text)));
}

/** The first 128 bits, the length that CouchDB clients expect of ids and revisions. */
export function shortDigest(text: string): string {
  return digest(text).slice(0, 32);
}
