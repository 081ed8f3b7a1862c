import { PRIME_PAYMENTS, shopDomain } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';
import { isNotFound, type SeenOrders, saveOrders } from './save-orders.ts';

/** On amazon.com they are in no list of orders. Someone who is no member has no such page. */
export async function savePrimeFees(pilot: AmazonPilot, seen: SeenOrders): Promise<void> {
  if (shopDomain(pilot.home) !== 'com') return;
  const cards = await pilot
    .fetchPage(PRIME_PAYMENTS, 'readPrimeOrders')
    .catch((error: unknown) => (isNotFound(error) ? [] : Promise.reject(error)));
  const items = cards.filter(({ number }) => !seen.has(number));
  if (items.length === 0) return;
  const read = async (): Promise<{ items: typeof items }> => ({ items });
  await saveOrders(pilot, seen, { name: 'Prime fees', first: PRIME_PAYMENTS, read });
}
