import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import type { FileNode } from '../../cozy-documents/file-nodes.ts';
import { readNode } from '../../cozy-documents/file-nodes.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { assertOpen } from '../../http/guard.ts';
import { readInstance } from '../../store/instances.ts';
import type { Tenant } from '../../store/schema.ts';
import { route } from '../request/context.ts';
import type { FileScope, NodeWithAncestors } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';
import {
  type FileRouteContext,
  fileParams,
  onFiles,
  readBySecret,
  storeUnderSecret,
} from './context.ts';
import { type Download, sendFile, sendZip } from './send-bytes.ts';
import { findVersion, versionParams } from './versions.ts';

/** What an address that needs no token stands for. */
interface DownloadLink {
  owner: number;
  ids: string[];
  name: string;
  download?: Omit<Download, 'isAttachment'>;
}

const dl = z.object({ Dl: z.string().optional() });
const secretParams = z.looseObject({ secret: z.string(), name: z.string() });
const archiveSchema = z.object({
  data: z.object({
    attributes: z.object({
      name: z
        .string()
        .max(200)
        .regex(/^[^/\p{Cs}]*$/u, 'expected no slash')
        .default(''),
      ids: z.array(z.string()).max(1000).nullish(),
      files: z.array(z.string()).max(1000).nullish(),
    }),
  }),
});

async function downloadableContent(
  fileScope: FileScope,
  { node }: NodeWithAncestors,
  version?: string,
): Promise<Omit<Download, 'isAttachment'>> {
  if (node.body.type !== 'file')
    throw new ApiError(400, 'That is a folder. Ask for an archive of it.');
  const { sha256, mime } = version
    ? (await findVersion(fileScope, node.id, version)).body
    : node.body;
  return { sha256, mime, name: node.body.name };
}

export function downloadRoutes(app: App, files: FileRouteContext): void {
  const {
    cozy: { engine },
    base,
    tag,
  } = files;
  const scopeOf: FileRouteContext['scopeOf'] = async (request) =>
    (await files.scopeOf(request)).forFileContents;
  const access = onFiles('GET');
  const withHead = { exposeHeadRoute: true };

  async function download(
    reply: FastifyReply,
    find: (fileScope: FileScope) => Promise<NodeWithAncestors>,
    version?: string,
  ): Promise<FastifyReply> {
    const fileScope = await scopeOf(reply.request);
    const isAttachment = (reply.request.query as z.infer<typeof dl>).Dl === '1';
    return sendFile(reply, engine, fileScope.tenant, {
      ...(await downloadableContent(fileScope, await find(fileScope), version)),
      isAttachment,
    });
  }

  async function resolveLink(
    request: FastifyRequest,
    kind: string,
    secret: string,
  ): Promise<DownloadLink & { tenant: Tenant; nodes: FileNode[] }> {
    const link = await readBySecret<DownloadLink>(request, kind, secret);
    if (!link) throw new ApiError(400, 'This address is unknown, or more than ten minutes old.');
    const tenant = { db: engine.db, id: link.owner };
    assertOpen(await readInstance(tenant));
    const nodes = await Promise.all(link.ids.map((id) => readNode(tenant, id)));
    return { ...link, tenant, nodes: nodes.filter((node) => node !== undefined) };
  }

  app.get(
    `${base}/download/:id`,
    {
      ...route(tag, 'A file’s bytes', access, { params: fileParams, querystring: dl }),
      ...withHead,
    },
    ({ params }, reply) => download(reply, (fileScope) => fileScope.find(params.id, 'GET')),
  );
  app.get(
    `${base}/download`,
    {
      ...route(tag, 'The same, by its path', access, {
        querystring: dl.extend({ Path: z.string() }),
      }),
      ...withHead,
    },
    ({ query }, reply) => download(reply, (fileScope) => fileScope.findByPath(query.Path, 'GET')),
  );
  app.get(
    `${base}/download/:id/:version`,
    {
      ...route(tag, 'A version’s bytes', access, { params: versionParams, querystring: dl }),
      ...withHead,
    },
    ({ params }, reply) =>
      download(reply, (fileScope) => fileScope.find(params.id, 'GET'), params.version),
  );

  const text = z.string().optional();
  const querystring = z.object({
    Id: text,
    Path: text,
    VersionId: text,
    Filename: z.string().max(255).optional(),
  });
  app.post(
    `${base}/downloads`,
    route(tag, 'Gives an address for a file that needs no token for ten minutes', access, {
      querystring,
    }),
    async (request, reply) => {
      const [fileScope, { Id, Path, VersionId, Filename }] = [
        await scopeOf(request),
        request.query,
      ];
      const [id = Id, version] = VersionId ? VersionId.split('/') : [];
      const found = await (id
        ? fileScope.find(id, 'GET')
        : fileScope.findByPath(Path ?? '', 'GET'));
      const name = (Filename || found.node.body.name).toWellFormed();
      const link: DownloadLink = {
        owner: fileScope.tenant.id,
        ids: [found.node.id],
        name,
        download: { ...(await downloadableContent(fileScope, found, version)), name },
      };
      const related = `${fileScope.options.prefix}/downloads/${await storeUnderSecret(request, 'download', link)}/${encodeURIComponent(name)}`;
      return sendJsonApi(reply, { data: fileScope.describe(found), links: { related } });
    },
  );
  app.get(
    `${base}/downloads/:secret/:name`,
    route(tag, 'The file at such an address', 'anyone', { params: secretParams, querystring: dl }),
    async (request, reply) => {
      const { tenant, download, name, nodes } = await resolveLink(
        request,
        'download',
        request.params.secret,
      );
      return sendFile(reply, engine, tenant, {
        ...(nodes.length > 0 && download),
        name,
        isAttachment: request.query.Dl === '1',
      });
    },
  );

  app.post(
    `${base}/archive`,
    route(tag, 'Gives such an address for a ZIP of files and folders', access, {
      body: archiveSchema,
    }),
    async (request, reply) => {
      const [fileScope, { attributes }] = [await scopeOf(request), request.body.data];
      const found: NodeWithAncestors[] = [];
      for (const id of attributes.ids ?? []) found.push(await fileScope.find(id, 'GET'));
      for (const path of attributes.files ?? [])
        found.push(await fileScope.findByPath(path, 'GET'));
      if (found.length === 0)
        throw new ApiError(400, 'Name some files or folders, in ids or in files.');
      const name = attributes.name || 'archive';
      if (request.headers.accept === 'application/zip')
        return sendZip(
          reply,
          engine,
          fileScope.tenant,
          name,
          found.map(({ node }) => node),
        );
      const id = await storeUnderSecret(request, 'archive', {
        owner: fileScope.tenant.id,
        ids: found.map(({ node }) => node.id),
        name,
      } satisfies DownloadLink);
      const related = `${fileScope.options.prefix}/archive/${id}/${encodeURIComponent(name)}.zip`;
      return sendJsonApi(reply, {
        data: { type: 'io.cozy.files.archives', id, attributes },
        links: { related },
      });
    },
  );
  app.get(
    `${base}/archive/:secret/:name`,
    route(tag, 'The ZIP at such an address', 'anyone', { params: secretParams }),
    async (request, reply) => {
      const { tenant, name, nodes } = await resolveLink(request, 'archive', request.params.secret);
      return sendZip(reply, engine, tenant, name, nodes);
    },
  );
}
