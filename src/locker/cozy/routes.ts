import { MAX_BATCH_BYTES } from '../../core/protocol/sync-protocol.ts';
import { catchUp } from '../cozy-documents/projection.ts';
import { readBodiesAsJson, streamBodies } from '../http/bodies.ts';
import type { App, LockerContext } from '../http/context.ts';
import { replyToErrors } from '../http/error-replies.ts';
import { accountRoutes } from './data/accounts.ts';
import { assertReadable, couchBody, toCouchError } from './data/couch.ts';
import { documentRoutes } from './data/documents.ts';
import { listRoutes } from './data/lists.ts';
import { queryRoutes } from './data/queries.ts';
import { referenceRoutes } from './data/references.ts';
import { replicationRoutes } from './data/replication.ts';
import type { FileRouteContext } from './files/context.ts';
import { downloadRoutes } from './files/downloads.ts';
import { metadataRoutes, searchRoutes } from './files/metadata.ts';
import { moveAndCopyRoutes, trashRoutes } from './files/move-and-trash.ts';
import { uploadMetadataRoute, uploadRoutes } from './files/uploads.ts';
import { allVersionsRoute, versionRoutes } from './files/versions.ts';
import { jobRoutes } from './jobs/queues.ts';
import { triggerRoutes } from './jobs/triggers.ts';
import { realtimeRoutes } from './realtime.ts';
import { ChangeNotifier } from './request/change-notifier.ts';
import type { CozyContext } from './request/context.ts';
import { FileScope } from './request/file-scope.ts';
import { jsonApiFailure } from './request/json-api.ts';
import { settingsRoutes } from './settings/routes.ts';
import { driveLinkRoutes } from './sharing/drive-links.ts';
import { driveRoutes, TAG } from './sharing/drives.ts';
import { linkRoutes } from './sharing/links.ts';
import { assertNoCode, DRIVE_ROUTES, driveScope, requireMembership } from './sharing/membership.ts';

/** The locker's Cozy API. */
export async function cozyRoutes(app: App, context: LockerContext): Promise<void> {
  const cozy: CozyContext = { ...context, notifier: new ChangeNotifier(context.engine) };
  const group = (add: (scope: App) => unknown, parent = app): PromiseLike<unknown> =>
    parent.register(async (scope: App) => void (await add(scope)));
  replyToErrors(app, jsonApiFailure);
  readBodiesAsJson(app);
  await group((scope) => settingsRoutes(scope, context));
  await group((scope) => realtimeRoutes(scope, cozy));
  for (const add of [jobRoutes, triggerRoutes]) add(app, context);

  await group(async (documents) => {
    documents.addHook(
      'preHandler',
      async ({ grant, instance }) => grant && catchUp(cozy.engine, instance),
    );
    await group((scope) => dataRoutes(scope, cozy), documents);
    await group((scope) => {
      driveRoutes(scope, cozy);
      driveLinkRoutes(scope, cozy);
    }, documents);
    referenceRoutes(documents, cozy);
    linkRoutes(documents, cozy);

    const own: FileRouteContext = {
      cozy,
      base: '/files',
      tag: 'Cozy files',
      scopeOf: async (request) => FileScope.of(request),
    };
    for (const add of [searchRoutes, trashRoutes, allVersionsRoute]) add(documents, own);
    for (const files of [own, driveFiles(cozy)]) {
      for (const add of [
        metadataRoutes,
        moveAndCopyRoutes,
        versionRoutes,
        downloadRoutes,
        uploadMetadataRoute,
      ])
        add(documents, files);
      await group((scope) => {
        streamBodies(scope);
        uploadRoutes(scope, files);
      }, documents);
    }
  });
}

function dataRoutes(app: App, cozy: CozyContext): void {
  replyToErrors(app, couchBody, toCouchError);
  app.addHook('onRoute', (options) => {
    options.bodyLimit ??= MAX_BATCH_BYTES;
  });
  app.addHook('onRequest', async ({ params }) =>
    assertReadable((params as { doctype?: string }).doctype),
  );
  for (const add of [accountRoutes, documentRoutes, listRoutes, queryRoutes, replicationRoutes])
    add(app, cozy);
}

function driveFiles(cozy: CozyContext): FileRouteContext {
  return {
    cozy,
    base: `${DRIVE_ROUTES}/:drive`,
    tag: TAG,
    async scopeOf(request) {
      assertNoCode(request);
      const membership = await requireMembership(
        cozy.engine.db,
        (request.params as { drive: string }).drive,
        request.tenant.id,
      );
      return driveScope(cozy.engine, membership, request.grant);
    },
  };
}
