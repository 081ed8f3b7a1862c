import { problem, type RunContext, siteOf, type UserData } from '../../kit/index.ts';
import type { AmazonPilot } from './pilot/amazon-pilot.ts';
import { businessPages, readBusinessYears } from './pilot/business-lists.ts';
import { OrderLists } from './pilot/order-lists.ts';
import { type OrderPages, type SeenOrders, saveOrders } from './pilot/save-orders.ts';
import { savePayments } from './pilot/save-payments.ts';
import { savePrimeFees } from './pilot/save-prime-fees.ts';

export async function getUserDataFromWebsite(pilot: AmazonPilot): Promise<UserData> {
  // Signing in can leave the tab on another page, which may name the account otherwise.
  if ((await pilot.runInWorker('readYears')).length === 0) {
    await pilot.goto(pilot.home);
    await pilot.ensureAuthenticated();
  }
  const name = await pilot.runInWorker('readAccountName');
  return { sourceAccountIdentifier: name ?? siteOf(pilot.home), isGuess: name === undefined };
}

export async function fetch(pilot: AmazonPilot, context: RunContext): Promise<void> {
  const account = context.sourceAccountIdentifier;
  const seen: SeenOrders = new Map();
  /** The lists that had a page with no order that could be read. */
  const unread: string[] = [];
  const saveList = async (pages: OrderPages): Promise<void> => {
    const read: OrderPages['read'] = async (url) => {
      const list = await pages.read(url);
      if (list.items.length === 0 && !list.empty) unread.push(pages.name);
      return list;
    };
    await saveOrders(pilot, seen, { ...pages, read });
  };
  const { from = '0000', to = '9999' } = pilot.range;
  const isWanted = (year: number): boolean =>
    `${year}` >= from.slice(0, 4) && `${year}` <= to.slice(0, 4);

  if (await pilot.runInWorker('isBusiness')) {
    for (const year of (await readBusinessYears(pilot, account)).filter(isWanted)) {
      const pages = businessPages(pilot, account, year);
      await pilot.attempt(pages.name, () => saveList(pages));
    }
  } else {
    const years = await pilot.runInWorker('readYears');
    const lists = new OrderLists(pilot, account);
    for (const year of years.filter(isWanted)) {
      const pages = lists.ofYear(year);
      await pilot.attempt(pages.name, async () => {
        await saveList(pages);
        await pilot.attempt(`Digital orders of ${year}`, async () => {
          const digital = await lists.digitalOfYear(year, seen);
          if (digital) await saveOrders(pilot, seen, digital);
        });
      });
    }
    if (years.length === 0) {
      await pilot.attempt('Orders', () => saveList(lists.at('Orders', pilot.home)));
      await pilot.attempt('Other years', () =>
        Promise.reject(problem('unreadable', { what: 'menu of years' })),
      );
    }
  }

  // Last, as Amazon may want the password again for these pages.
  await pilot.attempt('Payments', () => savePayments(pilot, account, seen));
  // This ends the run as one whose pages were not recognised, so that the general connector is offered.
  if (seen.size === 0 && unread[0]) throw problem('unreadable', { what: unread[0] });
  await pilot.attempt('Prime fees', () => savePrimeFees(pilot, seen));
}
