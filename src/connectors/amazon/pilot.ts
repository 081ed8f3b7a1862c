import { problem, type RunContext, siteOf, type UserData } from '../../kit/index.ts';
import type { AmazonPilot } from './pilot/amazon-pilot.ts';
import { saveOrders } from './pilot/save-orders.ts';
import { savePayments } from './pilot/save-payments.ts';
import { ordersAddress } from './shared/addresses.ts';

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
  const years = await pilot.runInWorker('readYears');
  const { from = '0000', to = '9999' } = pilot.range;
  for (const year of years.map(String)) {
    if (year < from.slice(0, 4) || year > to.slice(0, 4)) continue;
    const name = `Orders of ${year}`;
    const first = ordersAddress(`year-${year}`, 0);
    await pilot.attempt(name, () => saveOrders(pilot, { name, first, account }));
  }
  if (years.length === 0) {
    const name = 'Orders';
    await pilot.attempt(name, () => saveOrders(pilot, { name, first: pilot.home, account }));
    await pilot.attempt('Other years', () =>
      Promise.reject(problem('unreadable', { what: 'menu of years' })),
    );
  }

  // Last, as Amazon may want the password again for this page.
  await pilot.attempt('Payments', () => savePayments(pilot));
}
