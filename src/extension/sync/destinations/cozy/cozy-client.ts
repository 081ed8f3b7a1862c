// Each request that Garner makes of a Cozy's data and files. docs/cozy-push.md says what each was
// checked against.

import * as z from 'zod';
import type { JsonObject } from '../../../../core/model/json.ts';
import { asJson, type HttpRequest, ignoreBody, type SendRequest } from '../../http/http-client.ts';
import { unlessMissing } from './cozy-errors.ts';

export const FILES = 'io.cozy.files';
export const ROOT = 'io.cozy.files.root-dir';
/** A Cozy takes any greater limit as 100. */
const PAGE = 1000;
const JSON_API = { 'content-type': 'application/vnd.api+json' };

const fields: z.ZodType<JsonObject> = z.record(z.string(), z.json());
const docSchema = z.object({ _id: z.string(), _rev: z.string() }).catchall(z.json());
export type Doc = JsonObject & { _id: string; _rev: string };

const nodeSchema = z
  .object({
    id: z.string(),
    meta: z.object({ rev: z.string() }),
    attributes: z.object({
      type: z.enum(['file', 'directory']),
      name: z.string().default(''),
      created_at: z.string().default(''),
      md5sum: z.string().nullish(),
      trashed: z.boolean().optional(),
      executable: z.boolean().optional(),
      tags: z.array(z.string()).nullish(),
      metadata: fields.nullish(),
      cozyMetadata: fields.nullish(),
    }),
  })
  .transform(({ id, meta, attributes }) => ({ ...attributes, id, rev: meta.rev }));
/** A file or a folder. */
export type FileNode = z.infer<typeof nodeSchema>;

const rowSchema = z.object({
  key: z.string(),
  value: z.object({ deleted: z.boolean().optional() }).nullish(),
  doc: docSchema.nullish(),
});

export interface FileContent {
  bytes: Blob;
  mime: string;
  /** In base 64. */
  md5: string;
  metadata: JsonObject;
  tags: string[];
  /** The login that it came from. */
  identifier?: string;
}

const part = encodeURIComponent;

function query(parameters: Record<string, string | undefined>): string {
  return Object.entries(parameters)
    .flatMap(([name, value]) => (value ? `${name}=${part(value)}` : []))
    .join('&');
}

/** Unless JSON is asked for, a Cozy words its errors as plain text, a page or a redirect. */
export function acceptingJson(send: SendRequest): SendRequest {
  return (request, read) =>
    send({ ...request, headers: { accept: 'application/json', ...request.headers } }, read);
}

/** For one pass, which asks for each index once. */
export class CozyClient {
  readonly #send: SendRequest;
  readonly #indexes = new Map<string, string>();

  constructor(send: SendRequest) {
    this.#send = send;
  }

