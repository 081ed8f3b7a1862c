import type { VNode } from 'preact';
import * as z from 'zod';
import { DATA_MAPS } from '../../../src/core/model/data-maps.ts';
import { PRIMARY_TYPES } from '../../../src/core/model/service-types.ts';
import { formatDate, say } from '../../components/format.ts';
import { Loaded } from '../../views/state/live.tsx';
import { DeleteButton, ListItem } from '../locker-client/list-item.tsx';
import { readAll, useLocker } from '../locker-client/locker-requests.ts';

const clientSchema = z.object({
  client_name: z.string(),
  scope: z.string(),
  is_current: z.boolean(),
  last_used_at: z.string(),
});
const sessionSchema = z.object({ user_agent: z.string().nullish(), last_seen: z.string() });

/** The later names stand in the earlier ones' user agents too. */
const BROWSERS = ['Edg', 'Firefox', 'Chrome', 'Safari'];
const SYSTEMS = ['Android', 'iPhone', 'iPad', 'Windows', 'Mac', 'Linux'];

function browserName(agent: string): string {
  const named = [BROWSERS, SYSTEMS].flatMap(
    (names) => names.find((name) => agent.includes(name)) ?? [],
  );
  return named.join(' · ').replace('Edg', 'Edge') || say('access_unknown_browser');
}

function scopeWords(scope: string): string {
  const names = scope.split(' ').map((rule) => {
    const [name = ''] = rule.split(':');
    const type = PRIMARY_TYPES.find((each) => each === name || DATA_MAPS[each].doctype === name);
    return name === '*' ? say('scope_everything') : type ? say(`type_${type}`) : name;
  });
  return [...new Set(names)].join(', ');
}

export function ConnectedApps(): VNode {
  const live = useLocker(
    () =>
      Promise.all([
        readAll('/settings/clients', clientSchema),
        readAll('/settings/sessions', sessionSchema),
      ]),
    [],
  );
  return (
    <section class="card panel" aria-labelledby="locker-access">
      <h2 id="locker-access">{say('home_apps')}</h2>
      <Loaded live={live}>
        {([clients, sessions]) => (
          <>
            <ul class="recipes">
              {clients.map(({ id, client_name: name, scope, is_current, last_used_at }) => (
                <ListItem
                  key={id}
                  name={name}
                  details={[
                    is_current && say('access_this_browser'),
                    scopeWords(scope),
                    say('access_last_used', { date: formatDate(last_used_at) }),
                  ]}
                >
                  {!is_current && (
                    <DeleteButton
                      label={say('home_revoke')}
                      name={name}
                      warning={say('access_revoke_body')}
                      path={`/settings/clients/${id}`}
                    />
                  )}
                </ListItem>
              ))}
            </ul>
            <h3>{say('access_sessions')}</h3>
            {sessions.length === 0 && <p class="muted">{say('access_no_sessions')}</p>}
            <ul class="recipes">
              {sessions.map(({ id, user_agent, last_seen }) => {
                const name = browserName(user_agent ?? '');
                return (
                  <ListItem
                    key={id}
                    name={name}
                    details={[say('access_last_used', { date: formatDate(last_seen) })]}
                  >
                    <DeleteButton
                      label={say('home_revoke')}
                      name={name}
                      warning={say('access_sign_out_body')}
                      path={`/settings/sessions/${id}`}
                    />
                  </ListItem>
                );
              })}
            </ul>
          </>
        )}
      </Loaded>
    </section>
  );
}
