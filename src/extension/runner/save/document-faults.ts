// Whether the document that is held for a bill has to be fetched again. Its bytes cannot say that
// it was corrected, as shops rebuild a PDF at each download, so the bill's own facts do.

import { isPresent, type Member } from '../../../core/collections/records.ts';
import { isCutOff } from '../../../core/formats/files/file-end.ts';
import { referencedFileId } from '../../../core/model/ids.ts';
import type { Database } from '../../archive/database.ts';
import { memberById, readHistory } from '../../archive/lookups.ts';

export type DocumentFault = 'outdated' | 'cut-off';

/** What a document prints, so that it is issued again when one of them changes. */
const FACTS = ['amount', 'date', 'vendorRef'] as const;

type Facts = Partial<Record<(typeof FACTS)[number], unknown>>;

/** A fact that the site no longer shows has not changed. */
export function hasChanged(before: Facts, now: Facts): boolean {
  return FACTS.some((fact) => now[fact] !== undefined && now[fact] !== before[fact]);
}

/** `isThorough` also finds what an earlier release left wrong, at the cost of reading the file. */
export async function documentFaultOf(
  db: Database,
  { held, fileId, bill }: { held: Member | undefined; fileId: string; bill: Facts },
  isThorough: boolean,
): Promise<DocumentFault | undefined> {
  if (!held || !isPresent(held)) return undefined;
  const { invoice, invoiceOutdated, invoicePending } = held.body;
  const isOwn = referencedFileId(invoice) === fileId;
  if (isOwn && (invoiceOutdated || hasChanged(held.body, bill))) return 'outdated';

  const file = isThorough || invoicePending ? await memberById(db, fileId) : undefined;
  if (!file || !isPresent(file)) return undefined;
  const stored = await db.blobs.get(`${file.body.sha256}`);
  if (stored && isCutOff(new Uint8Array(await stored.bytes.arrayBuffer()), `${file.body.mime}`))
    return 'cut-off';
  return (await isOlderThanFacts(db, file, held)) ? 'outdated' : undefined;
}

async function isOlderThanFacts(db: Database, file: Member, bill: Member): Promise<boolean> {
  if (bill.history.length < 2) return false;
  const [fileLines, billLines] = await Promise.all([readHistory(db, file), readHistory(db, bill)]);
  const fetchedAt = fileLines.at(-1)?.timestamp ?? '';
  const then = billLines.findLast(({ timestamp }) => timestamp <= fetchedAt);
  return then !== undefined && hasChanged(then.body, bill.body);
}
