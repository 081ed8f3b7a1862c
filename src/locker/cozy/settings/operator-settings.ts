import * as z from 'zod';
import type { App, LockerContext } from '../../http/context.ts';
import { flagsOf } from '../../owner/flags.ts';
import { readContext, readOperatorSettings } from '../../store/operator-settings.ts';
import { diskUsage } from '../files/usage.ts';
import { sendJsonApi } from '../request/json-api.ts';
import {
  ANY_APP,
  needsDocument,
  SETTINGS,
  sendSettings,
  settingsResource,
  tags,
} from './access-and-replies.ts';

const CAPABILITIES = {
  file_versioning: true,
  flat_subdomains: false,
  can_auth_with_password: true,
  can_auth_with_magic_links: false,
  can_auth_with_oidc: false,
};

const including = (what: string): z.ZodType<{ include?: string }> =>
  z.object({ include: z.enum([what, '']).optional() });

/** What the server and its operator give an instance. Apps can only read it. */
export function operatorSettingsRoutes(app: App, { engine }: LockerContext): void {
  app.get(
    '/settings/disk-usage',
    {
      ...needsDocument('GET', 'disk-usage'),
      schema: { tags, summary: 'Bytes used, and the quota', querystring: including('trash') },
    },
    async ({ instance, query }, reply) => {
      const { files, versions, trash } = await diskUsage(engine, instance);
      return sendSettings(reply, 'disk-usage', {
        quota: instance.quota?.toString(),
        used: `${instance.used}`,
        files: `${files}`,
        versions: `${versions}`,
        ...(query.include && { trash: `${trash}` }),
      });
    },
  );

  app.get(
    '/settings/capabilities',
    { config: ANY_APP, schema: { tags, summary: 'What this locker can do' } },
    async (_, reply) => sendSettings(reply, 'capabilities', CAPABILITIES),
  );

  app.get(
    '/settings/external-ties',
    { config: ANY_APP, schema: { tags, summary: 'Whether a subscription is paid elsewhere' } },
    async ({ tenant }, reply) =>
      sendSettings(reply, 'external-ties', {
        has_blocking_subscription: (await readOperatorSettings(tenant)).hasBlockingSubscription,
      }),
  );

  app.get(
    '/settings/context',
    { config: ANY_APP, schema: { tags, summary: 'The configuration of the instance’s context' } },
    async ({ tenant }, reply) => sendSettings(reply, 'context', await readContext(tenant)),
  );

  app.get(
    '/settings/flags',
    {
      config: ANY_APP,
      schema: { tags, summary: 'The feature flags', querystring: including('source') },
    },
    async ({ tenant, instance, query }, reply) => {
      const { values, sources } = await flagsOf(tenant, instance.host);
      const included = Object.entries(sources)
        .filter(([, flags]) => Object.keys(flags).length > 0)
        .map(([name, attributes]) => ({
          type: SETTINGS,
          id: `${SETTINGS}.flags.${name}`,
          attributes,
        }));
      return sendJsonApi(reply, {
        data: settingsResource('flags', values),
        ...(query.include && { included }),
      });
    },
  );
}
