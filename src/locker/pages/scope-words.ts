import { FILES } from '../../core/doctypes/names.ts';
import { isPrimaryType, type ListedType } from '../../core/model/service-types.ts';
import { collectionsOf, namesDoctype, parseScope, type Rule } from '../access/scope.ts';
import type { PageRequest } from '../http/page-request.ts';

export interface Permission {
  icon: ListedType | 'storage';
  /** Such as "Bills from amazon". */
  what: string;
  /** Such as "Can read and add". */
  how: string;
}

const ABILITIES = {
  GET: 'read',
  POST: 'add',
  PUT: 'change',
  PATCH: 'change',
  DELETE: 'delete',
} as const;

/** A service type, or a pattern of them, as a person would say it. */
export function typeWords({ say }: PageRequest, name: string): Omit<Permission, 'how'> {
  const [type, source = '*'] = name.split('/');
  if (!isPrimaryType(type))
    return {
      icon: 'storage',
      what: say(name === '*' ? 'scope_everything' : 'scope_other', { name }),
    };
  const label = say(`type_${type}`);
  if (source === '*') return { icon: type, what: label };
  return {
    icon: type,
    what: say(source === 'edits' ? 'scope_edits' : 'scope_from', { type: label, source }),
  };
}

function abilityWords(
  { say, locale }: PageRequest,
  { name, verbs, values, selector }: Rule,
): string {
  const list = (items: string[], type?: 'disjunction'): string =>
    new Intl.ListFormat(locale, { type }).format(items);
  const abilities = [...new Set(verbs.map((verb) => say(`scope_${ABILITIES[verb]}`)))];
  // Emptying the trash of files is the one way to erase without sync's own scope.
  const erasesFiles = namesDoctype(name, FILES) && verbs.includes('DELETE');
  if (erasesFiles) abilities.push(say('scope_erase'));
  const can = say('scope_can', { abilities: list(abilities) });
  if (!values) return can;
  const limit = selector
    ? say('scope_only_where', { field: selector, values: list(values, 'disjunction') })
    : say('scope_only_some', { count: values.length });
  return `${can} ${limit}`;
}

export function permissionsOf(pageRequest: PageRequest, scope: string): Permission[] {
  return parseScope(scope).flatMap((rule) => {
    const collections = rule.name === '*' ? [] : collectionsOf(rule.name);
    // A family of doctypes also covers those that Garner has no name for.
    const names =
      collections.length === 0 || rule.name.endsWith('.*')
        ? [...collections, rule.name]
        : collections;
    return names.map((name) => ({
      ...typeWords(pageRequest, name),
      how: abilityWords(pageRequest, rule),
    }));
  });
}
