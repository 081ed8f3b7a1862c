import * as z from 'zod';
import { isErasure, memberIdsOf, roleOf } from '../collections/entry-roles.ts';
import { validEntryBodyText } from '../collections/entry-validation.ts';
import { accountSchema } from '../model/account-schema.ts';
import { revisionOf } from '../model/entry.ts';
import { isPlainObject } from '../model/json.ts';
import type { LogHead, ReceivedEntry } from '../model/log-lines.ts';
import { notice, noticeOf, Problem, problem } from '../model/notices.ts';
import { FIRST_RELEASE_TYPES } from './first-release-types.ts';

/** The version of what a browser and a locker send each other. */
export const SYNC_FORMAT = 1;

/** An extension has no address of its own, so it reads the owner's answer off this page of the locker. */
export const ANSWER_PATH = '/auth/answered';

/** A batch closes at any of these. A receiver takes up to `MAX_ENTRIES` and `MAX_BATCH_BYTES`. */
export const BATCH = { entries: 2500, length: 2_000_000, files: 100, fileBytes: 32 * 2 ** 20 };
const MAX_ENTRIES = 5000;
const MAX_TYPES = 200;
export const MAX_BATCH_BYTES = 32 * 2 ** 20;

const position = z.int().nonnegative();
const headSchema = z.object({ seq: position, chain: z.string().max(64) });
const entries = z
  .array(z.unknown())
  .max(MAX_ENTRIES)
  .describe('Lines of the sender’s log, in order, without the collections’');
const accounts = z
  .array(accountSchema)
  .max(MAX_ENTRIES)
  .describe('Those that the entries are from');

export function seenText(heads: LogHead[]): string {
  return heads.map(({ seq, chain }) => `${seq}-${chain}`).join();
}

export const pushSchema = z.object({
  format: z.int(),
  entries,
  accounts: accounts.default([]),
});

export const pushedSchema = z.object({
  head: headSchema,
  before: position.describe(
    'The position of the last entry that a replica has to read, before these',
  ),
  stored: position.describe('How many entries were new'),
});

export const changesSchema = z.object({
  format: z.int(),
  head: headSchema,
  after: position.describe('Where to read on from. At `head.seq` there is no more.'),
  entries,
  accounts,
  types: z
    .array(z.string())
    .max(MAX_TYPES)
    .default([...FIRST_RELEASE_TYPES])
    .describe('The types that the locker takes'),
});

/** A replica's `types` in a query. Names that the locker does not know do no harm. */
export const typesParameter = z
  .string()
  .regex(
    new RegExp(`^(?:[a-z][a-z0-9_-]{0,63}(?:,|$)){1,${MAX_TYPES}}$`),
    'expected types, between commas',
  )
  .transform((text) => text.split(','))
  .default([...FIRST_RELEASE_TYPES])
  .describe('The types that this replica takes. Without it, those of the first release.');

/** Why a locker refused a request, for a program to act on. It is the `code` of the reply. */
export type ErrorCode =
  | 'diverged'
  | 'files_missing'
  | 'quota_full'
  | 'other_format'
  | 'no_instance'
  | 'moved'
  | 'terms_unsigned';

/** Log lines go out as they are stored, without being parsed and printed again. */
export function batchJson(fields: object, lines: string[]): string {
  return `${JSON.stringify({ format: SYNC_FORMAT, ...fields }).slice(0, -1)},"entries":[${lines.join(',')}]}`;
}

/** Checks all that another replica sent. One bad entry refuses the batch, and is named. */
export function readEntries(sent: unknown[]): ReceivedEntry[] {
  const read = sent.map((value, index) => {
    try {
      return readEntry(value);
    } catch (error) {
      throw new Problem(notice('entry_refused', { number: index + 1 }, noticeOf(error)));
    }
  });
  const erased = new Set(read.filter(isErasure).flatMap(memberIdsOf));
  const bare = read.findIndex((entry) => entry.erased && !erased.has(entry.id));
  if (bare < 0) return read;
  const cause = notice('invalid_record', { reason: 'body: null without its erasure' });
  throw new Problem(notice('entry_refused', { number: bare + 1 }, cause));
}

function readEntry(value: unknown): ReceivedEntry {
  const refusal = (reason: string): Problem => problem('invalid_record', { reason });
  if (!isPlainObject(value) || !(value.body === null || isPlainObject(value.body)))
    throw refusal('expected an object with a body');
  const { id, rev, ref, action, type, source, timestamp, via, body } = value;
  const entry = {
    id,
    rev,
    ref,
    action,
    type,
    source,
    timestamp,
    via,
    body: body ?? {},
  } as ReceivedEntry;
  if (body === null) entry.erased = true;
  entry.text = validEntryBodyText(entry);
  if (roleOf(entry) === 'collection') throw refusal('type: each replica composes its own');
  if (!entry.erased && entry.rev !== revisionOf(entry.ref, entry.action, entry.text))
    throw refusal('rev: is not the digest of the body');
  return entry;
}
