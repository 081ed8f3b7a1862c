import * as z from 'zod';
import { canonicalJson, type JsonObject } from '../../../core/model/json.ts';
import { notice } from '../../../core/model/notices.ts';
import type { Interception, LauncherApi } from '../../../messaging/worker-api.ts';
import { sleep } from '../../platform/timeouts.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';

export interface WorkerListeners {
  store: JsonObject;
  onEvent(event: string, payload: unknown): void;
  onInterception(interception: Interception): void;
  onSignIn(login: string, password: string): void;
  onBundleRequest(what: string, args: string | Blob): Promise<unknown>;
}

const level = z.enum(['debug', 'info', 'warn', 'error']);
const headers = z.record(z.string(), z.string());
const interception = z.object({
  identifier: z.string(),
  method: z.string(),
  url: z.string(),
  status: z.number(),
  response: z.json(),
  requestHeaders: headers,
  responseHeaders: headers,
});

/** What a run answers to its content script. A page is untrusted, so each argument is parsed. */
export function serveWorker(
  { reporter, signal }: RunEnvironment,
  listeners: WorkerListeners,
): LauncherApi {
  return {
    sleep: (milliseconds) => sleep(z.number().parse(milliseconds), signal),
    log: (given, text) => reporter.log(level.parse(given), notice('note', { text: `${text}` })),
    sendToPilot(values) {
      const parsed = z.record(z.string(), z.json()).parse(JSON.parse(canonicalJson(values)));
      Object.assign(listeners.store, parsed);
    },
    emit: (event, payload) => listeners.onEvent(z.string().parse(event), payload),
    intercepted: (given) => listeners.onInterception(interception.parse(given)),
    askForBundle: (what, args) =>
      listeners.onBundleRequest(
        z.string().parse(what),
        z.union([z.string(), z.instanceof(Blob)]).parse(args),
      ),
    signInSubmitted: (login, password) =>
      listeners.onSignIn(z.string().parse(login), z.string().parse(password)),
  };
}
