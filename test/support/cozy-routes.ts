// A request for each of the Cozy routes of data, files and sharing, which its owner's token gets through.

import { attributes, create, driveOf, filesRule, folder, linkTo, upload } from './cozy.ts';

const NOTES = 'org.example.notes';

export const IS_COZY = /^\w+ \/(?:data(?:$|\/)|files|permissions|sharings|realtime)/;
/** Whatever their method, these need only leave to read. */
export const READS =
  /^(?:GET|HEAD)|_(?:all_docs|find|index|explain|changes|revs_diff|bulk_get|ensure|local)|_design.*copy|downloads$|archive$/;

/** Makes what a route acts on, and gives `[method, path, body]`. `guest` is another person. */
export async function cozyRequest(route, person, guest) {
  const [method, pattern] = route.split(' ');
  const name = crypto.randomUUID();
  const values = { doctype: NOTES, secret: 'unknown', name: 'a', index: 1 };
  const is = (which) => which.test(route);
  let [query, body] = ['', undefined];

  if (is(/\/data/) && !is(/references/)) {
    const doc = await create(person, NOTES, { text: 'private words' });
    const { rev } = doc;
    values.id = doc.id;
    body = {
      docs: is(/bulk_get/) ? [{ id: doc.id }] : [{ text: 'new' }],
      selector: { text: { $gt: null } },
      index: { fields: ['text'] },
    };
    if (is(/PUT .*:doctype$/)) values.doctype = `org.example.n${name.slice(0, 8)}`;
    if (is(/PUT .*doctype\/:id/)) body = { _id: doc.id, _rev: rev };
    if (is(/DELETE/)) query = `rev=${rev}`;
    if (is(/GET .*_local/)) await person.call('PUT', `/data/${NOTES}/_local/${doc.id}`, {});
    if (is(/(?:GET|DELETE|POST) .*_design\//))
      query = `rev=${(await person.call('PUT', `/data/${NOTES}/_design/${doc.id}`, {})).body.rev}`;
    return finish({ destination: `_design/${name}` });
  }

  const root = await folder(person, name);
  const file = await upload(person, 'private words', 'private words', root.id);
  const [path, link] = [
    `/${name}/${file.name}`,
    attributes({ permissions: filesRule(file.id, ['ALL']) }),
  ];
  Object.assign(values, { id: file.id, version: file.rev });
  if (is(/answer/)) {
    values.drive = (await driveOf(guest, (await folder(guest, name)).id)).id;
    await guest.post(`/sharings/${values.drive}/recipients`, {
      data: { relationships: { recipients: { data: [{ instance: person.origin }] } } },
    });
  } else if (is(/:drive/))
    values.drive = (await driveOf(person, root.id, is(/:index/) ? [guest] : [])).id;
  if (is(/:version/)) await person.call('PUT', `/files/${file.id}`, Buffer.from('newer'));
  if (is(/trash\/:id/)) await person.call('DELETE', `/files/${file.id}`);
  if (is(/contents|size|POST .*(?:files|drive)\/:id$/)) values.id = root.id;
  if (is(/ \/permissions\/:id/))
    values.id = (await linkTo(person, link.data.attributes.permissions)).id;
  if (is(/drive\/permissions\/:id/))
    values.id = (
      await person.post(`/sharings/drives/${values.drive}/permissions`, link)
    ).body.data.id;
  if (is(/shared-by-link/)) values.doctype = 'io.cozy.files';

  [, query, body] = [
    [/POST \/(?:files|sharings\/drives\/:drive)(?:\/:id)?$/, `Type=file&Name=new ${name}`, 'bytes'],
    [/PUT/, '', 'bytes'],
    [/GET .*permissions$/, `ids=${file.id}`],
    [/(?:POST|PATCH) .*permissions/, '', link],
    [
      /POST \/sharings$/,
      '',
      attributes({ drive: true, rules: [{ doctype: 'io.cozy.files', values: [root.id] }] }),
    ],
    [/POST \/sharings\/drives$/, '', attributes({ folder_id: root.id })],
    [
      /POST .*recipients(?:\/delegated)?$/,
      '',
      { data: { relationships: { recipients: { data: [{ instance: guest.origin }] } } } },
    ],
    [/references/, '', { data: [{ type: 'io.cozy.files', id: file.id }] }],
    [/referenced_by/, '', { data: [{ type: NOTES, id: 'album' }] }],
    [/_find|_all_docs/, '', { selector: { name: { $gt: null } }, keys: [file.id], limit: 1 }],
    [/./, `Path=${path}`, attributes({ tags: ['new'], ids: [file.id] })],
  ].find(([which]) => is(which));
  return finish();

  function finish(headers) {
    const filled = pattern.replace(/:(\w+)/g, (_, part) => values[part]);
    return [method, `${filled}?${query}`, /GET|HEAD/.test(method) ? undefined : body, headers];
  }
}
