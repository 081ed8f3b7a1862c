import { READING_SLUG } from '../collections/readings.ts';
import { primaryOf, type ServiceType } from '../model/service-types.ts';

/**
 * Among the types that a replica takes, this stands for the readings of bills and papers. A release
 * without it would count a reading beside its site's bill, and take a doubtful total for a sure one.
 */
export const READINGS = 'reading';

/** The type that a replica must take to be sent a source's entry. */
export function syncTypeOf(type: ServiceType): string {
  return type.endsWith(`/${READING_SLUG}`) ? READINGS : primaryOf(type);
}
