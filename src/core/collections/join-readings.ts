import { addTo, ascending } from '../model/arrays.ts';
import { isDeleted } from './compose.ts';
import {
  areNeighbours,
  areOtherBills,
  type Evidence,
  evidenceKeys,
  evidenceOf,
  isLookAlike,
  isOrderOf,
  isReissue,
  MATCH,
  matchOf,
} from './invoice-evidence.ts';
import { isReading } from './readings.ts';
import { counterpartId, editsOf, isPresent, type Member } from './records.ts';

/**
 * The keys by which readings find a member. A source's record that was split off keeps them, since
 * its own document may be read only later.
 */
export function readingKeys(member: Member): string[] {
  const isOut = !isPresent(member) || (isReading(member) && editsOf(member).apart);
  return isOut ? [] : evidenceKeys(member);
}

/** A record's id comes from its first member, so it stays the same when a reading joins it. */
export function inRecordOrder(a: Member, b: Member): number {
  return Number(isReading(a)) - Number(isReading(b)) || ascending(a.id, b.id);
}

/** Each reading with each member that shares a key with it. */
function* pairsOf(members: Member[]): Generator<[reading: Member, other: Member]> {
  const sharing = new Map<string, Member[]>();
  for (const member of members) for (const key of readingKeys(member)) addTo(sharing, key, member);
  for (const reading of members.filter(isReading)) {
    for (const other of new Set(readingKeys(reading).flatMap((key) => sharing.get(key) ?? [])))
      if (other !== reading) yield [reading, other];
  }
}

function groupsByMember(groups: Member[][]): Map<Member, Member[]> {
  return new Map(groups.flatMap((group) => group.map((member) => [member, group] as const)));
}

/**
 * Joins readings to one another and to the groups of sources' records, on the surest evidence
 * first. A reading never makes one of two groups that the sources keep apart.
 */
export function joinReadings(groups: Member[][]): Member[][] {
  const members = groups.flat();
  if (!members.some(isReading)) return groups;
  const matches = [...pairsOf(members)]
    .filter(([reading, other]) => inRecordOrder(other, reading) < 0)
    .map(([a, b]) => ({ a, b, match: matchOf(evidenceOf(a), evidenceOf(b)) }))
    .filter(({ match }) => match !== MATCH.none)
    .sort((x, y) => y.match - x.match || ascending(x.a.id + x.b.id, y.a.id + y.b.id));

  const groupOf = groupsByMember(groups);
  for (const { a, b, match } of matches) {
    const [mine = [], theirs = []] = [groupOf.get(a), groupOf.get(b)];
    if (mine === theirs || !mayJoin(mine, theirs, match)) continue;
    const joined = [...mine, ...theirs].sort(inRecordOrder);
    for (const member of joined) groupOf.set(member, joined);
  }
  return [...new Set(groupOf.values())];
}

function mayJoin(mine: Member[], theirs: Member[], match: number): boolean {
  if (!mine.every(isReading) && !theirs.every(isReading)) return false;
  if (match < MATCH.ownFile && [...mine, ...theirs].some((member) => editsOf(member).apart))
    return false;
  const readingsOf = (group: Member[]): Evidence[] => group.filter(isReading).map(evidenceOf);
  const differ = (a: Evidence, b: Evidence): boolean =>
    areNeighbours(a, b) || (match < MATCH.sameBytes && areOtherBills(a, b));
  return !readingsOf(mine).some((a) => readingsOf(theirs).some((b) => differ(a, b)));
}

/**
 * The groups of readings that may count another bill's money again, on evidence too weak to join
 * them: an order beside its invoices, look-alikes of which one has no number, or an invoice that was
 * issued again. Each has the id of that other bill.
 */
export function possibleDuplicates(groups: Member[][]): Map<Member[], string> {
  const found = new Map<Member[], string>();
  if (!groups.some((group) => group.some(isReading))) return found;
  const groupOf = groupsByMember(groups.filter((group) => !isDeleted(group)));
  for (const [reading, other] of pairsOf([...groupOf.keys()])) {
    const [mine = [], theirs = []] = [groupOf.get(reading), groupOf.get(other)];
    if (mine === theirs || !mine.every(isReading) || !other.type.startsWith('bill/')) continue;
    const [a, b] = [evidenceOf(reading), evidenceOf(other)];
    const isTwin =
      !areNeighbours(a, b) &&
      (isReissue(a, b) || (isLookAlike(a, b) && !(hasNumber(mine) && hasNumber(theirs))));
    const isDoubled =
      (isReading(other) ? isOrderOf(a, b) : isOrderOf(b, a)) || (isTwin && yieldsTo(mine, theirs));
    const id = idOf(theirs);
    if (isDoubled && id <= (found.get(mine) ?? id)) found.set(mine, id);
  }
  return found;
}

const idOf = (group: Member[]): string => counterpartId(group[0]?.id ?? '');

function hasNumber(group: Member[]): boolean {
  return group.some((member) => evidenceOf(member).number !== '');
}

/**
 * Of two that may be one, only one waits, so that the money is counted once meanwhile. The other
 * is a source's, or was confirmed, or has a number. Nobody is asked about one pair twice.
 */
function yieldsTo(mine: Member[], theirs: Member[]): boolean {
  if (theirs.some((member) => editsOf(member).distinctFrom === idOf(mine))) return false;
  const standing = (group: Member[]): string => {
    const isConfirmed = group.some((member) => editsOf(member).confirmed);
    return `${[!group.every(isReading), isConfirmed, hasNumber(group)].map(Number)} ${idOf(group)}`;
  };
  return standing(mine) < standing(theirs);
}
