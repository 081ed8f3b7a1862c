// Reads a Locker service's `service.json` and a Cozy konnector's `manifest.konnector`.

import { getDomain } from 'tldts';
import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import { parseJsonFile } from '../../core/formats/files/json-file.ts';
import { DOCTYPE } from '../../core/model/data-maps.ts';
import { canonicalJson, isPlainObject } from '../../core/model/json.ts';
import { jsonObject } from '../../core/model/json-schema.ts';
import { SLUG } from '../../core/model/service-types.ts';
import { FIELD_TYPES, type Field, fieldValueSchema } from '../../core/model/services.ts';
import { clip, squeeze } from '../../core/model/text.ts';
import { Grant } from '../access/grant.ts';
import { DOCTYPE_FAMILY, isTypePattern, namesDoctype, type Rule, VERBS } from '../access/scope.ts';
import { parseHostRule } from '../policy/host-rules.ts';
import type { ServiceManifest } from '../policy/service-manifest.ts';
import { parseSchedule } from '../policy/trigger-schedule.ts';

export const SERVICE_MANIFEST = 'service.json';
export const KONNECTOR_MANIFEST = 'manifest.konnector';
const MAX_MANIFEST_BYTES = 256_000;
/** These name what the person, imports and Cozy's clients said. */
const RESERVED = /(?:^|\/)(?:edits|import|cozy)$/;
/** Where a service is sent its events. */
export const EVENT_PATH = /^\/(?!\/)[!-~]{0,500}$/;

const line = z.string().trim().min(1).max(200);
const slug = z
  .string()
  .max(50)
  .regex(SLUG, 'expected lower-case letters, digits and “-”')
  .refine((name) => !RESERVED.test(name), 'that name is Garner’s own');
const description = z.string().transform((text) => clip(squeeze(text), 300));
/** One text for all languages, or one for each. */
const byLanguage = (text: z.ZodType<string>): z.ZodType<Record<string, string>> =>
  z.union([text.transform((all) => ({ '': all })), z.record(z.string(), text)]).default({});
const fieldName = z.string().regex(/^[a-z][\w-]{0,63}$/i, 'expected a name of letters and digits');

/** Has what `read` throws reported at the value's place. */
function parsedBy<Result>(read: (text: string) => Result): z.ZodType<Result> {
  return line.transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      context.addIssue((error as Error).message);
      return z.NEVER;
    }
  });
}

function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess(
    (given) => (typeof given === 'string' ? [given] : given),
    z.array(item).max(100),
  );
}

const option = z.union([
  z.object({ name: line, value: fieldValueSchema }),
  line.transform((value) => ({ name: value, value })),
]);

const serviceField = z.preprocess(
  (given) => (typeof given === 'string' ? { type: given } : given),
  z.object({
    type: z
      .preprocess((type) => (type === 'string' ? 'text' : type), z.enum(FIELD_TYPES))
      .default('text'),
    label: byLanguage(line),
    required: z.boolean().optional(),
    default: fieldValueSchema.optional(),
    options: z.array(option).max(500).optional(),
  }),
);

/** A list of names, or of fields that have theirs, is as good as a map. */
function byName(given: unknown): unknown {
  if (!Array.isArray(given)) return given;
  return Object.fromEntries(
    given.map((field) =>
      isPlainObject(field)
        ? [field.name, field]
        : [field, /password|secret|token/i.test(field) ? 'password' : 'text'],
    ),
  );
}

const readable = line
  .toLowerCase()
  .refine(isTypePattern, 'expected a service type such as bill, bill/amazon or bill/*');

const serviceSchema = z.object({
  slug,
  name: line.optional(),
  version: line.optional(),
  description: byLanguage(description),
  command: z
    .array(
      z
        .string()
        .max(4000)
        .regex(/^[^\0]*$/),
      'expected a list such as ["node", "index.js"]',
    )
    .max(100)
    .refine(([program]) => program, 'expected a program'),
  provides: listOf(
    line
      .toLowerCase()
      .regex(/^[a-z]{1,30}(?:\/[a-z\d][\w.-]{0,63})?$/, 'expected a service type such as bill/shop')
      .refine((type) => !RESERVED.test(type), 'that subtype is Garner’s own'),
  ).default([]),
  requires: listOf(readable).default([]),
  // Locker's manifests had pairs.
  events: z
    .preprocess(
      (given) => (isPlainObject(given) ? Object.entries(given) : given),
      z
        .array(z.tuple([readable, z.string().regex(EVENT_PATH, 'expected a path such as /events')]))
        .max(20),
    )
    .default([]),
  fields: z.preprocess(byName, z.record(fieldName, serviceField)).default({}),
  hosts: listOf(parsedBy((rule) => (rule.includes('{') ? rule : parseHostRule(rule)))).default([]),
  schedule: z
    .preprocess(
      (given) => (typeof given === 'number' ? `@every ${given}s` : given),
      parsedBy((text) => parseSchedule(text) && text),
    )
    .nullish(),
});

