import { type ListedType, PRIMARY_TYPES, type PrimaryType } from '../record-types/registry.ts';

export { type ListedType, PRIMARY_TYPES, type PrimaryType };

/** `bill/woocommerce` is what one connector said; `bill` alone is the collection. */
export type ServiceType = PrimaryType | `${PrimaryType}/${string}`;

export function isPrimaryType(name: unknown): name is ListedType {
  return PRIMARY_TYPES.some((type) => type === name);
}

/** A source's name: in a service type, in a route, in a scope. */
export const SLUG = /^[a-z0-9][a-z0-9_.-]{0,63}$/;

/** Second halves of service types that no connector may have. */
export const RESERVED_SLUGS = ['import', 'edits'];

const SERVICE_TYPE = new RegExp(
  `^(?:${PRIMARY_TYPES.join('|')}|document)(?:/${SLUG.source.slice(1, -1)})?$`,
);

export function isServiceType(name: string): name is ServiceType {
  return SERVICE_TYPE.test(name);
}

/** As against a source's, or the person's edits. */
export function isCollectionType(type: string): boolean {
  return !type.includes('/');
}

export function primaryOf<Primary extends PrimaryType>(
  type: Primary | `${Primary}/${string}`,
): Primary {
  const slash = type.indexOf('/');
  return (slash < 0 ? type : type.slice(0, slash)) as Primary;
}

/** A pattern is one service type, `bill/*` for every connector's bills, or `*`. */
export function matchesServiceType(pattern: string, type: ServiceType): boolean {
  if (pattern === '*') return true;
  return pattern.endsWith('/*') ? type.startsWith(pattern.slice(0, -1)) : pattern === type;
}
