/**
 * What a replica takes if it does not say. These are the types of the first release, whose browsers
 * and lockers never say, so the list must never change.
 */
export const FIRST_RELEASE_TYPES: readonly string[] = [
  'bill',
  'transaction',
  'message',
  'contact',
  'file',
  'link',
  'photo',
  'identity',
  'document',
];
