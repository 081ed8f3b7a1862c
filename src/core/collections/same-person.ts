// A household or an office shares a number, so a number alone does not make two contacts one person.

import type { Body } from '../model/data-maps.ts';
import { fold } from '../model/text.ts';
import { contactName } from '../record-types/contact.ts';
import { normalPhone, phonesOf, samePhone } from './merge-keys.ts';
import { editsOf, type Member } from './records.ts';

type Contact = Body<'contact'>;

const MOBILE = /cell|mobile|iphone/i;

function nameWords(contact: Contact): string[] {
  return fold(contactName(contact) ?? contact.company ?? '').match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Of the cards of one person, the one whose name says the most. */
export function fullerNamed(a: Contact, b: Contact): Contact {
  const length = (contact: Contact): number => nameWords(contact).join(' ').length;
  return length(b) > length(a) ? b : a;
}

export function sharePhone(a: Contact, b: Contact): boolean {
  return phonesOf(a).some((mine) => phonesOf(b).some((theirs) => samePhone(mine, theirs)));
}

/** Whether two cards have one number that either calls a mobile. */
export function shareMobile(a: Contact, b: Contact): boolean {
  const hasMobileOf = ({ phone = [] }: Contact, other: Contact): boolean =>
    phone.some(
      ({ number, type, label }) =>
        MOBILE.test(`${type} ${label}`) &&
        phonesOf(other).some((theirs) => samePhone(normalPhone(number), theirs)),
    );
  return hasMobileOf(a, b) || hasMobileOf(b, a);
}

/**
 * Whether the person has edited one card's lists to hold an address or a number that only the other
 * has. They did so to contacts that an earlier release merged, which then stay one until they are
 * split by hand, since only that takes the other's details out of the edit.
 */
export function wereEditedAsOne(a: Member, b: Member): boolean {
  const detailsOf = (contact: Contact = {}): string[] => [
    ...(contact.email ?? []).map(({ address }) => address.toLowerCase()),
    ...(contact.phone ?? []).map(({ number }) => normalPhone(number)),
  ];
  const tookFrom = (one: Member, other: Member): boolean =>
    detailsOf(editsOf(one).fields).some(
      (detail) => detailsOf(other.body).includes(detail) && !detailsOf(one.body).includes(detail),
    );
  return tookFrom(a, b) || tookFrom(b, a);
}

/**
 * For cards that share a number. One name has to be the other, in any order or shortened, as
 * "Lee, A." is "Ann Lee". A mobile is seldom shared, so with one, "Mum" may be Ann Lee too.
 */
export function mayBeOnePerson(a: Contact, b: Contact, isMobile: boolean): boolean {
  const [dayA, dayB] = [a, b].map(({ birthday }) => /-\d\d-\d\d$/.exec(birthday ?? '')?.[0]);
  if (dayA && dayB && dayA !== dayB) return false;
  const [fewer = [], more = []] = [a, b].map(nameWords).sort((x, y) => x.length - y.length);
  if ((isMobile && fewer.length === 1 && more.length > 1) || fewer.join('') === more.join(''))
    return true;
  return fewer.every((word) => {
    const exact = more.indexOf(word);
    const at = exact >= 0 ? exact : more.findIndex((other) => isInitial(word, other));
    return at >= 0 && more.splice(at, 1);
  });
}

function isInitial(a: string, b: string): boolean {
  return (a.length === 1 || b.length === 1) && a[0] === b[0];
}
