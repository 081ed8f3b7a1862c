import { DATA_MAPS, DOCTYPE } from '../../core/model/data-maps.ts';
import {
  isPrimaryType,
  isServiceType,
  PRIMARY_TYPES,
  type PrimaryType,
} from '../../core/model/service-types.ts';
import { ApiError } from '../errors/api-error.ts';

export const VERBS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
export type Verb = (typeof VERBS)[number];

const MAX_SCOPE = 4096;

/** One part of a scope, in Cozy's syntax: `name[:VERB,VERB[:value,value[:selector]]]`. */
export interface Rule {
  name: string;
  verbs: readonly Verb[];
  /** Only the records with one of these as their id, or in their `selector` field. */
  values?: string[];
  selector?: string;
  /** It counts for Cozy's routes alone. No scope says this or the next: konnectors are given them. */
  isCozyOnly?: boolean;
  /** It shows what files there are, and not what is in them. */
  hidesBytes?: boolean;
}

/** As in Cozy, `io.cozy.*` is too wide. */
export const DOCTYPE_FAMILY = /^(?:[a-z\d_]+\.){3,}\*$/;

export function parseScope(scope: string): Rule[] {
  const parts = scope.split(/\s+/).filter(Boolean);
  if (scope.length > MAX_SCOPE) refuse(`A scope has ${MAX_SCOPE} characters at most.`);
  if (/\p{Cc}/u.test(parts.join(''))) refuse('A scope cannot hold control characters.');
  if (parts.length === 0) refuse('The scope is empty.');
  return parts.map((part) => {
    const [name = '', verbs, values, selector, surplus] = part.split(':');
    if (!isTypePattern(name) && !DOCTYPE.test(name) && !DOCTYPE_FAMILY.test(name)) {
      refuse(
        `“${name}” is neither a doctype, such as io.cozy.bills, nor a service type (${PRIMARY_TYPES.join(', ')}).`,
      );
    }
    if (surplus !== undefined || values === '' || selector === '')
      refuse(`“${part}” is not a rule.`);
    return { name, verbs: parseVerbs(verbs), values: values?.split(','), selector };
  });
}

/** A service type, `bill/*` for every source's bills, or `*`. */
export function isTypePattern(name: string): boolean {
  const [primary] = name.split('/');
  return (
    name === '*' || (isPrimaryType(primary) && (isServiceType(name) || name === `${primary}/*`))
  );
}

/** Whether a rule's name stands for a doctype, or for all of a family such as `io.cozy.bank.*`. */
export function namesDoctype(name: string, doctype: string): boolean {
  const isOfFamily = name.endsWith('.*') && `${doctype}.`.startsWith(name.slice(0, -1));
  const isItsType = isPrimaryType(name) && DATA_MAPS[name].doctype === doctype;
  return name === '*' || name === doctype || isOfFamily || isItsType;
}

function parseVerbs(text = 'ALL'): readonly Verb[] {
  const words = text.toUpperCase().split(',');
  const unknown = words.find((word) => word !== 'ALL' && !VERBS.some((verb) => verb === word));
  if (unknown !== undefined) refuse(`“${unknown}” is not one of ${VERBS.join(', ')} or ALL.`);
  return VERBS.filter((verb) => words.includes(verb) || words.includes('ALL'));
}

function refuse(message: string): never {
  throw new ApiError(400, message);
}

/** The collections that a rule's name stands for, with all their sources. */
export function collectionsOf(name: string): PrimaryType[] {
  return PRIMARY_TYPES.filter(
    (type) => name === type || namesDoctype(name, DATA_MAPS[type].doctype ?? ''),
  );
}
