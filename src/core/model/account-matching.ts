// Which of a site's accounts is signed in, where the site has no one place that says so.
//
// A header may show an address today and a name tomorrow, or nothing. So an account keeps every
// clue that it was seen with, and the bills that it holds settle what the clues leave open.

import { addTo } from './arrays.ts';
import { DAY_MS } from './dates.ts';
import type { Account, AccountClues } from './runs.ts';
import { fold } from './text.ts';

/** One way to read a row. A row may have several, as when its day and month could be swapped. */
export interface BillFacts {
  date: string;
  amount: number | null;
  reference?: string;
}

/** What a page says of who is signed in. */
export interface AccountEvidence {
  clues: AccountClues;
  /** Each listed bill, in all of its readings. */
  bills: BillFacts[][];
}

export interface Candidate {
  account: Pick<Account, 'site' | 'identifier' | 'clues' | 'lastSuccess' | 'since'>;
  /** Its bills, from the day of the page's oldest on. Undefined if it has none at all. */
  held: BillFacts[] | undefined;
}

type Kind = keyof AccountClues;
type Agreement = 'same' | 'alike' | 'other' | 'unknown';

/** From the weakest ground for taking an account to the strongest. */
const GROUNDS = [
  'nothing against',
  'a like name',
  'a bill',
  'its name',
  'its bills',
  'its name and bills',
  'its address or number',
  'its identifier',
] as const;
type Ground = (typeof GROUNDS)[number];

/** A site may list a bill this many days after its date. */
const LATE_LISTING = 3;

/** The accounts that fit best. None means another person, and several that the page does not say. */
export function bestAccounts<Each extends Candidate>(
  evidence: AccountEvidence,
  candidates: Each[],
): Each[] {
  const ranks = candidates.map((candidate) => {
    const ground = groundFor(evidence, candidate);
    return ground ? GROUNDS.indexOf(ground) : -1;
  });
  const best = Math.max(0, ...ranks);
  return candidates.filter((_, index) => ranks[index] === best);
}

/** An account's own clues, with the one that it is named by. */
export function cluesOf({ site, identifier, clues }: Candidate['account']): AccountClues {
  return { ...(identifier !== site && { [kindOf(identifier)]: identifier }), ...clues };
}

/** The clues to keep. Of two forms of one name, the fuller one tells more people apart. */
export function mergeClues(known: AccountClues, seen: AccountClues): AccountClues {
  const isShorter =
    compareNames(known.name, seen.name) === 'alike' &&
    `${seen.name}`.length < `${known.name}`.length;
  return { ...known, ...seen, ...(isShorter && { name: known.name }) };
}

function kindOf(identifier: string): Kind {
  return identifier.includes('@') ? 'email' : /\d/.test(identifier) ? 'number' : 'name';
}

function groundFor({ clues, bills }: AccountEvidence, candidate: Candidate): Ground | undefined {
  const { account, held = [] } = candidate;
  const known = cluesOf(account);
  const agreement: Record<Kind, Agreement> = {
    email: compare(known.email, clues.email),
    number: compare(known.number, clues.number),
    name: compareNames(known.name, clues.name),
  };
  const { email, number, name } = agreement;
  const own = account.identifier === account.site ? 'name' : kindOf(account.identifier);
  const shared = sharedBills(bills, held);
  // Two people may well pay the same fee on the same days.
  const areItsBills =
    shared.some(({ reference }) => reference) ||
    new Set(shared.map(({ amount }) => amount)).size > 1;

  if (own !== 'name' && agreement[own] === 'other')
    return areItsBills && Object.values(agreement).includes('same') ? 'its bills' : undefined;
  if (email === 'same' || number === 'same') {
    // It may be the vendor's own address, which every customer sees.
    if (name === 'other' && bills.length > 0 && shared.length === 0) return undefined;
    return own !== 'name' && agreement[own] === 'same' ? 'its identifier' : 'its address or number';
  }
  if (areItsBills) return name === 'same' ? 'its name and bills' : 'its bills';
  if (name === 'same' && email !== 'other') return 'its name';
  if (Object.values(agreement).includes('other')) return undefined;
  if (shared.length > 0) return 'a bill';
  const isAnyoneNamed = Object.keys({ ...known, ...clues }).length > 0;
  if (isAnyoneNamed && wouldHoldThem(bills, candidate)) return undefined;
  return name === 'alike' ? 'a like name' : 'nothing against';
}

function compare(known: string | undefined, seen: string | undefined): Agreement {
  if (known === undefined || seen === undefined) return 'unknown';
  return known === seen ? 'same' : 'other';
}

/** "Ann", "A. Lee", "LEE Ann Mary" and the initials "AL" are all like "Ann Lee". */
function compareNames(known: string | undefined, seen: string | undefined): Agreement {
  if (known === undefined || seen === undefined) return 'unknown';
  const [fewer = [], more = []] = [known, seen]
    .map(partsOfName)
    .sort((a, b) => a.length - b.length);
  if (`${fewer.toSorted()}` === `${more.toSorted()}`) return 'same';
  const isShortFor = (part: string, other: string): boolean =>
    part.length === 1 && other.startsWith(part);
  const left = [...more];
  const isAlike = fewer.every((part) => {
    const at = left.includes(part)
      ? left.indexOf(part)
      : left.findIndex((other) => isShortFor(part, other) || isShortFor(other, part));
    return at >= 0 && left.splice(at, 1);
  });
  return isAlike ? 'alike' : 'other';
}

function partsOfName(name: string): string[] {
  return /^\p{Lu}{2}$/u.test(name) ? [...fold(name)] : (fold(name).match(/[\p{L}\d]+/gu) ?? []);
}

/** The page's bills that are held, each with a number only if that is held too. */
function sharedBills(bills: BillFacts[][], held: BillFacts[]): BillFacts[] {
  const byDate = new Map<string, BillFacts[]>();
  for (const bill of held) addTo(byDate, bill.date, bill);
  return bills.flatMap((readings) => {
    const matches = readings.flatMap(({ date, amount, reference }) =>
      (byDate.get(date) ?? []).flatMap((bill): BillFacts[] => {
        const isSameAmount = amount !== null && bill.amount === amount;
        if (!reference || !bill.reference) return isSameAmount ? [{ date, amount }] : [];
        if (reference !== bill.reference) return [];
        // Where each customer's numbers start at 1, only the amount tells their bills apart.
        return [isSameAmount ? bill : { date, amount: null }];
      }),
    );
    return matches.find(({ reference }) => reference) ?? matches[0] ?? [];
  });
}

/** Whether some bills are so old that the account would have them, were they its own. */
function wouldHoldThem(bills: BillFacts[][], { account, held }: Candidate): boolean {
  if (!held) return false;
  const { lastSuccess, since = '' } = account;
  const latest =
    held
      .map(({ date }) => date)
      .sort()
      .at(-1) ?? '';
  const synced = lastSuccess
    ? new Date(Date.parse(lastSuccess) - LATE_LISTING * DAY_MS).toISOString()
    : '';
  const countUpTo = (day: string): number =>
    bills.filter((readings) =>
      readings.every(({ date, amount }) => amount !== null && date >= since && date <= day),
    ).length;
  return countUpTo(latest) > 0 || countUpTo(synced) > 1;
}
