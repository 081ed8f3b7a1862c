import type { App, Services } from '../../http/context.ts';

export async function settingsRoutes(_app: App, _services: Services): Promise<void> {}
