import cookie from '@fastify/cookie';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { clientRoutes } from './clients.ts';
import { emailRoutes } from './email.ts';
import { instanceRoutes } from './instance.ts';
import { onboardingRoutes } from './onboarding.ts';
import { operatorSettingsRoutes } from './operator-settings.ts';
import { passphraseRoutes } from './passphrase.ts';
import { sessionRoutes } from './sessions.ts';
import { twoFactorRoutes } from './two-factor.ts';

/** Those that answer with a page are in `pages/settings.tsx`. */
export async function settingsRoutes(app: App, context: LockerContext): Promise<void> {
  await app.register(cookie);
  app.addHook('onRequest', async ({ link }) => {
    if (link) throw new ApiError(403, 'A share code does not allow this.');
  });
  for (const add of [
    instanceRoutes,
    operatorSettingsRoutes,
    passphraseRoutes,
    twoFactorRoutes,
    emailRoutes,
    sessionRoutes,
    clientRoutes,
  ])
    add(app, context);
  // In a scope of their own, since they alone also take forms.
  await app.register(onboardingRoutes);
}
