import { type Pilot, problem } from '../../kit/index.ts';
import type * as page from './page.ts';
import { callsTo, type Env, objectOf } from './script.ts';

export type MailPilot = Pilot<typeof page>;

export function address(task: string, parameters: Record<string, string> = {}): string {
  return `?${new URLSearchParams({ _task: task, ...parameters })}`;
}

export interface RemotePage {
  env: Env;
  /** The arguments of each call that adds a row. */
  rows: unknown[][];
  next?: string;
}

/** One page of a list, as Roundcube's own scripts ask for it. */
export async function readRemotePage(
  pilot: MailPilot,
  url: string,
  addsRow: string,
): Promise<RemotePage> {
  const answer = objectOf(await pilot.fetchJson(url));
  const [env, script] = [objectOf(answer.env), `${answer.exec}`];
  // An ended session still answers 200. Fetching a page lets the launcher ask for a sign-in.
  if (callsTo('session_error', script).length > 0)
    await pilot.fetchPage(pilot.home, 'checkAuthenticated');
  const failure = callsTo('display_message', script).find(([, level]) => level === 'error');
  if (failure || typeof env.pagecount !== 'number') {
    throw problem('unreadable', { what: `${failure?.[0] ?? 'pagecount'}` });
  }
  const query = new URLSearchParams(url);
  const number = Number(query.get('_page'));
  query.set('_page', `${number + 1}`);
  return {
    env,
    rows: callsTo(addsRow, script),
    next: number < env.pagecount ? `?${query}` : undefined,
  };
}

export function listAddress(task: string, parameters: Record<string, string>): string {
  return address(task, { _action: 'list', _remote: '1', _page: '1', ...parameters });
}
