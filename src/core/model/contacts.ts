import type { Body } from './data-maps.ts';

/** A program that stores a contact may give only the parts of its name. */
export function contactName({ fullname, name }: Body<'contact'>): string | undefined {
  return fullname ?? ([name?.givenName, name?.familyName].filter(Boolean).join(' ') || undefined);
}
