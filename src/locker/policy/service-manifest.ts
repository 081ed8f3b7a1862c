import { ACCOUNTS, FILES } from '../../core/doctypes/names.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { isPrimaryType } from '../../core/model/service-types.ts';
import type { Field } from '../../core/model/services.ts';
import { Grant } from '../access/grant.ts';
import { isTypePattern, type Rule, VERBS } from '../access/scope.ts';

/** What a manifest of either kind says, and so what installing it agrees to. */
export interface ServiceManifest {
  kind: 'service' | 'konnector';
  slug: string;
  name: string;
  version?: string;
  /** By language, as a field's labels are. */
  descriptions: Record<string, string>;
  command: string[];
  provides: string[];
  requires: string[];
  /** Each type that it listens for from the start, and the path that its events are posted to. */
  events: [type: string, path: string][];
  /** A konnector's. */
  permissions: Rule[];
  parameters?: JsonObject;
  fields: Field[];
  /** Host rules. One with `{name}` in it takes that field's value. */
  hosts: string[];
  schedule?: string;
}

/** What a version may do, a line each. An update with a new line is asked about. */
export function describeRights({
  provides,
  requires,
  permissions,
  hosts,
}: ServiceManifest): string[] {
  return [
    ...provides.map((type) => `store ${type}`),
    ...requires.map((type) => `read ${type}`),
    ...permissions.map(
      ({ name, verbs }) => `${verbs.join() === 'GET' ? 'read' : 'read and change'} ${name}`,
    ),
    ...hosts.map((host) => `reach ${host}`),
  ].filter((line, at, all) => all.indexOf(line) === at);
}

/** The types that an instance stores under. One without a subtype takes its id. */
export function storedTypes({ provides, slug }: ServiceManifest, id: string): string[] {
  return provides.flatMap((type) =>
    isPrimaryType(type) ? [`${type}/${id}`, `${type}/${slug}`] : [type],
  );
}

/** What its token allows. `folder` is where a konnector's run saves. */
export function serviceGrant(
  manifest: ServiceManifest,
  id: string,
  account?: string,
  folder?: string,
): Grant {
  const own = { selector: 'cozyMetadata.createdByService', values: [id] };
  // Through the Locker API, a record could be made that names another file's bytes.
  const files = { name: FILES, isCozyOnly: true };
  return new Grant([
    ...storedTypes(manifest, id)
      .filter(isTypePattern)
      .map((name) => ({ name, verbs: VERBS })),
    ...manifest.requires.map((name): Rule => ({ name, verbs: ['GET'] })),
    // Nearly every konnector asks for all files, since its library searches them. It may list
    // and add, but open, change and destroy only its own.
    ...manifest.permissions.flatMap((rule): Rule[] => {
      if (rule.name !== FILES) return [rule];
      const harmless = rule.verbs.filter((verb) => verb === 'GET' || verb === 'POST');
      return [{ ...rule, ...files, verbs: harmless, hidesBytes: true }];
    }),
    ...(manifest.kind === 'konnector' ? [{ ...files, verbs: VERBS, ...own }] : []),
    ...(folder ? [{ ...files, verbs: ['GET', 'POST'] as const, values: [folder] }] : []),
    ...(account ? [{ name: ACCOUNTS, verbs: ['GET', 'PUT'] as const, values: [account] }] : []),
  ]);
}
