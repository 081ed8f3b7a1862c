// What the kit's lists need to know of a bill or a paper, and how each is saved.

import {
  type BillEntry,
  type Harvest,
  type Holding,
  type List,
  problem,
} from '../../../kit/index.ts';
import type { BillRow } from '../shared/page-api.ts';
import type { BillCompleter } from './bill-completer.ts';
import type { DocumentDownloader } from './document-downloader.ts';
import type { ListedPaper } from './paper-entries.ts';
import type { ListedBill } from './rows-to-bills.ts';
import type { WithheldDocuments } from './withheld-documents.ts';

export type ListedRow = ListedBill | ListedPaper;

type RowHandling = Omit<List<ListedRow>, 'name' | 'first' | 'read'>;

/** A bill whose page was copied is looked at again when its row gains a link to a file. */
function offerOf({ source }: BillRow): boolean | string {
  return source && source.purpose !== 'file' ? source.purpose : source !== undefined;
}

/** A bill may have no document, and a message no attachment. Any other paper is its file. */
function noFileOf({ paper, source }: BillRow): undefined {
  const isMessage =
    source?.url !== undefined && (paper?.kind === 'letter' || paper?.kind === 'other');
  if (paper && !isMessage) throw problem('no_download', {});
}

export function rowHandling(
  downloader: DocumentDownloader,
  completer: BillCompleter,
  withheld: WithheldDocuments,
  isListed: (number: string) => boolean,
): RowHandling {
  function downloadOf(row: BillRow): BillEntry['download'] {
    const { source, hasUnsafeLink } = row;
    if (hasUnsafeLink) return () => withheld.withhold(row.reference ?? `${row.marks[0]}`);
    if (!source) return undefined;
    return async () => {
      const file = await downloader.documentOf(row, source);
      if (file) await withheld.noteDocument();
      return file ?? noFileOf(row);
    };
  }
  function fingerprintOf({ row, bill }: ListedBill): unknown[] {
    const invoices = row.invoices?.map(({ source: _, ...values }) => values);
    const more = completer.mayGrow(row, bill)
      ? Date.now()
      : (invoices ?? (row.hasUnsafeLink && withheld.siteHasDocuments));
    // An order that was left to wait is looked at again once its status changes.
    return [
      bill,
      offerOf(row),
      ...(more ? [more] : []),
      ...(row.order === 'awaiting' ? [row.order] : []),
    ];
  }
  async function harvestOf(listed: ListedRow, holding: Holding): Promise<Harvest> {
    const { row, isLeftOut } = listed;
    if (isLeftOut) return {};
    const download = downloadOf(row);
    if ('bill' in listed)
      return {
        bills: await completer.billsOf(listed, { ...listed.bill, download }, holding, isListed),
      };
    // A paper that has changed was issued again. If that file did not come, it is still missing.
    const forceReplaceFile = holding === 'changed' || holding === 'files-missing';
    return { papers: [{ ...listed.paper, download, forceReplaceFile }] };
  }
  return {
    id: 'Bills',
    key: (listed) => ('bill' in listed ? listed.bill.key : `paper ${listed.paper.key}`),
    label: (listed) =>
      'bill' in listed ? (listed.bill.vendorRef ?? listed.bill.date) : listed.paper.title,
    date: (listed) => ('bill' in listed ? listed.bill : listed.paper).date,
    fingerprint: (listed) =>
      'bill' in listed ? fingerprintOf(listed) : [listed.paper, listed.twins],
    fromRow: (listed) =>
      'bill' in listed && !listed.isLeftOut
        ? {
            bills: [
              completer.fromRow(listed.row, { ...listed.bill, download: downloadOf(listed.row) }),
            ],
          }
        : {},
    withDetail: harvestOf,
  };
}
