// From what a connector has read of who is signed in, to the account that a run saves into.

import { isPresent } from '../../core/collections/records.ts';
import {
  type AccountEvidence,
  type BillFacts,
  bestAccounts,
  type Candidate,
  cluesOf,
  mergeClues,
} from '../../core/model/account-matching.ts';
import { MAX_LINE } from '../../core/model/data-maps.ts';
import { problem } from '../../core/model/notices.ts';
import type { Account, AccountClues } from '../../core/model/runs.ts';
import { clip, squeeze } from '../../core/model/text.ts';
import type { UserData } from '../../kit/connector.ts';
import type { Database } from '../archive/database.ts';
import { listBetween, readTallies } from '../archive/lookups.ts';
import type { RunEnvironment } from './environment/run-environment.ts';

export const ACCOUNT_NAME = 'account name';

export interface Identity {
  identifier: string;
  clues?: AccountClues;
}

/** `known` are the accounts that the run may be for. */
export async function identifyAccount(
  db: Database,
  environment: RunEnvironment,
  known: Account[],
  { sourceAccountIdentifier, isGuess, evidence }: UserData,
): Promise<Identity> {
  const given = clip(squeeze(sourceAccountIdentifier ?? ''), MAX_LINE);
  const isUnknown = known.length > 0 && known.every(({ identifier }) => identifier !== given);
  if (!given || (isGuess && isUnknown)) throw problem('unreadable', { what: ACCOUNT_NAME });
  return evidence ? byEvidence(db, environment, given, evidence) : { identifier: given };
}

async function byEvidence(
  db: Database,
  { manifest, site, reporter }: RunEnvironment,
  given: string,
  evidence: AccountEvidence,
): Promise<Identity> {
  const { clues } = evidence;
  const accounts = await db.accounts.where({ connector: manifest.slug, site }).toArray();
  const best = bestAccounts(evidence, await withHeldBills(db, accounts, evidence)).map(
    ({ account }) => account,
  );
  const named = (name: string | undefined, among: Account[]): Account | undefined =>
    among.find(({ identifier }) => identifier === name);
  const found =
    best.length === 1 ? best[0] : (named(reporter.run.account, best) ?? named(given, best));
  if (found) return { identifier: found.identifier, clues: mergeClues(cluesOf(found), clues) };

  const identifier = [given, clues.email, clues.number, clues.name].find(
    (name) => name && !named(name, accounts),
  );
  // A new account would save again what one of several that fit may hold.
  if (!identifier || best.length > 0) throw problem('account_unclear', { site });
  return { identifier, clues };
}

async function withHeldBills(
  db: Database,
  accounts: Account[],
  { bills }: AccountEvidence,
): Promise<(Candidate & { account: Account })[]> {
  const { sources } = await readTallies(db);
  const held = new Map<string, BillFacts[]>(
    accounts
      .filter(({ source, connector }) => sources[source]?.[`bill/${connector}`])
      .map(({ source }) => [source, []]),
  );
  const [oldest] = bills.flatMap((readings) => readings.map(({ date }) => date)).sort();
  if (oldest && held.size > 0) {
    await listBetween(db, 'bill', oldest).each(({ members }) => {
      for (const { source, body } of members.filter(isPresent)) {
        // The list may show the order, where the bill is one of its invoices.
        for (const reference of body.orderRef ? [body.vendorRef, body.orderRef] : [body.vendorRef])
          held.get(source)?.push({
            date: `${body.orderDate ?? body.date}`,
            amount: typeof body.amount === 'number' ? body.amount : null,
            reference: typeof reference === 'string' ? reference : undefined,
          });
      }
    });
  }
  return accounts.map((account) => ({ account, held: held.get(account.source) }));
}
