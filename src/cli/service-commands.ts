import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import type { ServiceView } from '../core/model/services.ts';
import { parseSize } from '../core/model/sizes.ts';
import { runNow } from '../locker/jobs/enqueue.ts';
import { isLocalRule } from '../locker/policy/host-rules.ts';
import type { Limits } from '../locker/policy/service-limits.ts';
import { describeRights } from '../locker/policy/service-manifest.ts';
import { parseDuration } from '../locker/policy/trigger-schedule.ts';
import { whyNoSandbox } from '../locker/sandbox/isolation.ts';
import { allowedHosts, changeService, type ServiceUpdate } from '../locker/services/configure.ts';
import { type Folders, fetchService } from '../locker/services/fetch-service.ts';
import * as install from '../locker/services/install.ts';
import { SecretCipher } from '../locker/services/secret-cipher.ts';
import { describeService } from '../locker/services/service-view.ts';
import { giveCode } from '../locker/services/two-factor.ts';
import { findJob, hasEnded, unfinishedJobs } from '../locker/store/jobs.ts';
import { isLeased } from '../locker/store/leases.ts';
import type { Tenant } from '../locker/store/schema.ts';
import * as store from '../locker/store/services.ts';
import { BUILT_IN_SERVICES, type LockerFlags, print, withInstance } from './open-locker.ts';
import { printable } from './output.ts';

/** In milliseconds. A locker that is running and not busy takes a job within a second. */
const [POLL_INTERVAL, START_TIMEOUT] = [200, 15_000];

type ServiceFlags = LockerFlags &
  Pick<ServiceUpdate, 'account' | 'allow'> &
  Partial<Record<keyof Limits | 'schedule', string>>;

function printNotice(line: string): void {
  console.error(printable(line));
}

function serviceFolders({ data }: LockerFlags): Folders {
  return { data, shipped: BUILT_IN_SERVICES };
}

function parseLimits(options: ServiceFlags): Partial<Limits> | undefined {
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

async function parseChange(options: ServiceFlags, pairs: string[]): Promise<ServiceUpdate> {
  const { account, allow, schedule } = options;
  const fields: [string, string][] = [];
  for (const pair of pairs) {
    const [, name, value = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new Error('Give each field as NAME=VALUE.');
    fields.push([name, value === '-' ? (await text(process.stdin)).replace(/\r?\n$/, '') : value]);
  }
  return {
    ...{ account, allow, limits: parseLimits(options) },
    schedule: schedule === 'none' ? null : schedule,
    fields: fields.length > 0 ? Object.fromEntries(fields) : undefined,
  };
}

function applyChange(
  options: LockerFlags,
  tenant: Tenant,
  id: string,
  wanted: ServiceUpdate,
): Promise<store.Service> {
  return changeService(tenant, new SecretCipher(options.data), id, wanted, 'operator');
}

/** What still keeps it from working. */
async function printSetUpAdvice(
  options: LockerFlags,
  tenant: Tenant,
  service: store.Service,
): Promise<void> {
  const { id, fields } = await describeService(tenant, new SecretCipher(options.data), service);
  const missing = fields
    .filter(({ required, isSet }) => required && !isSet)
    .map(({ name }) => `${name}=…`);
  if (missing.length > 0)
    printNotice(
      `Set it up on the options page, or with: garner service set ${id} ${missing.join(' ')}`,
    );
  for (const rule of service.manifest.hosts.filter(
    (each) => isLocalRule(each) && !allowedHosts(service)[each],
  ))
    printNotice(
      `${rule} is on this machine, so it stays closed until: garner service allow ${id} ${rule}`,
    );
}

export async function addService(
  options: ServiceFlags,
  source: string,
  pairs: string[],
): Promise<void> {
  const [wanted, fetched] = [
    await parseChange(options, pairs),
    await fetchService(serviceFolders(options), source),
  ];
  await withInstance(
    options,
    async (engine, tenant, instance) => {
      const { id, manifest } = await install.addService(engine, instance, fetched);
      const service = await applyChange(options, tenant, id, wanted).catch(
        async (error: unknown) => {
          await install.removeService(engine, serviceFolders(options), tenant, id);
          throw error;
        },
      );
      printNotice(
        `${manifest.name} is installed. It may ${describeRights({ ...manifest, hosts: Object.keys(allowedHosts(service)) }).join(', ') || 'read and reach nothing'}.`,
      );
      await printSetUpAdvice(options, tenant, service);
      print(id);
    },
    true,
  );
  const fault = await whyNoSandbox();
  if (fault)
    printNotice(
      `${fault.message} Without one it runs only under: garner serve --allow-unsandboxed`,
    );
}

export async function setService(
  options: ServiceFlags,
  id: string,
  pairs: string[],
): Promise<void> {
  const wanted = await parseChange(options, pairs);
  if (Object.values(wanted).every((value) => value === undefined))
    throw new Error('Give something to change. “garner service set --help” lists the options.');
  await withInstance(options, async (_, tenant) =>
    printSetUpAdvice(options, tenant, await applyChange(options, tenant, id, wanted)),
  );
}

export function updateService(
  options: LockerFlags & { yes?: boolean },
  id: string,
  source?: string,
): Promise<void> {
  return withInstance(options, async (engine, tenant, instance) => {
    const installed = await store.requireService(tenant, id);
    const fetched = await fetchService(serviceFolders(options), source ?? installed.source);
    const more = install.newRights(installed, fetched.manifest);
    if (more.length > 0 && !options.yes)
      throw new Error(`The new version may also ${more.join(', ')}. To allow that, add --yes.`);
    const service = await install.updateService(engine, instance, id, fetched);
    printNotice(
      `${id} is updated${service.manifest.version ? ` to ${service.manifest.version}` : ''}.`,
    );
    await printSetUpAdvice(options, tenant, service);
  });
}

export function removeService(options: LockerFlags, id: string): Promise<void> {
  return withInstance(options, (engine, tenant) =>
    install.removeService(engine, serviceFolders(options), tenant, id),
  );
}

function describeLastRun({ isSetUp, needsCode, currentRun, lastRun }: ServiceView): string {
  if (currentRun) return needsCode ? 'waits for a code' : currentRun.state;
  if (!isSetUp) return 'not set up';
  return lastRun ? `${lastRun.error?.code ?? 'ok'} at ${lastRun.finishedAt}` : 'never run';
}

export function listServices(options: LockerFlags): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    for (const service of await store.listServices(tenant)) {
      const view = await describeService(tenant, new SecretCipher(options.data), service);
      print(
        view.id,
        view.kind,
        view.version ?? '-',
        view.schedule ?? 'manual',
        describeLastRun(view),
      );
    }
  });
}

