import * as z from 'zod';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { findRequestSession } from '../../http/session.ts';
import type { SessionRow } from '../../store/schema.ts';
import { endSession, liveSessions } from '../../store/sessions.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { pageOfResources, pageQuery } from '../request/pagination.ts';
import { needs, SESSIONS, sendNoContent, tags, toIsoTime } from './access-and-replies.ts';

function sessionResource(session: SessionRow, current?: SessionRow): Resource {
  const { id, created_at, seen_at, user_agent } = session;
  return {
    type: SESSIONS,
    id,
    attributes: {
      created_at: toIsoTime(created_at),
      last_seen: toIsoTime(seen_at),
      // Every session outlasts the browser's window.
      long_run: true,
      user_agent,
      is_current: id === current?.id,
    },
    meta: { rev: `1-${seen_at.toString(16)}` },
  };
}

export function sessionRoutes(app: App): void {
  app.get(
    '/settings/sessions',
    {
      config: needs('GET', SESSIONS),
      schema: { tags, summary: 'Where the owner is signed in', querystring: pageQuery },
    },
    async (request, reply) => {
      const current = await findRequestSession(request);
      const all = (await liveSessions(request.tenant)).map((row) => sessionResource(row, current));
      return sendJsonApi(reply, await pageOfResources(request, all));
    },
  );

  app.get(
    '/settings/sessions/current',
    { config: needs('GET', SESSIONS), schema: { tags, summary: 'The session of the cookie' } },
    async (request, reply) => {
      const current = await findRequestSession(request);
      if (!current) throw new ApiError(404, 'This request has no session.');
      return sendJsonApi(reply, { data: sessionResource(current, current) });
    },
  );

  app.delete(
    '/settings/sessions/:id',
    {
      config: needs('DELETE', SESSIONS),
      schema: { tags, summary: 'Signs a session out', params: z.object({ id: z.string() }) },
    },
    async ({ tenant, params }, reply) => {
      if (!(await endSession(tenant, params.id)))
        throw new ApiError(404, 'There is no such session.');
      return sendNoContent(reply);
    },
  );
}
