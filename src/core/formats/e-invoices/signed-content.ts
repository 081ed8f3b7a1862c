import { type AsnType, Constructed, fromBER, OctetString } from 'asn1js';
import { problem } from '../../model/notices.ts';
import { bytesOfBase64 } from '../encoding/byte-strings.ts';
import { base64Layers, base64Of } from './e-invoice-kind.ts';

/** A streamed signature has a node for each chunk, of about a kilobyte. */
const MAX_NODES = 100_000;
/** From ContentInfo through SignedData and its EncapsulatedContentInfo to the content (RFC 5652). */
const CONTENT_PATH = [1, 0, 2, 1, 0];

/** The file inside a .p7m. The signature is not checked. A detached one, as mail has, holds nothing. */
export function signedContent(file: Uint8Array): Uint8Array {
  let bytes = file;
  for (let layers = base64Layers(file) ?? 0; layers > 0; layers--) {
    bytes = bytesOfBase64(base64Of(bytes)) ?? new Uint8Array();
  }
  const { offset, result } = fromBER(bytes, {
    maxNodes: MAX_NODES,
    maxContentLength: bytes.length,
    parseEmbedded: false,
  });
  const content = CONTENT_PATH.reduce<AsnType | undefined>(
    (node, index) => (node instanceof Constructed ? node.valueBlock.value[index] : undefined),
    result,
  );
  if (offset < 0) throw problem('e_invoice_damaged', {});
  return content instanceof OctetString ? new Uint8Array(content.getValue()) : new Uint8Array();
}
