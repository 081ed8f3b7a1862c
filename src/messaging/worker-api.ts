import type { Json, JsonObject } from '../core/model/json.ts';
import type { Recipe, SiteRecipe, Survey } from '../core/model/recipes.ts';
import type { LogLevel } from '../core/model/runs.ts';

export const WORKER_PORT = 'worker';

/** The launcher's own page method: signed in, and not asked for a code. */
export const IS_SIGNED_IN = 'garner:isSignedIn';

export const MAX_PAGE_MEGABYTES = 20;

export interface RequestOptions {
  /** POST is for sites that page or download through a form. It is never repeated unasked. */
  method?: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: string;
}

/** What goes on the wire: a request, or one hop of a request that is redirected. */
export interface HttpRequest extends RequestOptions {
  url: string;
}

/** A request within the session, and what to make of the response. */
export interface SessionRequest extends HttpRequest {
  as: 'file' | 'text' | { method: string; args: unknown[] };
}

export interface TextResponse {
  text: string;
  /** By name in lower case. */
  headers: Record<string, string>;
}

export interface HttpResponse extends Pick<TextResponse, 'headers'> {
  status: number;
  /** The address after redirects. */
  url: string;
  /** The first bytes as text, since reading them back from the Blob takes a round trip. */
  start: string;
  bytes: Blob;
}

/** A redirect that was not followed. Only the service worker can learn its target. */
export interface Redirect {
  kind: 'redirect';
  target?: { url: string; status: number };
}

export type SessionResult =
  | { kind: 'ok'; value: unknown }
  | { kind: 'status'; status: number; retryAfter: string | null }
  /** A sign-in form, a code or a captcha stands in the way. */
  | { kind: 'challenge' }
  /** A page came that the connector does not take for a signed-in one. */
  | { kind: 'not-signed-in' }
  | { kind: 'unreachable' };

/** What comes of one hop that is handed to the page. */
export type PageResult =
  | SessionResult
  | Redirect
  /** It was still waiting its turn when the site asked for a pause. */
  | { kind: 'not-sent' }
  /** The page's content security policy forbids the request, so it was not sent. */
  | { kind: 'blocked' };

/** How the page paces the requests that it has been handed. */
export interface PageRequestLimits {
  concurrency: number;
  /** After one of these statuses it sends nothing for `holdFor` milliseconds. */
  holdAfter: number[];
  holdFor: number;
}

export interface InterceptRule {
  identifier: string;
  /** Any part of the request's URL. */
  url: string;
  method?: string;
  serialization: 'json' | 'text';
}

export interface Interception {
  identifier: string;
  method: string;
  url: string;
  status: number;
  response: Json;
  requestHeaders: Record<string, string>;
  responseHeaders: Record<string, string>;
}

/** What Garner shows over the page in the run's tab. */
export interface Overlay {
  blocked: boolean;
  banner?: string;
}

export interface WorkerSetup {
  connector: string;
  /** For a bundle's run: what its worker's events are named after. */
  bundleChannel?: string;
  overlay: Overlay;
  requestWindow: PageRequestLimits;
  /** True only if the person has opted in to saved credentials. */
  watchSignIn: boolean;
  intercept: InterceptRule[];
}

export interface WorkerState {
  /** `page-start/main.ts` is in this document. */
  isPrepared: boolean;
  /** This document began without a script that it needs from the start. */
  needsReload: boolean;
  /** The connector has its own `downloadFileInWorker`. */
  ownsDownloads: boolean;
  /** The HTTP status, if this document is an error page that asks nothing of the person. */
  errorStatus?: number;
}

/** What the service worker can ask of the content script. */
export interface WorkerApi {
  start(setup: WorkerSetup): Promise<WorkerState>;
  call(method: string, args: unknown[]): Promise<unknown>;
  /** Calls a method after each change to the page until its result is truthy, or gives false. */
  callUntilTrue(method: string, args: unknown[], timeout: number): Promise<unknown>;
  /** Sends one hop of a request, and reads the response as the request asks. */
  request(request: SessionRequest, hop: HttpRequest): Promise<PageResult>;
  /** Reads a response that only the service worker could get. */
  readResponse(request: SessionRequest, response: HttpResponse): Promise<SessionResult>;
  setOverlay(overlay: Overlay): void;
  /** Fills and submits the connector's sign-in form, if the page shows it. */
  signIn(login: string, password: string): boolean;
}

/** What the content script can ask of the service worker: nothing that reads from the archive. */
export interface LauncherApi {
  /** Timers live in the service worker, because a hidden tab's own fire once a minute. */
  sleep(milliseconds: number): Promise<void>;
  log(level: LogLevel, text: string): void;
  sendToPilot(values: JsonObject): void;
  emit(event: string, payload: unknown): void;
  intercepted(interception: Interception): void;
  signInSubmitted(login: string, password: string): void;
  /** `args` is a list as JSON. */
  askForBundle(what: string, args: string | Blob): Promise<unknown>;
}

/** What the detection script finds in the person's own tab. */
export interface Detection {
  matches: { connector: string; home: string; hosts: string[]; isRecognised: boolean }[];
  asksToSignIn: boolean;
}

/** What the service worker can ask of the survey script, in the person's own tab. */
export interface SurveyApi {
  look(site: { known?: SiteRecipe; imported?: Recipe; isInDirectory: boolean }): Promise<Survey>;
  /** Outlines what a recipe reads, until the person next clicks or types in the page. */
  highlight(given: SiteRecipe): void;
  /** Has the person point at a row and its fields. If they did, `look` previews the result. */
  teach(): Promise<boolean>;
  forget(): void;
}
