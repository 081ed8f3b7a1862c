// Short ways through the locker's Cozy routes, for a client of `locker.ts`.

import { expect } from 'vitest';

export const ROOT = 'io.cozy.files.root-dir';

async function made(reply) {
  const { status, text, body } = await reply;
  expect(status, text).toBeLessThan(300);
  return {
    id: body.data.id ?? body.data._id,
    rev: body.rev ?? body.data.meta.rev,
    ...body.data.attributes,
  };
}

export function create(client, doctype, fields) {
  return made(client.post(`/data/${doctype}/`, fields));
}

export function folder(client, name, parent = ROOT, base = '/files') {
  return made(client.post(`${base}/${parent}?Type=directory&Name=${encodeURIComponent(name)}`));
}

export function upload(client, name, content = name, parent = ROOT, base = '/files') {
  const path = `${base}/${parent}?Type=file&Name=${encodeURIComponent(name)}`;
  return made(client.post(path, Buffer.from(content)));
}

export const attributes = (given) => ({ data: { attributes: given } });

export function filesRule(id, verbs = ['GET']) {
  return { files: { type: 'io.cozy.files', verbs, values: [id] } };
}

export async function linkTo(client, permissions, more = {}, query = '') {
  const link = await made(
    client.post(`/permissions?codes=code${query}`, attributes({ permissions, ...more })),
  );
  return { ...link, code: link.shortcodes.code };
}

/** A drive of `owner`, which each member has joined. A member is a person, or `[person, 'read-only']`. */
export async function driveOf(owner, root, members = []) {
  const data = members.map((member) => {
    const [person, isReadOnly] = [member].flat();
    return { instance: person.origin, read_only: Boolean(isReadOnly) };
  });
  const { id } = await made(
    owner.post('/sharings/drives', {
      data: { attributes: { folder_id: root }, relationships: { recipients: { data } } },
    }),
  );
  for (const member of members) await made([member].flat()[0].post(`/sharings/${id}/answer`));
  return { id, base: `/sharings/drives/${id}` };
}

export async function namesIn(client, id, base = '/files') {
  return (await client.read(`${base}/${id}`)).included.map(({ attributes }) => attributes.name);
}
