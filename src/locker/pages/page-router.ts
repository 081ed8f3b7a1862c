import type { FastifyReply } from 'fastify';
import type * as z from 'zod';
import type { PageRequest } from '../http/page-request.ts';

export type AddPage = <Values>(
  path: string,
  summary: string,
  schema: z.ZodType<Values>,
  handle: (pageRequest: PageRequest, values: Values) => Promise<FastifyReply>,
) => void;

/** How a page or a form is added. Every form is checked to be the locker's own. */
export interface Pages {
  get: AddPage;
  post: AddPage;
}
