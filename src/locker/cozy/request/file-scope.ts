import type { FastifyRequest } from 'fastify';
import { FILES } from '../../../core/doctypes/names.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import type { Grant } from '../../access/grant.ts';
import type { Verb } from '../../access/scope.ts';
import {
  childNamed,
  type FileNode,
  isInTrash,
  MAX_DEPTH,
  ROOT,
  readNode,
  TRASH,
} from '../../cozy-documents/file-nodes.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { Caller } from '../../http/caller.ts';
import type { InstanceRow, Tenant } from '../../store/schema.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import type { Resource } from './json-api.ts';

/** A file or a folder, with the folders that it is in, nearest first. One in the trash has its former ones. */
export interface NodeWithAncestors {
  node: FileNode;
  above: FileNode[];
}

export interface FileScopeOptions {
  /** Whose files they are. */
  instance: InstanceRow;
  tenant: Tenant;
  grant: Grant;
  /** Where its routes are. */
  prefix: string;
  /** Nothing outside this file or folder is reached, whatever the grant. */
  root?: string;
  driveId?: string;
  isReadOnly?: boolean;
  /** Someone other than the owner, who is not told where files came from. */
  isGuest?: boolean;
  /** Someone with a link, for whom the trash is not there. */
  isVisitor?: boolean;
}

export const noSuchFile = (): ApiError => new ApiError(404, 'There is no such file or folder.');

/** The files that one caller reaches: an instance's own, a link's, or a drive's. */
export class FileScope {
  readonly options: FileScopeOptions;
  readonly #folders = new Map<string, FileNode | undefined>();

  constructor(options: FileScopeOptions) {
    this.options = options;
  }

  static of({
    instance,
    tenant,
    grant,
    link,
  }: Pick<FastifyRequest, 'instance' | 'tenant'> & Omit<Caller, 'clientId'>): FileScope {
    const isVisitor = link !== undefined;
    return new FileScope({
      instance,
      tenant,
      grant,
      prefix: '/files',
      root: link?.drive?.root,
      isGuest: isVisitor,
      isVisitor,
    });
  }

  get tenant(): Tenant {
    return this.options.tenant;
  }

  /** The same, reading inside a write. */
  within({ tenant }: WriteTransaction): FileScope {
    return new FileScope({ ...this.options, tenant });
  }

  /** The same, with only the files whose contents may be read. */
  get forFileContents(): FileScope {
    return new FileScope({ ...this.options, grant: this.options.grant.forFileContents });
  }

  async locate(node: FileNode): Promise<NodeWithAncestors> {
    const above: FileNode[] = [];
    for (let { body } = node; above.length <= 2 * MAX_DEPTH; ) {
      const id = body.restore_dir_id ?? body.dir_id;
      if (id === undefined) break;
      if (!this.#folders.has(id)) this.#folders.set(id, await readNode(this.tenant, id));
      const folder = this.#folders.get(id);
      if (!folder) break;
      above.push(folder);
      body = folder.body;
    }
    return { node, above };
  }

  /** What is allowed on a folder is allowed on all beneath it. */
  allows(verb: Verb, { node, above }: NodeWithAncestors): boolean {
    const { grant, root, isReadOnly, isVisitor } = this.options;
    const line = [node, ...above];
    if ((isReadOnly && verb !== 'GET') || (isVisitor && isInTrash(node))) return false;
    if (root && !line.some(({ id }) => id === root)) return false;
    return line.some((each) => grant.allowsDocument(verb, FILES, each));
  }

  assertAllows(verb: Verb, found: NodeWithAncestors): NodeWithAncestors {
    if (this.allows(verb, found)) return found;
    throw new ApiError(403, `${verb} is not allowed on this file or folder.`);
  }

  async find(id: string, verb: Verb): Promise<NodeWithAncestors> {
    const node = await readNode(this.tenant, id);
    if (!node) throw noSuchFile();
    return this.assertAllows(verb, await this.locate(node));
  }

  /** As far along a path as there is anything, and the names that are left. */
  async walk(path: string): Promise<{ found: NodeWithAncestors; rest: string[] }> {
    if (!path.startsWith('/'))
      throw new ApiError(400, 'A path starts with “/”.', { parameter: 'Path' });
    const rest = path.split('/').filter(Boolean);
    let node = await readNode(
      this.tenant,
      this.options.driveId ? (this.options.root as string) : ROOT,
    );
    // A drive's paths start with the name of its root.
    if (!node || (this.options.driveId && rest.shift() !== node.body.name)) throw noSuchFile();
    for (let child: FileNode | undefined; rest[0] !== undefined; rest.shift()) {
      child = await childNamed(this.tenant, node.id, rest[0]);
      if (!child) break;
      node = child;
    }
    return { found: await this.locate(node), rest };
  }

  /** That a name is missing is told only to whoever may read the folder that lacks it. */
  async findByPath(path: string, verb: Verb): Promise<NodeWithAncestors> {
    const { found, rest } = await this.walk(path);
    this.assertAllows(verb, found);
    if (rest.length > 0) throw noSuchFile();
    return found;
  }

  /** A guest's paths start at what was shared, since the names above that are the owner's business. */
  pathOf({ node, above }: NodeWithAncestors): string {
    const { isGuest, driveId } = this.options;
    const line = [node, ...above];
    const shown = line.filter(
      (each, at) =>
        !(isGuest || driveId) || this.allows('GET', { node: each, above: line.slice(at + 1) }),
    );
    const top = isGuest || driveId ? -1 : shown.findIndex(({ body }) => body.dir_id === TRASH);
    const names = shown
      .slice(0, top < 0 ? undefined : top + 1)
      .filter(({ id }) => id !== ROOT)
      .map(({ body }) => body.name);
    return `${top < 0 ? '' : '/.cozy_trash'}/${names.reverse().join('/')}`;
  }

  attributesOf(found: NodeWithAncestors): JsonObject {
    const { isGuest, driveId } = this.options;
    const { cozyMetadata, restore_path, ...shared } = found.node.body;
    return {
      ...shared,
      ...(!isGuest && { cozyMetadata, restore_path }),
      path: this.pathOf(found),
      driveId,
    };
  }

  describe(found: NodeWithAncestors): Resource & { attributes: JsonObject; relationships: object } {
    const { id, rev, body } = found.node;
    const self = `${this.options.prefix}/${id}`;
    const { referenced_by = null, ...attributes } = this.attributesOf(found);
    const parent = body.dir_id && {
      links: { related: `${this.options.prefix}/${body.dir_id}` },
      data: { type: FILES, id: body.dir_id },
    };
    return {
      type: FILES,
      id,
      meta: { rev },
      attributes,
      relationships: {
        parent,
        referenced_by: { links: { self: `${self}/relationships/references` }, data: referenced_by },
      },
      links: { self },
    };
  }
}
