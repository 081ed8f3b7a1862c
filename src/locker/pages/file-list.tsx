// Files for a person to view and download, by a link or in a drive.

import type { FastifyReply } from 'fastify';
import type { VNode } from 'preact';
import * as z from 'zod';
import { formatByteSize } from '../../core/model/sizes.ts';
import { Icon } from '../../theme/icon.tsx';
import { sendFile, sendZip } from '../cozy/files/send-bytes.ts';
import type { FileScope } from '../cozy/request/file-scope.ts';
import { pageQuery, readPage } from '../cozy/request/pagination.ts';
import { childrenOf, type FileNode, TRASH } from '../cozy-documents/file-nodes.ts';
import type { PageRequest } from '../http/page-request.ts';
import type { Engine } from '../store/engine.ts';
import { sendPage } from './layout.tsx';

const PAGE = { usual: 200, most: 200 };

/** With no `get`, it is the page. */
export const fileListQuery = pageQuery.extend({
  id: z.string().optional(),
  get: z.enum(['view', 'download']).optional(),
});

export interface FileListView {
  fileScope: FileScope;
  /** What is shared. */
  tops: FileNode[];
  /** For where that is more than one thing. */
  name?: string;
  /** The page's own address, with a query. */
  address: string;
  /** Such as by whom and until when. */
  notes: string[];
}

function Row({
  pageRequest: { say, locale },
  node: { id, body },
  address,
}: {
  pageRequest: PageRequest;
  node: FileNode;
  address: string;
}): VNode {
  const [href, isFile] = [`${address}&id=${id}`, body.type === 'file'];
  return (
    <li>
      <Icon name={isFile ? 'file' : 'folder'} />
      <div>
        <a href={isFile ? `${href}&get=view` : href}>{body.name}</a>
        <p class="muted">
          {isFile ? formatByteSize(Number(body.size), locale) : say('share_folder')}
        </p>
      </div>
      <a
        class="button"
        href={`${href}&get=download`}
        aria-label={`${say('share_download')} ${body.name}`}
      >
        {say('share_download')}
      </a>
    </li>
  );
}

export async function sendFileList(
  engine: Engine,
  pageRequest: PageRequest,
  { fileScope, tops, name, address, notes }: FileListView,
  query: z.infer<typeof fileListQuery>,
): Promise<FastifyReply> {
  const { say, reply, request } = pageRequest;
  const id = query.id ?? (tops.length === 1 ? tops[0]?.id : undefined);
  const found = id === undefined ? undefined : await fileScope.find(id, 'GET');
  const { node, above = [] } = found ?? {};
  const title = node?.body.name || name || say('share_title');
  if (query.get && node?.body.type === 'file')
    return sendFile(reply, engine, fileScope.tenant, {
      ...node.body,
      isAttachment: query.get === 'download',
    });
  if (query.get) return sendZip(reply, engine, fileScope.tenant, title, node ? [node] : tops);

  const isFolder = node?.body.type === 'directory';
  const page = isFolder
    ? await readPage({ url: request.url, query }, PAGE, (after) =>
        childrenOf(fileScope.tenant, node.id, after),
      )
    : undefined;
  const rows = page
    ? page.items.map(({ doc }) => doc).filter((child) => child.id !== TRASH)
    : node
      ? [node]
      : tops;
  const trail = above
    .filter((folder, at) => fileScope.allows('GET', { node: folder, above: above.slice(at + 1) }))
    .reverse();
  return sendPage(
    pageRequest,
    title,
    <section>
      {trail.length > 0 && (
        <nav class="trail" aria-label={say('share_place')}>
          {trail.map((folder) => (
            <a key={folder.id} href={`${address}&id=${folder.id}`}>
              {folder.body.name || say('share_title')}
            </a>
          ))}
        </nav>
      )}
      <h1>{title}</h1>
      {notes.length > 0 && <p class="muted">{notes.join(' · ')}</p>}
      {rows.length > 0 && node?.body.type !== 'file' && (
        <div class="actions">
          <a class="button primary" href={`${address}${node ? `&id=${node.id}` : ''}&get=download`}>
            {say('share_download_all')}
          </a>
        </div>
      )}
      {rows.length === 0 ? (
        <p>{say('share_empty')}</p>
      ) : (
        <ul class="rows">
          {rows.map((row) => (
            <Row key={row.id} pageRequest={pageRequest} node={row} address={address} />
          ))}
        </ul>
      )}
      {page?.next && (
        <div class="actions">
          <a class="button" href={page.next}>
            {say('share_more')}
          </a>
        </div>
      )}
    </section>,
    true,
  );
}
