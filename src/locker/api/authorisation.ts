import type { FastifyReply, FastifyRequest } from 'fastify';
import type { PrimaryType, ServiceType } from '../../core/model/service-types.ts';
import { subtypeTest } from '../../core/query/run-query.ts';
import type { Grant } from '../access/grant.ts';
import type { Verb } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';

// The second stage of the Locker API: how much of what is asked for the token allows.

/** The header that names the service types which a reply leaves out. */
export const NOT_PERMITTED = 'Garner-Not-Permitted';

/** The name in a route under `/core`. A service speaks only for itself, by its id or its slug. */
export function callingService({ serviceToken }: FastifyRequest, name: string): string {
  if (serviceToken && name !== serviceToken.service && name !== serviceToken.slug)
    throw new ApiError(
      403,
      `This token is the service ${serviceToken.service}’s, so use /core/${serviceToken.service}.`,
    );
  return serviceToken?.service ?? name;
}

export function forbidden(verbs: readonly Verb[], what: string): ApiError {
  return new ApiError(403, `The token’s scope does not allow ${verbs.join(' or ')} on ${what}.`);
}

/** Refuses a token that has none of the verbs on any part of a type. */
export function authorise(grant: Grant, verbs: readonly Verb[], type: PrimaryType): void {
  if (!grant.allowsAny(verbs, type)) throw forbidden(verbs, type);
}

/** Gives the readable ones of some types, and names the others in the reply. */
export function readableTypes(
  grant: Grant,
  types: ServiceType[],
  reply: FastifyReply,
): ServiceType[] {
  const withheld = types.filter((type) => !grant.covers(['GET'], type));
  if (withheld.length > 0) reply.header(NOT_PERMITTED, withheld.join(', '));
  return types.filter((type) => !withheld.includes(type));
}

/** For a query on a collection, which may name its sources. `held` are those that it has. */
export function authoriseQuery(
  grant: Grant,
  { type, subtypes, held }: { type: PrimaryType; subtypes?: string[]; held: ServiceType[] },
  reply: FastifyReply,
): void {
  authorise(grant, ['GET'], type);
  const named = subtypes?.map((name) => (name.includes('/') ? name : `${type}/${name}`));
  const own = held.filter((source) => source.startsWith(`${type}/`));
  readableTypes(grant, subtypes ? own.filter(subtypeTest(subtypes)) : own, reply);
  if (named && !named.some((source) => grant.mayReadSome(source)))
    throw forbidden(['GET'], named.join(', '));
}
