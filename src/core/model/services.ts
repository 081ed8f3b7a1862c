// The services on a locker, as its `/services` routes give them and the options page reads them.

import * as z from 'zod';

export const FIELD_TYPES = ['text', 'password', 'email', 'number', 'date', 'checkbox'] as const;

export const fieldValueSchema = z.union([z.string().max(4000), z.number(), z.boolean()]);
export type FieldValue = z.infer<typeof fieldValueSchema>;

/** Something that the person tells a service, such as a user name. */
const fieldSchema = z.object({
  name: z.string(),
  type: z.enum(FIELD_TYPES),
  /** By language. The one under `""` is for any other. */
  labels: z.record(z.string(), z.string()),
  required: z.boolean(),
  default: fieldValueSchema.optional(),
  options: z.array(z.object({ name: z.string(), value: fieldValueSchema })).optional(),
});
export type Field = z.infer<typeof fieldSchema>;

/** Why the locker ended a run or could not start it. A service has its own codes, such as Cozy's `LOGIN_FAILED`. */
export const LOCKER_ERRORS = {
  TIME_LIMIT: 'It ran past its time limit.',
  MEMORY_LIMIT: 'It went over its memory limit.',
  PROCESS_LIMIT: 'It started too many processes.',
  OUTPUT_LIMIT: 'It printed too much.',
  DISK_LIMIT: 'It wrote too much to its folder.',
  NO_SANDBOX: 'This server has no sandbox to run it in.',
  NOT_READY: 'It did not report that it was ready.',
  NOT_SET_UP: 'It has not been set up.',
  SECRETS_UNREADABLE: 'This locker lacks the key to the account’s secrets.',
  CRASHED: 'It stopped with an error.',
  INTERRUPTED: 'The locker stopped while it ran.',
  CANCELLED: 'It was cancelled.',
  INCOMPLETE: 'It could not get everything.',
  UNKNOWN_ERROR: 'It failed.',
} as const;
export type LockerError = keyof typeof LOCKER_ERRORS;

const JOB_STATES = ['queued', 'running', 'done', 'errored'] as const;

export const serviceRunSchema = z.object({
  id: z.string(),
  state: z.enum(JOB_STATES),
  isManual: z.boolean(),
  queuedAt: z.string(),
  startedAt: z.string().optional(),
  finishedAt: z.string().optional(),
  /** How many records, files and documents it added. */
  created: z.int(),
  error: z.object({ code: z.string(), message: z.string() }).optional(),
});
export type ServiceRun = z.infer<typeof serviceRunSchema>;

export const serviceSchema = z.object({
  id: z.string(),
  slug: z.string(),
  kind: z.enum(['service', 'konnector']),
  name: z.string(),
  version: z.string().optional(),
  /** By language, as a field's labels are. */
  descriptions: z.record(z.string(), z.string()),
  provides: z.array(z.string()),
  requires: z.array(z.string()),
  /** A konnector's. */
  doctypes: z.array(z.string()),
  /** A password's value is never given, only whether it has one. */
  fields: z.array(fieldSchema.extend({ value: fieldValueSchema.optional(), isSet: z.boolean() })),
  isSetUp: z.boolean(),
  account: z.object({ id: z.string(), login: z.string().optional() }).optional(),
  /** What it may reach, and what it has tried to reach and may not. */
  hosts: z.array(z.string()),
  refusedHosts: z.array(z.string()),
  /** `hourly`, `daily`, `weekly`, `monthly`, `@every 10m` or a cron line. Null for none. */
  schedule: z.string().nullable(),
  nextRun: z.string().optional(),
  /** After a refused sign-in, its schedule waits for a run by hand, so that the site locks nobody out. */
  isPaused: z.boolean(),
  /** While a run waits for a two-factor code. `app` takes none, only approval on another device. */
  needsCode: z
    .object({ by: z.enum(['email', 'sms', 'app_code', 'app', 'other']), isRetry: z.boolean() })
    .optional(),
  /** The run that is queued or under way, and the latest that has ended. */
  currentRun: serviceRunSchema.optional(),
  lastRun: serviceRunSchema.optional(),
});
export type ServiceView = z.infer<typeof serviceSchema>;

export const serviceListSchema = z.object({
  /** `unsandboxed` is by the operator's flag. With `refused`, nothing runs. */
  isolation: z.enum(['sandbox', 'unsandboxed', 'refused']),
  services: z.array(serviceSchema),
  /** The slugs of those that come with Garner. */
  shipped: z.array(z.string()),
});
export type ServiceList = z.infer<typeof serviceListSchema>;

const hostList = z.array(z.string().max(300)).max(100);

/** What is left out stays as it is. */
export const serviceChangeSchema = z.strictObject({
  /** Null takes a value away. */
  fields: z.record(z.string(), fieldValueSchema.nullable()).optional(),
  /** An account that is already there, in place of its own. */
  account: z.string().max(256).optional(),
  schedule: z.string().max(200).nullable().optional(),
  allow: hostList.optional(),
  forbid: hostList.optional(),
});
export type ServiceChange = z.infer<typeof serviceChangeSchema>;
