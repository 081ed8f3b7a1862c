import { isProblem, problem } from '../../model/notices.ts';
import { bytesOfBase64 } from '../encoding/byte-strings.ts';
import { decodeMarkup } from '../encoding/text-decoder.ts';
import { beginsAsPdf } from '../files/file-kind.ts';
import { parseXmlTree, type Tag } from '../xml/xml-tree.ts';
import { readCii } from './cii.ts';
import type { EInvoice } from './e-invoice.ts';
import { eInvoiceKind, ROOTS, SIGNED } from './e-invoice-kind.ts';
import { readFatturaPa } from './fattura-pa.ts';
import { signedContent } from './signed-content.ts';
import { readUbl } from './ubl.ts';

const MAX_MEGABYTES = 50;
/** An envelope, and a signature for each of several signers. */
const MAX_WRAPPERS = 4;

const SYNTAXES: { roots: string[]; read(root: Tag): EInvoice[] }[] = [
  { roots: ROOTS.ubl, read: readUbl },
  { roots: ROOTS.cii, read: readCii },
  { roots: ROOTS.fatturaPa, read: readFatturaPa },
];

export interface EInvoiceFile {
  invoices: EInvoice[];
  /** A PDF that a signature or an envelope holds in the place of XML. */
  pdf?: Uint8Array;
}

/**
 * The invoices in XML, bare, signed or in an envelope. Any other file has none.
 * Throws a `Problem` for one that is damaged or past a limit.
 */
export function readEInvoiceFile(file: Uint8Array): EInvoiceFile {
  let bytes = file;
  for (let wrappers = 0; wrappers <= MAX_WRAPPERS; wrappers++) {
    const kind = eInvoiceKind(bytes);
    if (!kind) return { invoices: [], ...(wrappers > 0 && beginsAsPdf(bytes) && { pdf: bytes }) };
    if (bytes.length > MAX_MEGABYTES * 1_000_000) {
      throw problem('too_large', { megabytes: MAX_MEGABYTES });
    }
    if (kind === SIGNED) {
      bytes = signedContent(bytes);
      continue;
    }
    const root = payloadOf(bytes);
    if (root?.name !== 'binarycontent') {
      const syntax = SYNTAXES.find(({ roots }) => roots.includes(root?.name ?? ''));
      return { invoices: (root && syntax?.read(root)) ?? [] };
    }
    const content = bytesOfBase64(root.text);
    if (!content) throw problem('e_invoice_damaged', {});
    bytes = content;
  }
  throw problem('e_invoice_too_complex', {});
}

/** The root element, or what Peppol's envelope holds beside its header. */
function payloadOf(bytes: Uint8Array): Tag | undefined {
  // The text of an entity in a DTD can look like an element, and comes first.
  const root = treeOf(bytes).children.at(-1);
  if (root?.cut) throw problem('e_invoice_damaged', {});
  return ROOTS.envelope.includes(root?.name ?? '')
    ? root?.children.find(({ name }) => name !== 'standardbusinessdocumentheader')
    : root;
}

function treeOf(bytes: Uint8Array): Tag {
  try {
    return parseXmlTree(decodeMarkup(bytes));
  } catch (error) {
    const isLimit = isProblem(error, 'nested_too_deep') || isProblem(error, 'too_many_elements');
    throw isLimit ? problem('e_invoice_too_complex', {}) : error;
  }
}
