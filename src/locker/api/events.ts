import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import type { Change, WriteOutcome } from '../../core/collections/apply-writes.ts';
import { withChanges } from '../../core/collections/compose.ts';
import { counterpartId, isErased, type Member } from '../../core/collections/records.ts';
import { memberKey } from '../../core/collections/stored-record.ts';
import { MAX_LINE, validBodyText } from '../../core/model/data-maps.ts';
import { recordId } from '../../core/model/ids.ts';
import { jsonObject } from '../../core/model/json-schema.ts';
import { isServiceType, primaryOf, type ServiceType } from '../../core/model/service-types.ts';
import { isTypePattern, type Verb } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { toApiError } from '../http/error-replies.ts';
import { serviceParams } from '../http/parameters.ts';
import { commit } from '../records/commit.ts';
import { SERVICE_SCHEME } from '../store/log.ts';
import { findRecords } from '../store/records.ts';
import type { Tenant } from '../store/schema.ts';
import { callingService, forbidden } from './authorisation.ts';

// Takes records from outside programs: `POST /core/<service>/event`.

const MAX_EVENTS = 1000;
const VERBS = {
  create: ['POST'],
  update: ['POST', 'PUT', 'PATCH'],
  delete: ['DELETE'],
} satisfies Record<string, Verb[]>;

const ownKey = z.union([z.string().min(1).max(MAX_LINE), z.number()]);
const eventSchema = z.object({
  type: z
    .string()
    .toLowerCase()
    .refine(
      (type) => isServiceType(type) && isTypePattern(type),
      'expected a service type such as contact or contact/google',
    )
    .describe('A primary type alone takes the service as its subtype'),
  // Locker itself said "new".
  action: z.preprocess(
    (action) => (action === 'new' ? 'create' : action),
    z.enum(['create', 'update', 'delete']),
  ),
  obj: jsonObject
    .refine(({ id }) => ownKey.safeParse(id).success, {
      error: 'expected the service’s own key',
      path: ['id'],
    })
    .describe(
      'The whole record for a create, what differs for an update, and only `id` for a delete',
    ),
});
type Event = z.infer<typeof eventSchema>;

const stored = z.object({
  id: z.string(),
  outcome: z.enum(['create', 'update', 'delete', 'unchanged', 'refused']),
});

/** Where an outside program's record goes. It can never be one of a browser's connectors'. */
export function serviceRecord(
  service: string,
  named: ServiceType,
  key: string,
): Pick<Change, 'id' | 'type' | 'source'> {
  const [primary, subtype = service] = [primaryOf(named), named.split('/')[1]];
  const source = `${SERVICE_SCHEME}${service}/${subtype}`;
  return { id: recordId(source, primary, key), type: `${primary}/${subtype}`, source };
}

type TargetedEvent = Event & { target: ReturnType<typeof serviceRecord> };

function resolveTarget({ grant }: FastifyRequest, service: string, event: Event): TargetedEvent {
  const target = serviceRecord(service, event.type as ServiceType, `${event.obj.id}`);
  if (target.type.endsWith('/edits'))
    throw new ApiError(422, 'type: the subtype “edits” is the person’s own.');
  if (!grant.covers(VERBS[event.action], target.type))
    throw forbidden(VERBS[event.action], target.type);
  return { ...event, target };
}

/** `index` is the event's place among several. */
function eventError(status: number, index: number | false, message: string): ApiError {
  return new ApiError(status, index === false ? message : `Event ${index + 1}: ${message}`);
}

/** An update builds on what is held, or on an earlier event of the same request. */
async function eventsToChanges(tenant: Tenant, events: TargetedEvent[]): Promise<Change[]> {
  const updated = events.filter(({ action }) => action === 'update').map(({ target }) => target.id);
  const records = await findRecords(tenant, [
    ...updated.map(counterpartId),
    ...updated.map(memberKey),
  ]);
  const existing = new Map<string, Member>(
    records.flatMap(({ members }) => members.map((member) => [member.id, member])),
  );
  const bodies = new Map([...existing].map(([id, { body }]) => [id, body]));

  return events.map(({ target, action, obj }, index): Change => {
    const [member, isKnown] = [existing.get(target.id), bodies.has(target.id)];
    const body = action === 'update' ? withChanges(bodies.get(target.id) ?? {}, obj) : obj;
    bodies.set(target.id, action === 'delete' ? {} : body);
    if (action === 'delete' || (member && isErased(member))) return { ...target, body: null };
    try {
      return { ...target, body, text: validBodyText(primaryOf(target.type), body) };
    } catch (error) {
      if (!isKnown && action === 'update')
        throw eventError(
          404,
          events.length > 1 && index,
          `There is no record with the key “${obj.id}” to update, and obj is not a whole one.`,
        );
      throw eventError(422, events.length > 1 && index, toApiError(error).message);
    }
  });
}

export function eventRoutes(app: App, { engine, wake }: LockerContext): void {
  const several = z.array(eventSchema).max(MAX_EVENTS);
  app.post(
    '/core/:service/event',
    {
      config: { access: ['POST', 'PUT', 'PATCH', 'DELETE'] },
      attachValidation: true,
      schema: {
        tags: ['Events'],
        summary: 'Stores a record from an outside program, or several at once',
        params: serviceParams,
        body: z.union([eventSchema, several]),
        response: { 200: z.union([stored, z.array(stored)]) },
      },
    },
    async (request) => {
      const { tenant, params, body, validationError } = request;
      const isList = Array.isArray(body);
      if (validationError) {
        // A union says only that neither form fits.
        const issue =
          validationError.validationContext === 'body' &&
          (isList ? several : eventSchema).safeParse(body).error?.issues[0];
        if (!issue) throw validationError;
        const [index, ...path] = isList ? issue.path : [false, ...issue.path];
        throw eventError(
          422,
          typeof index === 'number' && index,
          `${path.join('.') || 'body'}: ${issue.message}`,
        );
      }
      const service = callingService(request, params.service);
      const events = [body].flat().map((event) => resolveTarget(request, service, event));
      const { outcomes } = await commit(engine, tenant.id, async (locked) => ({
        changes: await eventsToChanges(locked, events),
      }));
      wake();
      if (request.serviceToken)
        request.serviceToken.created += outcomes.filter((each) => each === 'create').length;
      const results = events.map(({ target }, index) => ({
        id: target.id,
        outcome: outcomes[index] as WriteOutcome,
      }));
      return isList ? results : (results[0] as z.infer<typeof stored>);
    },
  );
}
