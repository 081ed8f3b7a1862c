import * as z from 'zod';
import { applyPatch, canonicalJson, type JsonObject } from '../../../core/model/json.ts';
import { hashSecret } from '../../access/secrets.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { pendingAddress } from '../../owner/email-address.ts';
import { emailOwner, type Owner } from '../../owner/owner-emails.ts';
import { whileLocked } from '../../store/instances.ts';
import { readOperatorSettings } from '../../store/operator-settings.ts';
import { readVault } from '../../store/password-vault.ts';
import { changeProfile, type Profile, readProfile } from '../../store/profile.ts';
import { signTerms, termsOf, unsignedTerms } from '../../store/terms-of-service.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import {
  ANY_APP,
  needs,
  needsDocument,
  sendNoContent,
  settingsResource,
  tags,
} from './access-and-replies.ts';

/** In characters of JSON. Preferences are outside the quota. */
const MAX_PREFERENCES = 32_000;

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

const changeSchema = z.object({
  data: z.object({
    meta: z.object({ rev: z.string().optional() }).optional(),
    attributes: z.looseObject({
      locale: z
        .string()
        .regex(/^[a-z]{2,3}(?:[-_][A-Za-z\d]{2,8}){0,3}$/, 'expected a language such as en or fr')
        .nullish(),
      public_name: z
        .string()
        .max(200)
        .regex(/^\P{Cc}*$/u, 'expected one line')
        .nullish(),
      timezone: z.string().refine(isTimeZone, 'expected one such as Europe/Berlin').nullish(),
      default_redirection: z
        .string()
        .regex(/^[a-z\d-]+\/\S*$/, 'expected an app’s slug, a slash and its route')
        .nullish(),
      auto_update: z.boolean().nullish(),
    }),
  }),
});

function revisionOf(profile: Profile): string {
  return `${profile.revision}-${hashSecret(JSON.stringify(profile)).slice(0, 32)}`;
}

/** What has a route or a command of its own. Each is named, set or not, so that no app can pose one. */
async function readOnlyFields({ tenant, instance }: Owner, profile: Profile): Promise<JsonObject> {
  const unsigned = unsignedTerms(instance);
  return {
    email: profile.email,
    pending_email: await pendingAddress(tenant),
    auth_mode: profile.isTwoFactor ? 'two_factor_mail' : 'basic',
    password_defined: instance.passphrase !== null,
    onboarding_finished: instance.passphrase !== null,
    extension_installed: (await readVault(tenant)).isInitialised ?? false,
    context: (await readOperatorSettings(tenant)).context,
    moved_from: profile.movedFrom,
    deletion_requested_at: profile.deletionAskedAt,
    tos: termsOf(instance)?.signed?.version,
    tos_latest: unsigned?.version,
    tos_url: termsOf(instance)?.url,
    tos_deadline: unsigned?.deadline,
  };
}

async function instanceResource(owner: Owner): Promise<Resource> {
  const profile = await readProfile(owner.tenant);
  const attributes = {
    locale: 'en',
    ...profile.preferences,
    ...(await readOnlyFields(owner, profile)),
  };
  return { ...settingsResource('instance', attributes), meta: { rev: revisionOf(profile) } };
}

function assertStorable(preferences: JsonObject): void {
  try {
    if (canonicalJson(preferences).length <= MAX_PREFERENCES) return;
  } catch (error) {
    throw new ApiError(422, `attributes: ${(error as Error).message}`);
  }
  throw new ApiError(413, `The settings may have ${MAX_PREFERENCES} characters at most.`);
}

export function instanceRoutes(app: App, context: LockerContext): void {
  app.get(
    '/settings/instance',
    { ...needsDocument('GET', 'instance'), schema: { tags, summary: 'The owner’s settings' } },
    async (request, reply) => sendJsonApi(reply, { data: await instanceResource(request) }),
  );

  app.put(
    '/settings/instance',
    {
      ...needsDocument('PUT', 'instance'),
      schema: { tags, summary: 'Changes the owner’s preferences', body: changeSchema },
    },
    async (request, reply) => {
      const { meta, attributes } = request.body.data;
      const data = await whileLocked(request.tenant, async (tenant, instance) => {
        const profile = await readProfile(tenant);
        if (meta?.rev && meta.rev !== revisionOf(profile))
          throw new ApiError(409, 'The settings have changed since that revision.');
        // Clients send back the whole document, so these are passed over and not refused.
        const guarded = await readOnlyFields({ tenant, instance }, profile);
        const free = Object.entries(attributes).filter(
          ([name]) => !Object.hasOwn(guarded, name) && !name.startsWith('_'),
        );
        const preferences = applyPatch(profile.preferences, Object.fromEntries(free) as JsonObject);
        assertStorable(preferences);
        await changeProfile(tenant, { preferences });
        return instanceResource({ tenant, instance });
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.put(
    '/settings/instance/sign_tos',
    { config: ANY_APP, schema: { tags, summary: 'Accepts the latest terms of service' } },
    async ({ tenant }, reply) => {
      await signTerms(tenant);
      return sendNoContent(reply);
    },
  );

  app.post(
    '/settings/instance/deletion',
    {
      config: needs('POST'),
      schema: { tags, summary: 'Asks the operator to delete the instance' },
    },
    async (request, reply) => {
      const { email, deletionAskedAt } = await readProfile(request.tenant);
      if (deletionAskedAt) return sendNoContent(reply);
      // The mail comes first, so that no app can ask behind the owner's back.
      if (email) await emailOwner(context, request, 'deletion');
      await whileLocked(request.tenant, (locked) =>
        changeProfile(locked, { deletionAskedAt: new Date().toISOString() }),
      );
      return sendNoContent(reply);
    },
  );

  app.delete(
    '/settings/instance/moved_from',
    { config: needs('PUT'), schema: { tags, summary: 'Forgets where the instance came from' } },
    async ({ tenant }, reply) => {
      await whileLocked(tenant, async (locked) => {
        if ((await readProfile(locked)).movedFrom)
          await changeProfile(locked, { movedFrom: undefined });
      });
      return sendNoContent(reply);
    },
  );
}
