import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import type { ServiceView } from '../core/model/services.ts';
import { parseSize } from '../core/model/sizes.ts';
import { runNow } from '../locker/jobs/enqueue.ts';
import { isLocalRule } from '../locker/policy/host-rules.ts';
import type { Limits } from '../locker/policy/service-limits.ts';
import { rightsOf } from '../locker/policy/service-manifest.ts';
import { parseDuration } from '../locker/policy/trigger-schedule.ts';
import { whyNoSandbox } from '../locker/sandbox/isolation.ts';
import * as installing from '../locker/services/install.ts';
import { SecretCipher } from '../locker/services/secret-cipher.ts';
import { viewOf } from '../locker/services/service-view.ts';
import { type Change, changeService, hostsOf } from '../locker/services/set-up.ts';
import { type Folders, fetchService } from '../locker/services/sources.ts';
import { giveCode } from '../locker/services/two-factor.ts';
import { findJob, hasEnded, openJobs } from '../locker/store/jobs.ts';
import { isHeld } from '../locker/store/leases.ts';
import type { Tenant } from '../locker/store/schema.ts';
import * as store from '../locker/store/services.ts';
import { type Options, print, SHIPPED, withInstance } from './locker-access.ts';
import { printable } from './output.ts';

/** In milliseconds. A locker that is running and not busy takes a job within a second. */
const [LOOK_EVERY, TAKEN_WITHIN] = [200, 15_000];

type Settings = Options &
  Pick<Change, 'account' | 'allow'> &
  Partial<Record<keyof Limits | 'schedule', string>>;

function tell(line: string): void {
  console.error(printable(line));
}

function foldersOf({ data }: Options): Folders {
  return { data, shipped: SHIPPED };
}

function limitsIn(options: Settings): Partial<Limits> | undefined {
  const size = { read: parseSize, example: 'a size such as 500MB' };
  const duration = {
    read: parseDuration,
    least: 1000,
    most: 2 ** 31 - 1,
    example: 'a duration from 1s to 24d, such as 90s or 1h',
  };
  const kinds = {
    memory: { ...size, least: 32e6, most: 2 ** 50, example: `${size.example}, and 32MB at least` },
    disk: { ...size, least: 1000, most: 2 ** 50 },
    time: duration,
    idle: duration,
  };
  const limits = Object.entries(kinds).flatMap(([name, { read, least, most, example }]) => {
    const given = options[name as keyof Limits];
    if (given === undefined) return [];
    const value = read(given) ?? 0;
    if (value < least || value > most) throw new Error(`--${name} must be ${example}.`);
    return [[name, value]];
  });
  return limits.length > 0 ? Object.fromEntries(limits) : undefined;
}

async function changeIn(options: Settings, pairs: string[]): Promise<Change> {
  const { account, allow, schedule } = options;
  const fields: [string, string][] = [];
  for (const pair of pairs) {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new Error('Give each field as NAME=VALUE.');
    fields.push([name, value === '-' ? (await text(process.stdin)).replace(/\r?\n$/, '') : value]);
  }
  return {
    ...{ account, allow, limits: limitsIn(options) },
    schedule: schedule === 'none' ? null : schedule,
    fields: fields.length > 0 ? Object.fromEntries(fields) : undefined,
  };
}

function change(
  options: Options,
  tenant: Tenant,
  id: string,
  wanted: Change,
): Promise<store.Service> {
  return changeService(tenant, new SecretCipher(options.data), id, wanted, 'operator');
}

/** What still keeps it from working. */
async function advise(options: Options, tenant: Tenant, service: store.Service): Promise<void> {
  const { id, fields } = await viewOf(tenant, new SecretCipher(options.data), service);
  const missing = fields
    .filter(({ required, isSet }) => required && !isSet)
    .map(({ name }) => `${name}=…`);
  if (missing.length > 0)
    tell(`Set it up on the options page, or with: garner service set ${id} ${missing.join(' ')}`);
  for (const rule of service.terms.hosts.filter(
    (each) => isLocalRule(each) && !hostsOf(service)[each],
  ))
    tell(
      `${rule} is on this machine, so it stays closed until: garner service allow ${id} ${rule}`,
    );
}

export async function addService(
  options: Settings,
  source: string,
  pairs: string[],
): Promise<void> {
  const [wanted, obtained] = [
    await changeIn(options, pairs),
    await fetchService(foldersOf(options), source),
  ];
  await withInstance(
    options,
    async (engine, tenant, instance) => {
      const { id, terms } = await installing.addService(engine, instance, obtained);
      const service = await change(options, tenant, id, wanted).catch(async (error: unknown) => {
        await installing.removeService(engine, foldersOf(options), tenant, id);
        throw error;
      });
      tell(
        `${terms.name} is installed. It may ${rightsOf({ ...terms, hosts: Object.keys(hostsOf(service)) }).join(', ') || 'read and reach nothing'}.`,
      );
      await advise(options, tenant, service);
      print(id);
    },
    true,
  );
  const fault = await whyNoSandbox();
  if (fault)
    tell(`${fault.message} Without one it runs only under: garner serve --allow-unsandboxed`);
}

