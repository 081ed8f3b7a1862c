import { addTo, groupBy } from '../model/arrays.ts';
import type { Body } from '../model/data-maps.ts';
import { COZY_SOURCE } from '../model/ids.ts';
import { primaryOf } from '../model/service-types.ts';
import { inRecordOrder, joinReadings, readingKeys } from './join-readings.ts';
import { mergeKeysOf } from './merge-keys.ts';
import { isReading } from './readings.ts';
import { editsOf, isPresent, type Member } from './records.ts';
import {
  fullerNamed,
  mayBeOnePerson,
  shareMobile,
  sharePhone,
  wereEditedAsOne,
} from './same-person.ts';

const MANUAL_MERGE_PREFIX = 'merged ';
const keysByMember = new WeakMap<Member, string[]>();

/** What a member could merge on. Taken from what its source said, and not from edits to it. */
export function memberMergeKeys(member: Member): string[] {
  return [...ownMergeKeys(member), ...readingKeys(member)];
}

/** Those that need no reading. */
export function ownMergeKeys(member: Member): string[] {
  let keys = keysByMember.get(member);
  if (!keys) {
    const { apart, group, deleted } = editsOf(member);
    // A Cozy program expects each document that it makes to stay one.
    const mayMerge =
      isPresent(member) && !apart && member.source !== COZY_SOURCE && !isReading(member);
    keys = mayMerge ? mergeKeysOf(primaryOf(member.type), member.body) : [];
    // Someone new who shares a deleted contact's number must not follow it into the trash.
    if (deleted && primaryOf(member.type) === 'contact') keys = keys.map((key) => `${key} deleted`);
    if (isPresent(member) && group) keys.push(MANUAL_MERGE_PREFIX + group);
    keysByMember.set(member, keys);
  }
  return keys;
}

/**
 * Sorts members into the groups that are one thing each, every group in the order of its
 * record. Given all the members that share a key, the result depends on nothing else.
 */
export function groupMembers(members: Member[]): Member[][] {
  const sorted = members.toSorted(inRecordOrder);
  const sharing = new Map<string, Member[]>();
  for (const member of sorted)
    for (const key of new Set(ownMergeKeys(member))) addTo(sharing, key, member);

  const leaders = new Map<Member, Member>();
  function leaderOf(member: Member): Member {
    let leader = member;
    for (let next = leaders.get(leader); next; next = leaders.get(leader)) leader = next;
    if (leader !== member) leaders.set(member, leader);
    return leader;
  }
  const byPhone: Member[][] = [];
  for (const [key, candidates] of sharing) {
    if (candidates.length < 2) continue;
    if (key.startsWith('phone ')) {
      byPhone.push(candidates);
      continue;
    }
    for (const [first, ...others] of confirmedGroups(key, candidates)) {
      for (const other of others) {
        const [a, b] = [leaderOf(first as Member), leaderOf(other)];
        if (a !== b) leaders.set(b, a);
      }
    }
  }
  if (byPhone.length > 0)
    joinByPhone(byPhone, groupBy(sorted, leaderOf), leaderOf, (a, b) => leaders.set(b, a));
  return joinReadings(groupBy(sorted, leaderOf));
}

/**
 * It comes last, and compares each group's fullest name so far. So a card with a household's number
 * and no name joins one of them, and not all of them to each other.
 */
function joinByPhone(
  sharing: Member[][],
  groups: Member[][],
  leaderOf: (member: Member) => Member,
  join: (leader: Member, other: Member) => void,
): void {
  const cards = new Map(
    groups.map((group) => [
      leaderOf(group[0] as Member),
      group.map(({ body }): Body<'contact'> => body).reduce(fullerNamed),
    ]),
  );
  for (const members of sharing) {
    for (const [index, one] of members.entries()) {
      for (const other of members.slice(0, index)) {
        const [a, b] = [leaderOf(other), leaderOf(one)];
        if (a === b || !sharePhone(one.body, other.body)) continue;
        const [first = {}, second = {}] = [cards.get(a), cards.get(b)];
        const isMobile = shareMobile(one.body, other.body);
        if (!mayBeOnePerson(first, second, isMobile) && !wereEditedAsOne(one, other)) continue;
        cards.set(a, fullerNamed(first, second));
        join(a, b);
      }
    }
  }
}

/** Which of the members that share a key really are the same. */
function confirmedGroups(key: string, members: Member[]): Member[][] {
  switch (key.slice(0, key.indexOf(' '))) {
    case 'bill':
    case 'refund':
      return byNumbering(members).flatMap(sameBills);
    case 'paper':
      // Where one source has two of a title and a day, nothing says which the other's is.
      return isOneOfEachType(members) ? [members] : [];
    case 'transaction':
      // The same payment in two kinds of statement. Within one kind, look-alikes are real.
      return pairOff(groupBy(members, ({ type, body }) => `${type} ${!body.vendorId}`));
    default:
      return [members];
  }
}

/** `12-13` may be `1213` printed another way, but it is not `121-3`. */
function byNumbering(bills: Member[]): Member[][] {
  const numbersOf = ({ body }: Member): string => `${`${body.vendorRef}`.match(/\d+/g)}`;
  const divided = new Set(bills.map(numbersOf).filter((numbers) => numbers.includes(',')));
  return divided.size > 1 ? groupBy(bills, numbersOf) : [bills];
}

/** One connector's bills are different bills, even under one number on two accounts. */
function sameBills(bills: Member[]): Member[][] {
  if (isOneOfEachType(bills)) return [bills];
  const alike = groupBy(bills, ({ body }) => `${body.date} ${body.amount}`);
  return alike.flatMap((some) => pairOff(groupBy(some, ({ type }) => type)));
}

function isOneOfEachType(members: Member[]): boolean {
  return groupBy(members, ({ type }) => type).every((own) => own.length === 1);
}

/** The first of each list together, then the second of each, and so on. */
function pairOff(lists: Member[][]): Member[][] {
  const length = Math.max(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => lists.flatMap((list) => list[index] ?? []));
}
