import { composeBody, isDeleted } from '../../core/collections/compose.ts';
import { groupMembers } from '../../core/collections/match-duplicates.ts';
import { toQueryable } from '../../core/collections/packed-record.ts';
import {
  type CollectionRecord,
  counterpartId,
  isPresent,
  type Member,
} from '../../core/collections/records.ts';
import { isPlainObject, type JsonObject } from '../../core/model/json.ts';
import {
  matchesServiceType,
  PRIMARY_TYPES,
  type PrimaryType,
  primaryOf,
  type ServiceType,
} from '../../core/model/service-types.ts';
import { someAt } from '../../core/query/paths.ts';
import type { Queryable } from '../../core/query/query.ts';
import { collectionsOf, namesDoctype, parseScope, type Rule, VERBS, type Verb } from './scope.ts';

type Target = { id: string; body: JsonObject };

/** What a token lets its holder do. Where several verbs are named, any one of them will do. */
export class Grant {
  readonly #rules: (Rule & { collections: PrimaryType[] })[];

  constructor(scope: string | Rule[]) {
    this.#rules = (typeof scope === 'string' ? parseScope(scope) : scope).map((rule) => ({
      ...rule,
      collections: rule.isCozyOnly ? [] : collectionsOf(rule.name),
    }));
  }

  get isEverything(): boolean {
    return VERBS.every((verb) => this.covers([verb], '*'));
  }

  get rules(): readonly Rule[] {
    return this.#rules;
  }

  get forFileContents(): Grant {
    return new Grant(this.#rules.filter(({ hidesBytes }) => !hidesBytes));
  }

  /** The rules that allow a verb on all or some documents of a doctype. */
  rulesForDoctype(verb: Verb, doctype: string): Rule[] {
    return this.#rules.filter(
      ({ name, verbs }) => verbs.includes(verb) && namesDoctype(name, doctype),
    );
  }

  coversDoctype(verb: Verb, doctype: string): boolean {
    return this.rulesForDoctype(verb, doctype).some(({ values }) => !values);
  }

  allowsDocument(verb: Verb, doctype: string, document: Target): boolean {
    return this.rulesForDoctype(verb, doctype).some((rule) => ruleMatches(rule, document));
  }

  /** For every record of a service type, or of a pattern such as `bill/*`. */
  covers(verbs: readonly Verb[], pattern: string): boolean {
    return this.#rulesFor(verbs, pattern).some(({ values }) => !values);
  }

  /** Whether at least some of what a source said may be read. */
  mayReadSome(type: string): boolean {
    return this.#rulesFor(['GET'], type).length > 0;
  }

  allows(verbs: readonly Verb[], type: ServiceType, record: Target): boolean {
    return this.#rulesFor(verbs, type).some((rule) => ruleMatches(rule, record));
  }

  /** For at least some records or sources of a type, or of any type. */
  allowsAny(verbs: readonly Verb[], type?: PrimaryType): boolean {
    return (type ? [type] : PRIMARY_TYPES).some((primary) =>
      this.#rules.some(
        (rule) =>
          hasVerb(rule, verbs) &&
          (rule.collections.includes(primary) || rule.name.startsWith(`${primary}/`)),
      ),
    );
  }

  /**
   * What may be read of a collection record. One that is not readable as a whole is composed
   * again from the readable sources alone, so neither its fields nor its id tell of the others.
   */
  visibleRecords(record: CollectionRecord): Queryable[] {
    if (record.deleted) return [];
    if (this.allows(['GET'], record.type, record)) return [toQueryable(record)];
    // The person's edits can hold what any source said.
    const hasEdits = this.covers(['GET'], `${record.type}/edits`);
    const readable = record.members
      .filter((member) => isPresent(member) && this.#allowsSource(member))
      .map((member) => (hasEdits ? member : { ...member, edits: undefined }));
    return groupMembers(readable)
      .filter((members) => !isDeleted(members))
      .map((members) => {
        const id = counterpartId((members[0] as Member).id);
        return toQueryable({ ...record, id, members, body: composeBody(members) });
      });
  }

  #allowsSource(member: Member): boolean {
    const rules = this.#rulesFor(['GET'], member.type);
    return rules.some((rule) => rule.collections.length === 0 && ruleMatches(rule, member));
  }

  #rulesFor(verbs: readonly Verb[], pattern: string): (Rule & { collections: PrimaryType[] })[] {
    const type = pattern as ServiceType;
    return this.#rules.filter(
      (rule) =>
        hasVerb(rule, verbs) &&
        (rule.collections.includes(primaryOf(type)) || matchesServiceType(rule.name, type)),
    );
  }
}

function hasVerb(rule: Rule, verbs: readonly Verb[]): boolean {
  return verbs.some((verb) => rule.verbs.includes(verb));
}

function ruleMatches({ values, selector }: Rule, { id, body }: Target): boolean {
  if (!values) return true;
  if (!selector) return values.includes(id);
  // Cozy names a reference as `doctype/id`, or by its id alone.
  const isNamed = (value: unknown): boolean =>
    isPlainObject(value)
      ? selector === 'referenced_by' &&
        [`${value.type}/${value.id}`, `${value.id}`].some((name) => values.includes(name))
      : value !== null && values.includes(`${value}`);
  return someAt(selector.split('.'), isNamed)(body);
}
