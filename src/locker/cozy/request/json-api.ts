import { STATUS_CODES } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { ApiError } from '../../errors/api-error.ts';

export interface Resource {
  type: string;
  id: string;
  attributes?: object;
  meta?: object;
  relationships?: object;
  links?: object;
}

export interface JsonApiBody {
  data: Resource | Resource[];
  included?: Resource[];
  links?: object;
  meta?: object;
}

/** cozy-client-js unwraps a reply only under this very type, so it gets no charset. */
export function sendJsonApi(reply: FastifyReply, body: JsonApiBody, status = 200): FastifyReply {
  return reply
    .status(status)
    .header('content-type', 'application/vnd.api+json')
    .send(Buffer.from(JSON.stringify(body)));
}

/** With `error` too, where Cozy's clients look for a token's faults. */
export function jsonApiFailure({ status, message, details }: ApiError): object {
  const { parameter, ...others } = details;
  const error = {
    status: `${status}`,
    title: STATUS_CODES[status],
    detail: message,
    source: { parameter },
    ...(details.code === 'moved' && { links: { related: details.address } }),
  };
  return { errors: [error], error: message, ...others };
}
