import { readBodiesAsJson } from '../http/bodies.ts';
import type { App, Services } from '../http/context.ts';
import { answerFailures } from '../http/failures.ts';
import { jsonApiFailure } from './json-api.ts';
import { settingsRoutes } from './settings/routes.ts';

/** The locker's Cozy face. */
export async function cozyRoutes(app: App, services: Services): Promise<void> {
  answerFailures(app, jsonApiFailure);
  readBodiesAsJson(app);
  await app.register(async (scope: App) => settingsRoutes(scope, services));
}