export function readServiceManifest(bytes: Uint8Array): ServiceManifest {
  const {
    fields,
    schedule,
    description: descriptions,
    ...manifest
  } = parseManifest(SERVICE_MANIFEST, bytes, serviceSchema);
  const readers = new Grant(
    [...manifest.requires, ...manifest.provides.filter((type) => type.includes('/'))].map(
      (name) => ({ name, verbs: ['GET'] }),
    ),
  );
  const unread = manifest.events.find(([type]) => !readers.covers(['GET'], type));
  if (unread)
    throw new Error(`${SERVICE_MANIFEST}: events: ${unread[0]} is not among what it requires.`);
  const unknown = manifest.hosts
    .flatMap(placeholdersIn)
    .find((name) => !Object.hasOwn(fields, name));
  if (unknown) throw new Error(`${SERVICE_MANIFEST}: hosts: there is no field “${unknown}”.`);
  return {
    ...manifest,
    kind: 'service',
    descriptions,
    name: manifest.name ?? manifest.slug,
    permissions: [],
    schedule: schedule ?? undefined,
    fields: Object.entries(fields).map(([name, { label, required, ...field }]) => ({
      ...field,
      name,
      labels: label,
      required: required ?? (field.default === undefined && field.type !== 'checkbox'),
    })),
  };
}

/** The fields that a host rule takes its parts from. */
export function placeholdersIn(rule: string): string[] {
  return [...rule.matchAll(/\{([^{}]*)\}/g)].map(([, name]) => name as string);
}

/** A family that holds the files would get round what narrows a konnector's rule for them. */
function isGrantable(name: string): boolean {
  return DOCTYPE.test(name) || (DOCTYPE_FAMILY.test(name) && !namesDoctype(name, FILES));
}

const konnectorField = z.object({
  type: z.string().catch('text'),
  label: line.optional().catch(undefined),
  required: z.boolean().optional().catch(undefined),
  isRequired: z.boolean().optional().catch(undefined),
  default: fieldValueSchema.optional().catch(undefined),
  options: z.array(option).max(500).optional().catch(undefined),
});

const konnectorSchema = z.object({
  slug,
  name: line,
  version: line.optional(),
  clientSide: z
    .literal(false, 'this konnector runs in a browser, so install it from Garner’s options page')
    .optional(),
  language: z.literal('node', 'only konnectors for Node can run').optional(),
  vendor_link: z.string().catch(''),
  // Its name in the oldest manifests.
  vendorLink: z.string().catch(''),
  frequency: z.enum(['hourly', 'daily', 'weekly', 'monthly']).catch('weekly'),
  parameters: jsonObject.optional().catch(undefined),
  fields: z.record(fieldName, konnectorField).default({}),
  permissions: z
    .record(
      z.string(),
      z.object({
        type: line.refine(isGrantable, 'expected a doctype such as io.cozy.bills'),
        verbs: z.array(z.enum([...VERBS, 'ALL'])).optional(),
        values: z.array(z.string()).optional(),
        selector: line.optional(),
      }),
    )
    .default({}),
  locales: z
    .record(
      z.string(),
      z.object({
        short_description: description.optional().catch(undefined),
        fields: z.record(z.string(), z.object({ label: line.optional() }).catch({})).catch({}),
      }),
    )
    .catch({}),
});

export function readKonnectorManifest(bytes: Uint8Array): ServiceManifest {
  const manifest = parseManifest(KONNECTOR_MANIFEST, bytes, konnectorSchema);
  const { slug, name, version, parameters, locales } = manifest;
  // With private suffixes, so that one site on a shared host does not get all the others.
  const domain = getDomain(manifest.vendor_link || manifest.vendorLink, {
    allowPrivateDomains: true,
  });
  const fields = Object.entries(manifest.fields)
    // The folder is the locker's to choose.
    .filter(
      ([name, { type }]) =>
        !/^(?:advancedFields|folderPath|namePath)$/.test(name) && type !== 'folder',
    )
    .map(([name, { type, label, required, isRequired, ...field }]): Field => {
      const labels = Object.entries(locales).flatMap(([language, { fields }]) =>
        Object.hasOwn(fields, name) && fields[name]?.label ? [[language, fields[name].label]] : [],
      );
      return {
        ...field,
        name,
        type:
          type === 'hidden' ? 'password' : (FIELD_TYPES.find((known) => known === type) ?? 'text'),
        labels: { ...(label && { '': label }), ...Object.fromEntries(labels) },
        required:
          required ??
          isRequired ??
          (field.default === undefined && !/^(?:hidden|checkbox)$/.test(type)),
      };
    });
  return {
    kind: 'konnector',
    ...{ slug, name, version, parameters, fields },
    descriptions: Object.fromEntries(
      Object.entries(locales).flatMap(([language, { short_description }]) =>
        short_description ? [[language, short_description]] : [],
      ),
    ),
    command: ['node', 'index.js'],
    provides: [],
    requires: [],
    events: [],
    permissions: Object.values(manifest.permissions).map(
      ({ type, verbs = [], values, selector }): Rule => ({
        name: type,
        verbs: VERBS.filter(
          (verb) => verbs.length === 0 || verbs.includes('ALL') || verbs.includes(verb),
        ),
        values: values?.length ? values : undefined,
        selector,
      }),
    ),
    hosts: domain ? [parseHostRule(`*.${domain}`)] : [],
    schedule: manifest.frequency,
  };
}

function parseManifest<Manifest>(
  name: string,
  bytes: Uint8Array,
  schema: z.ZodType<Manifest>,
): Manifest {
  if (bytes.length > MAX_MANIFEST_BYTES)
    throw new Error(`${name} is larger than ${MAX_MANIFEST_BYTES} bytes.`);
  let json: unknown;
  try {
    json = parseJsonFile(bytes);
    canonicalJson(json);
  } catch (error) {
    throw new Error(`${name} is not JSON that can be read: ${(error as Error).message}`);
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return data;
  const { path = [], message } = error.issues[0] ?? {};
  throw new Error(`${[name, path.join('.'), message].filter(Boolean).join(': ')}`);
}