export function showService(options: LockerFlags, id: string): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    const view = await describeService(
      tenant,
      new SecretCipher(options.data),
      await store.requireService(tenant, id),
    );
    console.log(JSON.stringify(view, null, 2));
  });
}

export function allowHosts(options: LockerFlags, id: string, allow: string[]): Promise<void> {
  return withInstance(
    options,
    async (_, tenant) => void (await applyChange(options, tenant, id, { allow })),
  );
}

export function forbidHosts(options: LockerFlags, id: string, forbid: string[]): Promise<void> {
  return withInstance(
    options,
    async (_, tenant) => void (await applyChange(options, tenant, id, { forbid })),
  );
}

export function runService(options: LockerFlags, id: string): Promise<void> {
  return withInstance(options, async ({ db }, tenant) => {
    const cipher = new SecretCipher(options.data);
    const queued = await runNow(tenant, cipher, id);
    for (let [busyAt, wasAsked] = [Date.now(), false]; ; await pause(POLL_INTERVAL)) {
      const job = await findJob(tenant, queued.id);
      if (!job) throw new Error('It has been removed.');
      if (hasEnded(job)) {
        process.stderr.write(job.log);
        for (const rule of (await store.requireService(tenant, id)).refusedHosts)
          printNotice(
            `It was kept from ${rule}. If it needs that: garner service allow ${id} ${rule}`,
          );
        if (job.error)
          throw new Error([...new Set([job.error.code, job.error.message])].join(': '));
        return print(`ok: ${job.created} new`);
      }
      if ((await unfinishedJobs(db)).some(isLeased)) busyAt = Date.now();
      if (Date.now() - busyAt > START_TIMEOUT)
        throw new Error('No locker is running. The run is queued for when “garner serve” starts.');
      const { needsCode } = await describeService(
        tenant,
        cipher,
        await store.requireService(tenant, id),
      );
      if (needsCode && !wasAsked)
        printNotice(
          needsCode.by === 'app'
            ? 'Approve the sign-in in the site’s app.'
            : `The site has asked for a code. Give it with: garner service code ${id} CODE`,
        );
      wasAsked = Boolean(needsCode);
    }
  });
}

export function giveServiceCode(options: LockerFlags, id: string, code: string): Promise<void> {
  return withInstance(options, async (_, tenant) =>
    giveCode(
      tenant,
      new SecretCipher(options.data),
      (await store.requireService(tenant, id)).id,
      code,
    ),
  );
}

export function printServiceLog(options: LockerFlags, id: string): Promise<void> {
  return withInstance(options, async (_, tenant) => {
    process.stdout.write(
      await store.serviceLog(tenant, (await store.requireService(tenant, id)).id),
    );
  });
}
