import * as z from 'zod';
import { ID, SHA256 } from './ids.ts';
import { canonicalJson, type JsonObject } from './json.ts';
import { MAX_LINE, MAX_RECORD, MAX_TEXT, MAX_URL } from './limits.ts';
import { problem } from './notices.ts';
import type { PrimaryType } from './service-types.ts';

// Extension pages may not compile code at run time.
z.config({ jitless: !import.meta.env.SSR });

export * from './limits.ts';

const line = z.string().max(MAX_LINE);
const text = z.string().max(MAX_TEXT);
const day = z.iso.date();
const instant = z.iso.datetime({ offset: true });
const currency = z.string().regex(/^[A-Z]{3}$/, 'expected an ISO 4217 code such as EUR');
const file = z.string().regex(/^io\.cozy\.files:\S+$/, 'expected io.cozy.files:<id>');
const tags = z.array(line).optional();

const bill = z.looseObject({
  vendor: line.min(1),
  vendorRef: line.optional(),
  title: line.optional(),
  date: day,
  amount: z.number().nullable(),
  currency: currency.nullish(),
  isRefund: z.boolean().optional(),
  status: line.optional(),
  /** Where part was refunded: what was first charged, and how much came back. */
  originalAmount: z.number().optional(),
  refunded: z.number().optional(),
  items: z
    .array(
      z.looseObject({
        name: line,
        quantity: z.number().optional(),
        amount: z.number().nullish(),
      }),
    )
    .optional(),
  invoice: file.optional(),
  /** The site offers a document that has not been fetched yet. */
  invoicePending: z.literal(true).optional(),
});

const transaction = z.looseObject({
  date: day,
  label: line,
  amount: z.number().nullable(),
  currency: currency.nullish(),
  account: line.optional(),
  vendorId: line.optional(),
  bills: z.array(line).optional(),
});

const storedFile = z.looseObject({
  name: line.min(1),
  mime: line,
  size: z.int().nonnegative(),
  sha256: z.string().regex(SHA256),
  metadata: z.looseObject({}).optional(),
});

const labelled = { type: line.optional(), label: line.optional() };

const contact = z.looseObject({
  fullname: line.optional(),
  name: z.looseObject({ givenName: line.optional(), familyName: line.optional() }).optional(),
  email: z.array(z.looseObject({ address: line, ...labelled })).optional(),
  phone: z.array(z.looseObject({ number: line, ...labelled })).optional(),
  address: z.array(z.looseObject({ formattedAddress: line.optional(), ...labelled })).optional(),
  company: line.optional(),
  jobTitle: line.optional(),
  birthday: line.optional(),
  note: text.optional(),
});

const identity = z.looseObject({ identifier: line.min(1), contact });

const message = z.looseObject({
  subject: line,
  from: line.optional(),
  fromName: line.optional(),
  to: z.array(line),
  cc: z.array(line).optional(),
  date: instant.nullable(),
  text,
  messageId: line.optional(),
  tag: tags,
  attachments: z
    .array(z.looseObject({ name: line, mime: line, size: z.int().nonnegative(), file }))
    .optional(),
  /** The message exactly as the server holds it. */
  original: file.optional(),
});

const link = z.looseObject({
  url: z.string().min(1).max(MAX_URL),
  title: line.optional(),
  tag: tags,
  date: instant.nullish(),
});

const photo = z.looseObject({
  title: line.optional(),
  date: instant.nullish(),
  file,
  tagged: tags,
  event: line.optional(),
});

export const DOCTYPE = /^[a-z\d_]+(?:\.[a-z\d_]+)+$/;
/** With a hash of any client's making. */
export const COZY_REV = /^[1-9]\d{0,8}-[\w-]{1,64}$/;
/** No database's text column takes a NUL or half a character. */
export const COZY_ID = /^(?:_design\/|(?!_))[^\0\p{Cs}]{1,256}$/u;

/** One revision of a Cozy document. */
const document = z.object({
  doctype: z.string().max(100).regex(DOCTYPE),
  id: z.string().regex(COZY_ID),
  /** This revision, then its ancestors as far as the first that was known. */
  revs: z.array(z.string().regex(COZY_REV)).min(1),
  deleted: z.literal(true).optional(),
  fields: z.looseObject({}),
  /** The collection record that stands for it in Garner. */
  record: z.string().regex(ID).optional(),
});

/** The fields of each primary type, under Cozy's names where Cozy has the type. */
export const DATA_MAPS = {
  bill: { version: 1, doctype: 'io.cozy.bills', schema: bill },
  transaction: { version: 1, doctype: 'io.cozy.bank.operations', schema: transaction },
  file: { version: 1, doctype: 'io.cozy.files', schema: storedFile },
  contact: { version: 1, doctype: 'io.cozy.contacts', schema: contact },
  identity: { version: 1, doctype: 'io.cozy.identities', schema: identity },
  message: { version: 1, doctype: null, schema: message },
  link: { version: 1, doctype: null, schema: link },
  photo: { version: 1, doctype: null, schema: photo },
  document: { version: 1, doctype: null, schema: document },
} satisfies Record<PrimaryType, { version: number; doctype: string | null; schema: z.ZodType }>;

export type Body<Type extends PrimaryType> = z.infer<(typeof DATA_MAPS)[Type]['schema']>;

export function assertValidBody(type: PrimaryType, body: unknown): asserts body is JsonObject {
  validBodyText(type, body);
}

/**
 * Checks a body against its data map and the limits of size and nesting, and gives its canonical
 * JSON. Unknown fields pass.
 */
export function validBodyText(type: PrimaryType, body: unknown): string {
  const json = canonicalBody(body);
  const issue = DATA_MAPS[type].schema.safeParse(body).error?.issues[0];
  if (issue) {
    throw problem('invalid_record', { reason: `${issue.path.join('.')}: ${issue.message}` });
  }
  return json;
}

/** A body's canonical JSON, if it is within the limits of size and nesting. */
export function canonicalBody(body: unknown): string {
  let json: string;
  try {
    json = canonicalJson(body);
  } catch (error) {
    throw problem('invalid_record', { reason: (error as Error).message });
  }
  if (json.length > MAX_RECORD) {
    throw problem('invalid_record', { reason: `longer than ${MAX_RECORD} characters` });
  }
  return json;
}
