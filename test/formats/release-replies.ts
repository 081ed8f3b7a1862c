// What the first release's extension reads from each of the locker's replies. Its code cannot
// change any more, so these never ask for less.

import * as z from 'zod';

/** It must be there, and its value is not the same from one locker to the next. */
const any = (schema) => schema.transform(() => true);
const [text, time] = [z.string(), any(z.iso.datetime())];

const head = z.object({ seq: z.int(), chain: text.max(64) });
const entry = z.object({
  ...{ id: text, rev: text, ref: text.optional(), action: text, type: text, source: text },
  timestamp: text,
  via: z.array(text).optional(),
  body: z.looseObject({}).nullable(),
});
const resource = (attributes) => z.object({ id: text, attributes: z.object(attributes) });
const one = (attributes) => z.object({ data: resource(attributes) });
const page = (data) => z.object({ data, links: z.object({ next: text.optional() }).optional() });
const many = (attributes) => z.array(resource(attributes));

const link = {
  shortcodes: z.record(text, text),
  permissions: z.record(text, z.object({ description: text.optional() })),
  expires_at: time.optional(),
  password: z.boolean().optional(),
};
const client = { client_name: text, scope: text, is_current: z.boolean(), last_used_at: time };
const bytes = z.coerce.number();

const REPLIES = {
  'GET /status': z.object({
    garner: z.object({ sync: z.array(z.int()).transform((formats) => formats.includes(1)) }),
  }),
  'POST /auth/register': z.object({
    client_id: text,
    client_secret: text,
    registration_access_token: text,
  }),
  'POST /auth/access_token': z.object({ access_token: text, refresh_token: text.optional() }),
  'POST /sync/push': z.object({ head, before: z.int(), stored: z.int() }),
  'GET /sync/changes': z.object({
    format: z.int(),
    head,
    after: z.int(),
    entries: z.array(entry),
    accounts: z.array(z.looseObject({})),
  }),
  'POST /files/_all_docs': z.object({ data: many({ name: text, trashed: z.boolean() }) }),
  'GET /files/': page(many({ type: text, name: text, size: bytes.optional() })),
  'POST /permissions': one(link),
  'GET /permissions/doctype/': page(many(link)),
  'GET /sharings/drives': page(z.array(z.unknown())),
  'GET /settings/disk-usage': one({
    used: any(bytes),
    quota: bytes.optional(),
    ...{ files: bytes, versions: bytes, trash: bytes },
  }),
  'GET /settings/sessions': page(any(many({ user_agent: text.nullish(), last_seen: time }).min(1))),
  'GET /settings/clients': page(
    many(client).transform((all) => all.filter(({ attributes }) => attributes.is_current)),
  ),
  'GET /settings/instance': one({
    email: text.nullish(),
    pending_email: text.nullish(),
    auth_mode: text,
  }),
};

const refusal = z.object({
  error: any(text),
  code: text.optional(),
  files: z.array(text).optional(),
});

/** Throws if the release could not have read it. Bodies are given a byte a character. */
export function readAsRelease({ method, path }, { status, body }) {
  const json = () => JSON.parse(Buffer.from(body, 'latin1'));
  if (status >= 300) return { status, read: refusal.parse(json()) };
  if (method === 'PUT' || method === 'DELETE') return { status };
  if (path.startsWith('/blobs/')) return { status, read: body };
  const [, schema] = Object.entries(REPLIES).find(([start]) =>
    `${method} ${path}`.startsWith(start),
  );
  return { status, read: schema.parse(json()) };
}