  /** Of these ids, those that the Cozy has or had. Only this route shows a deleted document. */
  async docs(doctype: string, keys: string[]): Promise<Map<string, Doc | 'deleted'>> {
    const path = `/data/${doctype}/_all_docs?include_docs=true`;
    const reply = await this.#post(path, { keys }, z.object({ rows: z.array(rowSchema) })).catch(
      unlessMissing,
    );
    const found = new Map<string, Doc | 'deleted'>();
    for (const { key, value, doc } of reply?.rows ?? [])
      if (value?.deleted || doc) found.set(key, doc && !value?.deleted ? doc : 'deleted');
    return found;
  }

  async allDocs(doctype: string): Promise<Doc[]> {
    const schema = z.object({ rows: z.array(docSchema), bookmark: z.string().optional() });
    const docs: Doc[] = [];
    for (let bookmark: string | undefined; ; ) {
      const path = `/data/${doctype}/_normal_docs?${query({ limit: `${PAGE}`, bookmark })}`;
      const page = await this.#send({ path }, asJson(schema)).catch(unlessMissing);
      docs.push(...(page?.rows ?? []));
      if (!page?.bookmark || page.rows.length < PAGE) return docs;
      bookmark = page.bookmark;
    }
  }

  async findDocs(doctype: string, field: string, condition: JsonObject): Promise<Doc[]> {
    const search = await this.#search(doctype, field, condition);
    return (
      await this.#post(`/data/${doctype}/_find`, search, z.object({ docs: z.array(docSchema) }))
    ).docs;
  }

  /** Without `_id` and `_rev` it creates the document, or gets a 409. */
  putDoc(doctype: string, id: string, doc: JsonObject): Promise<void> {
    const path = `/data/${doctype}/${part(id)}`;
    return this.#send({ method: 'PUT', path, body: JSON.stringify(doc) }, ignoreBody);
  }

  deleteDoc(doctype: string, { _id, _rev }: Doc): Promise<void> {
    const path = `/data/${doctype}/${part(_id)}?${query({ rev: _rev })}`;
    return this.#send({ method: 'DELETE', path }, ignoreBody);
  }

  node(id: string): Promise<FileNode | undefined> {
    return this.#node({ path: `/files/${part(id)}` }).catch(unlessMissing);
  }

  nodeAt(path: string): Promise<FileNode | undefined> {
    return this.#node({ path: `/files/metadata?${query({ Path: path })}` }).catch(unlessMissing);
  }

  /** Those in the trash too. */
  async findFiles(field: string, value: string): Promise<FileNode[]> {
    const search = await this.#search(FILES, field, { $eq: value });
    return (await this.#post('/files/_find', search, z.object({ data: z.array(nodeSchema) }))).data;
  }

  createFolder(parent: string, name: string): Promise<FileNode> {
    const path = `/files/${part(parent)}?${query({ Type: 'directory', Name: name })}`;
    return this.#node({ method: 'POST', path });
  }

  upload(folder: string, name: string, content: FileContent): Promise<FileNode> {
    return this.#sendBytes('POST', folder, { Type: 'file', Name: name }, content);
  }

  /** The Cozy keeps none of the file's metadata, tags and mode unless they are sent again. */
  overwrite({ id, rev, executable }: FileNode, content: FileContent): Promise<FileNode> {
    return this.#sendBytes('PUT', id, { Executable: executable ? 'true' : undefined }, content, {
      'if-match': rev,
    });
  }

  patch({ id, rev }: FileNode, attributes: JsonObject): Promise<FileNode> {
    return this.#node({
      method: 'PATCH',
      path: `/files/${part(id)}`,
      headers: { ...JSON_API, 'if-match': rev },
      body: JSON.stringify({ data: { type: FILES, id, attributes } }),
    });
  }

  async trash({ id, rev }: FileNode): Promise<void> {
    await this.#node({
      method: 'DELETE',
      path: `/files/${part(id)}`,
      headers: { 'if-match': rev },
    });
  }

  async #sendBytes(
    method: 'POST' | 'PUT',
    id: string,
    parameters: Record<string, string | undefined>,
    { bytes, mime, md5, metadata, tags, identifier }: FileContent,
    headers: Record<string, string> = {},
  ): Promise<FileNode> {
    const { data } = await this.#post(
      '/files/upload/metadata',
      { data: { type: 'io.cozy.files.metadata', attributes: metadata } },
      z.object({ data: z.object({ id: z.string() }) }),
      JSON_API,
    );
    const described = {
      MetadataID: data.id,
      Tags: tags.join(','),
      SourceAccountIdentifier: identifier,
    };
    return this.#node({
      method,
      path: `/files/${part(id)}?${query({ ...parameters, ...described })}`,
      headers: { ...headers, 'content-type': mime, 'content-md5': md5 },
      body: bytes,
      size: bytes.size,
    });
  }

  /** A Cozy refuses a search that no index serves. */
  async #search(doctype: string, field: string, condition: JsonObject): Promise<JsonObject> {
    const key = `${doctype} ${field}`;
    const definition = {
      index: { fields: [field] },
      ddoc: `garner_by_${field.replaceAll('.', '_')}`,
    };
    const index =
      this.#indexes.get(key) ??
      (await this.#post(`/data/${doctype}/_index`, definition, z.object({ id: z.string() }))).id;
    this.#indexes.set(key, index);
    return { selector: { [field]: condition }, use_index: index, limit: PAGE };
  }

  #post<Value>(
    path: string,
    body: JsonObject,
    schema: z.ZodType<Value>,
    headers?: Record<string, string>,
  ): Promise<Value> {
    return this.#send(
      { method: 'POST', path, headers, body: JSON.stringify(body) },
      asJson(schema),
    );
  }

  async #node(request: HttpRequest): Promise<FileNode> {
    return (await this.#send(request, asJson(z.object({ data: nodeSchema })))).data;
  }
}
