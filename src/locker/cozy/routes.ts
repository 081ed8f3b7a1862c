import { MAX_BATCH_BYTES } from '../../core/protocol/sync-protocol.ts';
import { catchUp } from '../documents/projection.ts';
import { readBodiesAsJson, streamBodies } from '../http/bodies.ts';
import type { App, Services } from '../http/context.ts';
import { answerFailures } from '../http/error-replies.ts';
import { accountRoutes } from './data/accounts.ts';
import { assertReadable, couchBody, couchFailure } from './data/couch.ts';
import { documentRoutes } from './data/documents.ts';
import { listRoutes } from './data/lists.ts';
import { queryRoutes } from './data/queries.ts';
import { referenceRoutes } from './data/references.ts';
import { replicationRoutes } from './data/replication.ts';
import type { Files } from './files/context.ts';
import { downloadRoutes } from './files/downloads.ts';
import { readingRoutes, searchRoutes } from './files/metadata.ts';
import { arrangingRoutes, trashRoutes } from './files/move-and-trash.ts';
import { uploadMetadataRoute, uploadRoutes } from './files/uploads.ts';
import { allVersionsRoute, versionRoutes } from './files/versions.ts';
import { jobRoutes } from './jobs/queues.ts';
import { triggerRoutes } from './jobs/triggers.ts';
import { realtimeRoutes } from './realtime.ts';
import { Announcer } from './request/change-notifier.ts';
import type { Face } from './request/context.ts';
import { Space } from './request/file-scope.ts';
import { jsonApiFailure } from './request/json-api.ts';
import { settingsRoutes } from './settings/routes.ts';
import { driveLinkRoutes } from './sharing/drive-links.ts';
import { driveRoutes, TAG } from './sharing/drives.ts';
import { linkRoutes } from './sharing/links.ts';
import { assertNoCode, DRIVE_ROUTES, seatIn, spaceIn } from './sharing/membership.ts';

/** The locker's Cozy face. */
export async function cozyRoutes(app: App, services: Services): Promise<void> {
  const face: Face = { ...services, announcer: new Announcer(services.engine) };
  const group = (add: (scope: App) => unknown, parent = app): PromiseLike<unknown> =>
    parent.register(async (scope: App) => void (await add(scope)));
  answerFailures(app, jsonApiFailure);
  readBodiesAsJson(app);
  await group((scope) => settingsRoutes(scope, services));
  await group((scope) => realtimeRoutes(scope, face));
  for (const add of [jobRoutes, triggerRoutes]) add(app, services);

  await group(async (documents) => {
    documents.addHook(
      'preHandler',
      async ({ grant, instance }) => grant && catchUp(face.engine, instance),
    );
    await group((scope) => dataRoutes(scope, face), documents);
    await group((scope) => {
      driveRoutes(scope, face);
      driveLinkRoutes(scope, face);
    }, documents);
    referenceRoutes(documents, face);
    linkRoutes(documents, face);

    const own: Files = {
      face,
      base: '/files',
      tag: 'Cozy files',
      spaceOf: async (request) => Space.of(request),
    };
    for (const add of [searchRoutes, trashRoutes, allVersionsRoute]) add(documents, own);
    for (const files of [own, driveFiles(face)]) {
      for (const add of [
        readingRoutes,
        arrangingRoutes,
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

function dataRoutes(app: App, face: Face): void {
  answerFailures(app, couchBody, couchFailure);
  app.addHook('onRoute', (options) => {
    options.bodyLimit ??= MAX_BATCH_BYTES;
  });
  app.addHook('onRequest', async ({ params }) =>
    assertReadable((params as { doctype?: string }).doctype),
  );
  for (const add of [accountRoutes, documentRoutes, listRoutes, queryRoutes, replicationRoutes])
    add(app, face);
}

function driveFiles(face: Face): Files {
  return {
    face,
    base: `${DRIVE_ROUTES}/:drive`,
    tag: TAG,
    async spaceOf(request) {
      assertNoCode(request);
      const seat = await seatIn(
        face.engine.db,
        (request.params as { drive: string }).drive,
        request.tenant.id,
      );
      return spaceIn(face.engine, seat, request.grant);
    },
  };
}
