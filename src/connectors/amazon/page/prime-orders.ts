import type { Page } from '../../../kit/index.ts';
import {
  addressOn,
  DETAILS,
  DIGITAL_SUMMARY,
  OTHER_DETAILS,
  orderAddress,
  orderNumberIn,
  SUMMARY,
} from '../shared/addresses.ts';
import { linksIn } from './element-text.ts';
import type { OrderCard } from './order-list.ts';

/** Only the links of the membership's page are read. Each order's details give the rest. */
export function readPrimeOrders(page: Page): OrderCard[] {
  const links = linksIn(page, page.document.body);
  const numbers = new Set(links.flatMap((link) => orderNumberIn(link) ?? []));
  return [...numbers].map((number) => {
    const own = links.filter((link) => orderNumberIn(link) === number);
    return {
      number,
      total: null,
      isCancelled: false,
      items: [],
      shipments: [],
      detailUrls: [
        orderAddress(DETAILS, number),
        addressOn(OTHER_DETAILS, own, number) ?? [],
      ].flat(),
      summaryUrl:
        addressOn([SUMMARY, DIGITAL_SUMMARY], own, number) ?? orderAddress(SUMMARY, number),
      pdfUrls: [],
    };
  });
}