export async function setService(options: Settings, id: string, pairs: string[]): Promise<void> {
  const wanted = await changeIn(options, pairs);
  if (Object.values(wanted).every((value) => value === undefined))
    throw new Error('Give something to change. “garner service set --help” lists the options.');
  await withInstance(options, async (_, tenant) =>
    advise(options, tenant, await change(options, tenant, id, wanted)),
  );
}

export function updateService(
  options: Options & { yes?: boolean },
  id: string,
  source?: string,
): Promise<void> {
  return withInstance(options, async (engine, tenant, instance) => {
    const held = await store.serviceNamed(tenant, id);
    const obtained = await fetchService(foldersOf(options), source ?? held.source);
    const more = installing.newRights(held, obtained.terms);
    if (more.length > 0 && !options.yes)
      throw new Error(`The new version may also ${more.join(', ')}. To allow that, add --yes.`);
    const service = await installing.updateService(engine, instance, id, obtained);
    tell(`${id} is updated${service.terms.version ? ` to ${service.terms.version}` : ''}.`);
    await advise(options, tenant, service);
  });
}

export function removeService(options: Options, id: string): Promise<void> {
  return withInstance(options, (engine, tenant) =>
    installing.removeService(engine, foldersOf(options), tenant, id),
  );
}

function resultOf({ isSetUp, needsCode, currentRun, lastRun }: ServiceView): string {
  if (currentRun) return needsCode ? 'waits for a code' : currentRun.state;
  if (!isSetUp) return 'not set up';
  return lastRun ? `${lastRun.error?.code ?? 'ok'} at ${lastRun.finishedAt}` : 'never run';
}

export function listServices(options: Options): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    for (const service of await store.listServices(tenant)) {
      const view = await viewOf(tenant, new SecretCipher(options.data), service);
      print(view.id, view.kind, view.version ?? '-', view.schedule ?? 'manual', resultOf(view));
    }
  });
}

export function showService(options: Options, id: string): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    const view = await viewOf(
      tenant,
      new SecretCipher(options.data),
      await store.serviceNamed(tenant, id),
    );
    console.log(JSON.stringify(view, null, 2));
  });
}

export function allowHosts(options: Options, id: string, allow: string[]): Promise<void> {
  return withInstance(
    options,
    async (_, tenant) => void (await change(options, tenant, id, { allow })),
  );
}

export function forbidHosts(options: Options, id: string, forbid: string[]): Promise<void> {
  return withInstance(
    options,
    async (_, tenant) => void (await change(options, tenant, id, { forbid })),
  );
}

export function runService(options: Options, id: string): Promise<void> {
  return withInstance(options, async ({ db }, tenant) => {
    const cipher = new SecretCipher(options.data);
    const queued = await runNow(tenant, cipher, id);
    for (let [busyAt, wasAsked] = [Date.now(), false]; ; await pause(LOOK_EVERY)) {
      const job = await findJob(tenant, queued.id);
      if (!job) throw new Error('It has been removed.');
      if (hasEnded(job)) {
        process.stderr.write(job.log);
        for (const rule of (await store.serviceNamed(tenant, id)).refusedHosts)
          tell(`It was kept from ${rule}. If it needs that: garner service allow ${id} ${rule}`);
        if (job.error)
          throw new Error([...new Set([job.error.code, job.error.message])].join(': '));
        return print(`ok: ${job.created} new`);
      }
      if ((await openJobs(db)).some(isHeld)) busyAt = Date.now();
      if (Date.now() - busyAt > TAKEN_WITHIN)
        throw new Error('No locker is running. The run is queued for when “garner serve” starts.');
      const { needsCode } = await viewOf(tenant, cipher, await store.serviceNamed(tenant, id));
      if (needsCode && !wasAsked)
        tell(
          needsCode.by === 'app'
            ? 'Approve the sign-in in the site’s app.'
            : `The site has asked for a code. Give it with: garner service code ${id} CODE`,
        );
      wasAsked = Boolean(needsCode);
    }
  });
}

export function giveServiceCode(options: Options, id: string, code: string): Promise<void> {
  return withInstance(options, async (_, tenant) =>
    giveCode(
      tenant,
      new SecretCipher(options.data),
      (await store.serviceNamed(tenant, id)).id,
      code,
    ),
  );
}

export function printServiceLog(options: Options, id: string): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    process.stdout.write(await store.serviceLog(tenant, (await store.serviceNamed(tenant, id)).id));
  });
}
