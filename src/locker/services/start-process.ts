// One process of a service or a konnector: its token, its folders, its output and its end.

import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import type { JsonObject } from '../../core/model/json.ts';
import { bindConnection, issueServiceToken, type ServiceToken } from '../access/service-tokens.ts';
import { parseHostRule, ruleFor } from '../policy/host-rules.ts';
import { type Limits, limitsOf, MAX_OUTPUT, RunError } from '../policy/service-limits.ts';
import { serviceGrant } from '../policy/service-manifest.ts';
import type { ContainerPaths, StartContainer } from '../sandbox/container.ts';
import { findCredentials } from '../store/credentials.ts';
import type { Engine } from '../store/engine.ts';
import type { Service } from '../store/services.ts';
import { decryptFields, secretTexts } from './accounts.ts';
import { allowedHosts, fieldValues, missingFields, noteRefusedHost } from './configure.ts';
import type { Folders } from './fetch-service.ts';
import { prepareFolders } from './folders.ts';
import { eachLine, redactor } from './run-log.ts';
import type { SecretCipher } from './secret-cipher.ts';

/** A line costs the locker about as much as this many characters. */
const LINE_COST = 100;
const MAX_REFUSALS_TOLD = 20;

/** What a locker gives every process. */
export interface ProcessHost extends Folders {
  engine: Engine;
  cipher: SecretCipher;
  startContainer: StartContainer;
  /** Serves the locker's API on a connection. */
  serve(connection: Duplex): void;
}

export interface ProcessInputs extends ContainerPaths {
  token: string;
  fields: JsonObject;
}

/** What differs between the two ways to start one. */
export interface StartOptions {
  account?: string;
  /** Where it may add files, whatever its manifest says. */
  folder?: string;
  /** In place of its manifest's. */
  command?: string[];
  env?(given: ProcessInputs): Record<string, string>;
  input?(given: ProcessInputs): string;
  /** Its secrets are blanked. `locker` is for what the locker says of it. */
  onLine(line: string, from: 'stdout' | 'stderr' | 'locker'): void;
}

export interface RunningProcess {
  service: Service;
  limits: Limits;
  serviceToken: ServiceToken;
  paths: ContainerPaths;
  /** With why, unless it exited with 0 or was stopped for no reason. It never rejects. */
  ended: Promise<RunError | undefined>;
  redact(text: string): string;
  connect(port: number): Promise<Duplex>;
  stop(reason?: RunError): void;
}

async function accountFor(
  { engine: { db }, cipher }: ProcessHost,
  service: Service,
  id: string | undefined,
): Promise<JsonObject> {
  const row = await findCredentials({ db, id: service.instance }, id);
  const fields = row ? decryptFields(cipher, row) : {};
  if (!fields) throw new RunError('SECRETS_UNREADABLE');
  if (id && !row) throw new RunError('NOT_SET_UP', 'Its account is gone.');
  // An account that a Cozy client has chosen for it may have other fields than its manifest's.
  const missing = id === service.account ? missingFields(service.manifest, fields) : [];
  if (missing.length > 0) throw new RunError('NOT_SET_UP', `It needs: ${missing.join(', ')}.`);
  return fields;
}

export async function startProcess(
  host: ProcessHost,
  service: Service,
  start: StartOptions,
): Promise<RunningProcess> {
  const { instance, id, manifest } = service;
  const account = await accountFor(host, service, start.account);
  const folders = await prepareFolders(host.engine, host, service);
  const limits = limitsOf(service);
  const serviceToken = {
    instance,
    service: id,
    slug: manifest.slug,
    account: start.account,
    created: 0,
    grant: serviceGrant(manifest, id, start.account, start.folder),
  };
  const { token, revoke } = issueServiceToken(serviceToken);
  const given = (paths: ContainerPaths): ProcessInputs => ({
    ...paths,
    token,
    fields: fieldValues(manifest, account),
  });
  const harmless = manifest.fields
    .filter(({ type }) => type !== 'password')
    .map(({ name }) => name);
  const redact = redactor([token, ...secretTexts(account, harmless)]);

  let stopped: { reason?: RunError } | undefined;
  const refusals = new Map<string, Promise<void>>();
  const starting = host.startContainer({
    ...{
      ...folders,
      data: host.data,
      command: start.command ?? manifest.command,
      limits,
      hosts: allowedHosts(service),
    },
    env: (paths) => ({
      HOME: paths.workingDirectory,
      LANG: 'C.UTF-8',
      PYTHONUNBUFFERED: '1',
      ...start.env?.(given(paths)),
    }),
    serveApi(connection) {
      bindConnection(connection, serviceToken);
      host.serve(connection);
    },
    onRefusal(target, reason, isUnapproved) {
      const rule = ruleFor(target);
      if (refusals.has(rule) || refusals.size >= MAX_REFUSALS_TOLD) return;
      start.onLine(redact(`It could not reach ${rule}: ${reason}.`), 'locker');
      const note = async (): Promise<void> => {
        if (isUnapproved && redact(rule) === rule)
          await noteRefusedHost({ db: host.engine.db, id: instance }, id, parseHostRule(rule));
      };
      // What could never be allowed, such as an address, is not offered.
      refusals.set(
        rule,
        note().catch(() => {}),
      );
    },
    onLimitExceeded: (error) => stop(error),
  });
  starting.catch(revoke);
  const { child, paths, connect, kill } = await starting;

  function stop(reason?: RunError): void {
    stopped ??= { reason };
    revoke();
    kill();
  }

  let output = { since: Date.now(), length: 0 };
  function count(length: number): void {
    if (Date.now() - output.since > limits.time) output = { since: Date.now(), length: 0 };
    output.length += length;
    if (output.length > MAX_OUTPUT) stop(new RunError('OUTPUT_LIMIT'));
  }
  const read = (['stdout', 'stderr'] as const).map((from) => {
    const take = (line: string): void => {
      count(LINE_COST);
      if (!stopped) start.onLine(redact(line), from);
    };
    eachLine(child[from], take, count);
    return once(child[from], 'close').catch(() => {});
  });
  child.stdin.end(start.input?.(given(paths)));

  async function end(): Promise<RunError | undefined> {
    if (child.exitCode === null && child.signalCode === null) await once(child, 'exit');
    const { exitCode: code, signalCode: signal } = child;
    revoke();
    // Without a sandbox, a process that it has left behind can hold its output open.
    const cut = setTimeout(() => [child.stdout, child.stderr].map((each) => each.destroy()), 2000);
    await Promise.all([...read, ...refusals.values()]);
    clearTimeout(cut);
    if (stopped) return stopped.reason;
    return code === 0
      ? undefined
      : new RunError('CRASHED', `It ended with ${signal ?? `the status ${code}`}.`);
  }
  return { service, limits, serviceToken, paths, ended: end(), redact, connect, stop };
}
