// What someone who has been sent a link sees.

import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import { ascending } from '../../core/model/arrays.ts';
import { collationKey } from '../../core/query/collation.ts';
import { Grant } from '../access/grant.ts';
import { verifyPassword } from '../access/passphrase.ts';
import { FileScope } from '../cozy/request/file-scope.ts';
import { PUBLIC_PAGE } from '../cozy/sharing/link-rules.ts';
import { type FileNode, ROOT, readNode } from '../cozy-documents/file-nodes.ts';
import { filesReferredTo } from '../cozy-documents/file-references.ts';
import { catchUp } from '../cozy-documents/projection.ts';
import { ApiError } from '../errors/api-error.ts';
import { findLinkByCode, hasPassword } from '../http/caller.ts';
import type { App } from '../http/context.ts';
import { PageRequest } from '../http/page-request.ts';
import type { Engine } from '../store/engine.ts';
import { ownerProfile } from '../store/profile.ts';
import { countAttempt, type RateLimit, uncountAttempt } from '../store/rate-limits.ts';
import {
  findLink,
  isLinkExpired,
  passwordCookie,
  rulesOf,
  type ShareLink,
} from '../store/share-links.ts';
import { fileListQuery, sendFileList } from './file-list.tsx';
import { Alert, Field, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';

const PASSWORD_ROUTE = '/auth/share-by-link/password';

function passwordForm(
  pageRequest: PageRequest,
  link: ShareLink,
  sharecode: string,
  alert?: string,
): FastifyReply {
  const { say } = pageRequest;
  return sendCard(
    pageRequest,
    say('share_password_title'),
    <form method="post" action={PASSWORD_ROUTE} class="fields">
      <input type="hidden" name="perm_id" value={link.id} />
      <input type="hidden" name="sharecode" value={sharecode} />
      <Alert text={alert} />
      <Field
        name="password"
        label={say('share_password')}
        type="password"
        autocomplete="off"
        autofocus
      />
      <button type="submit" class="primary">
        {say('share_password_open')}
      </button>
    </form>,
  );
}

/** The files and folders that a link names, by their ids or by a document that refers to them. */
async function sharedRoots(fileScope: FileScope): Promise<FileNode[]> {
  const { grant } = fileScope.options;
  const nodes = new Map<string, FileNode | undefined>();
  for (const { values = [ROOT], selector } of grant.rulesForDoctype('GET', FILES)) {
    for (const value of values) {
      if (!selector) nodes.set(value, await readNode(fileScope.tenant, value));
      if (selector !== 'referenced_by') continue;
      // An id that stands alone has its doctype in another rule.
      const own = grant.rules.find((rule) => !rule.selector && rule.values?.includes(value));
      const [type = '', ...id] = own ? [own.name, value] : value.split('/');
      for await (const { doc } of filesReferredTo(fileScope.tenant, { type, id: id.join('/') }))
        nodes.set(doc.id, doc);
    }
  }
  const tops: FileNode[] = [];
  for (const node of nodes.values())
    if (node && fileScope.allows('GET', await fileScope.locate(node))) tops.push(node);
  return tops.sort((a, b) => ascending(collationKey(a.body.name), collationKey(b.body.name)));
}

export function publicLinkPages({ get }: Pages, engine: Engine): void {
  get(
    PUBLIC_PAGE,
    'What a link shares',
    fileListQuery.extend({ sharecode: z.string().default('') }),
    async (pageRequest, query) => {
      const { request, say, locale } = pageRequest;
      const link = await findLinkByCode(request.tenant, query.sharecode);
      if (!link || isLinkExpired(link)) throw new ApiError(404, say('share_gone'));
      if (!hasPassword(request, link)) {
        pageRequest.reply.status(401);
        return passwordForm(pageRequest, link, query.sharecode);
      }
      await catchUp(engine, request.instance);
      const fileScope = FileScope.of({
        instance: request.instance,
        tenant: request.tenant,
        grant: new Grant(rulesOf(link)),
        link,
      });
      const { publicName } = await ownerProfile(request.tenant);
      const day = new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' });
      const notes = [
        ...(publicName ? [say('share_by', { name: publicName })] : []),
        ...(link.expiresAt
          ? [say('share_until', { date: day.format(new Date(link.expiresAt)) })]
          : []),
      ];
      const address = `${PUBLIC_PAGE}?${new URLSearchParams({ sharecode: query.sharecode })}`;
      return sendFileList(
        engine,
        pageRequest,
        {
          fileScope,
          tops: await sharedRoots(fileScope),
          name: Object.values(link.permissions)[0]?.description,
          address,
          notes,
        },
        query,
      );
    },
  );
}

/** Programs post to it too, so it has no form token. All that a forged post can do is to let its victim in. */
export function linkPasswordRoute(app: App): void {
  const body = z.object({
    perm_id: z.string().default(''),
    password: z.string().max(1000).default(''),
    sharecode: z.string().optional(),
  });
  app.post(
    PASSWORD_ROUTE,
    {
      config: { access: 'page' },
      schema: {
        tags: ['Pages'],
        summary: 'Takes a link’s password, and sets the cookie that goes with its code',
        consumes: ['application/x-www-form-urlencoded'],
        body,
      },
    },
    async (request, reply) => {
      const [pageRequest, { perm_id, password, sharecode }] = [
        new PageRequest(request, reply),
        request.body,
      ];
      const link = await findLink(request.tenant, perm_id);
      if (!link || isLinkExpired(link)) throw new ApiError(404, pageRequest.say('share_gone'));
      const limits: RateLimit[] = [
        { name: `link ${link.id} ${request.ip}`, most: 10, minutes: 15 },
        { name: `link ${link.id}`, most: 100, minutes: 15 },
      ];
      for (const limit of limits) await countAttempt(request.tenant, limit);
      if (link.password && !(await verifyPassword(password, link.password))) {
        const alert = pageRequest.say('share_password_wrong');
        reply.status(403);
        return sharecode ? passwordForm(pageRequest, link, sharecode, alert) : { error: alert };
      }
      for (const limit of limits) await uncountAttempt(request.tenant, limit);
      const { name, value } = passwordCookie(link);
      pageRequest.setCookie(name, value);
      return sharecode
        ? reply.redirect(`${PUBLIC_PAGE}?${new URLSearchParams({ sharecode })}`, 303)
        : { password: 'ok' };
    },
  );
}
