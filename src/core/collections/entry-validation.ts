import * as z from 'zod';
import { canonicalBody, DATA_MAPS, validBodyText } from '../model/data-maps.ts';
import { depthOf } from '../model/entry.ts';
import { ID } from '../model/ids.ts';
import type { JsonObject } from '../model/json.ts';
import type { ReceivedEntry } from '../model/log-lines.ts';
import { problem } from '../model/notices.ts';
import { isServiceType, type PrimaryType, primaryOf } from '../model/service-types.ts';
import { withChanges } from './compose.ts';
import { roleOf } from './entry-roles.ts';
import { isReading } from './readings.ts';
import { editsId } from './records.ts';

const id = z.string().regex(ID);
const rev = z.string().regex(/^[1-9]\d{0,8}-[0-9a-f]{32}$/);
const texts = z.array(z.string());

export const headerSchema = z.object({
  id,
  rev,
  ref: rev.optional(),
  action: z.enum(['create', 'update', 'delete']),
  type: z.string().refine(isServiceType, 'expected a service type such as bill/shop'),
  source: z.string().regex(/^[a-z]{1,16}:\/\/[\w.-]{1,64}(?:\/[\w.-]{1,64})?$/),
  timestamp: z.iso.datetime({ precision: 3 }),
  via: z.array(id).optional(),
});

const editsSchema = z
  .object({
    at: z.string(),
    fields: z.looseObject({}),
    tagsAdded: texts,
    tagsRemoved: texts,
    group: z.string(),
    layout: z.looseObject({}),
    payments: z.object({ ids: texts, at: z.string(), refused: texts.optional() }),
    erased: texts,
  })
  .partial();

const readingSchema = z.object({
  readFrom: z.object({
    file: id,
    sha256: z.string(),
    source: z.string(),
    connector: z.string(),
    method: z.string(),
    version: z.int(),
  }),
});

/** Checks an entry that another replica wrote, and gives its body's canonical JSON. */
export function validEntryBodyText(entry: ReceivedEntry): string {
  assertFits(headerSchema, entry);
  const { type, body, via = [] } = entry;
  if (
    depthOf(entry.rev) !== (entry.ref ? depthOf(entry.ref) : 0) + 1 ||
    (entry.action === 'create' && entry.ref)
  )
    refuse('rev: does not follow ref');
  const isEdits = roleOf(entry) === 'edits';
  if (isEdits !== type.endsWith('/edits')) refuse('type: the subtype “edits” is the person’s');
  if (isEdits && (via.length !== 1 || entry.id !== editsId(via[0] as string)))
    refuse('via: expected the one record that is edited');
  if (entry.erased) return 'null';
  if (entry.action === 'delete') {
    if (Object.keys(body).length > 0) refuse('body: a delete has an empty one');
    return '{}';
  }
  if (isReading(entry)) assertFits(readingSchema, body);
  if (!isEdits) return validBodyText(primaryOf(type), body);
  assertFits(editsSchema, body);
  const text = canonicalBody(body);
  assertEditable(primaryOf(type), (body.fields ?? {}) as JsonObject);
  return text;
}

/** So that whatever record the fields are laid over still follows its data map. */
function assertEditable(type: PrimaryType, fields: JsonObject): void {
  const names = Object.keys(fields);
  if (type === 'file' && names.some((name) => name !== 'name'))
    refuse('only a file’s name can be changed');
  const shape = Object.entries(DATA_MAPS[type].schema.shape).filter(([name]) =>
    names.includes(name),
  );
  if (shape.length > 0) assertFits(z.object(Object.fromEntries(shape)), withChanges({}, fields));
}

function assertFits(schema: z.ZodType, value: unknown): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) refuse(`${issue.path.join('.')}: ${issue.message}`);
}

function refuse(reason: string): never {
  throw problem('invalid_record', { reason });
}
