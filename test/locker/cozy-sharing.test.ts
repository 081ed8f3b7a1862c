import { expect, test } from 'vitest';
import { revokeClient } from '../../src/locker/store/clients.ts';
import { findToken } from '../../src/locker/store/tokens.ts';
import {
  attributes,
  create,
  driveOf,
  filesRule,
  folder,
  linkTo,
  namesIn,
  ROOT,
  upload,
} from '../support/cozy.ts';
import { withEachLocker } from '../support/locker.ts';
import { ownerOf } from '../support/owner.ts';
import { signedInOwner } from '../support/settings.ts';

const statusOf = async (reply) => (await reply).status;
const recipients = (name, data) => ({ data: { relationships: { [name]: { data } } } });

withEachLocker((locker) => {
  test('a link has a password and an expiry, and ends when it or its maker is revoked', async () => {
    const person = await locker.person();
    const { id } = await upload(person, 'a.txt');
    const link = await linkTo(person, filesRule(id), { password: 'open sesame' }, '&ttl=1D');
    expect(link).toMatchObject({
      type: 'share',
      password: true,
      url: `${person.origin}/public?sharecode=${link.code}`,
    });
    expect(Date.parse(link.expires_at) - Date.now()).toBeCloseTo(86_400_000, -5);
    const visitor = person.as(link.codes.code);
    const read = async (cookie = '') => {
      const { status, body, text } = await visitor.get(`/files/download/${id}`, { cookie });
      return status === 200 ? text : body.error;
    };
    const give = (password, perm_id = link.id) =>
      person.as().post('/auth/share-by-link/password', new URLSearchParams({ perm_id, password }));
    const change = (given) => person.call('PATCH', `/permissions/${link.id}`, attributes(given));

    expect([
      await read(),
      await statusOf(give('guess')),
      await statusOf(give('open sesame', 'other')),
    ]).toEqual(['Invalid JWT token', 403, 404]);
    const cookie = (await give('open sesame')).headers.get('set-cookie').split(';')[0];
    expect(await read(cookie)).toBe('a.txt');
    await change({ password: 'another' });
    expect(await read(cookie)).toBe('Invalid JWT token');
    await change({ password: '', expires_at: '2020-01-01T00:00:00Z' });
    expect([await read(), await statusOf(change({ expires_at: 'soon' }))]).toEqual([
      'Expired token',
      422,
    ]);
    await change({ expires_at: '' });
    expect(await read()).toBe('a.txt');
    await change({ codes: { other: 'chosen' } });
    expect([await read(), await statusOf(person.as('chosen').get('/permissions/self'))]).toEqual([
      'Invalid JWT token',
      401,
    ]);

    const app = await person.app('io.cozy.files');
    const { code } = await linkTo(app, filesRule(id));
    await revokeClient(
      await person.tenant(),
      (await findToken(await person.tenant(), 'access', app.token)).client,
    );
    expect(await statusOf(person.as(code).get('/permissions/self'))).toBe(401);
  });

  test('guesses at a password and at a tiny code are limited', async () => {
    const person = await locker.person();
    const rule = filesRule((await upload(person, 'a.txt')).id);
    const { id } = await linkTo(person, rule, { password: 'open sesame' });
    const guesses = Array.from({ length: 11 }, () =>
      statusOf(
        person
          .as()
          .post(
            '/auth/share-by-link/password',
            new URLSearchParams({ perm_id: id, password: 'x' }),
          ),
      ),
    );
    expect((await Promise.all(guesses)).sort().slice(-2)).toEqual([403, 429]);

    expect(
      await statusOf(
        person.post('/permissions?tiny=true&ttl=1D', attributes({ permissions: rule })),
      ),
    ).toBe(400);
    const tiny = await linkTo(person, rule, {}, '&tiny=true&ttl=30m');
    expect([tiny.code, await statusOf(person.as(tiny.code).get('/permissions/self'))]).toEqual([
      expect.stringMatching(/^\d{6}$/),
      200,
    ]);
    expect(
      await statusOf(
        person.call('PATCH', `/permissions/${tiny.id}`, attributes({ expires_at: '' })),
      ),
    ).toBe(400);
    const wrong = person.as(tiny.code === '000000' ? '000001' : '000000');
    for (let guess = 0; guess < 15; guess++) await wrong.get('/permissions/self');
    expect(await statusOf(wrong.get('/permissions/self'))).toBe(429);
  });

  test('a link gives no more than its maker has, and nor does the list of links', async () => {
    const person = await locker.person();
    const [mine, other] = [await folder(person, 'Mine'), await upload(person, 'other')];
    const inner = await upload(person, 'inner', 'x', mine.id);
    const app = await person.app(`io.cozy.files:GET:${mine.id}`);
    const tries = [
      filesRule(inner.id),
      filesRule(other.id),
      filesRule(inner.id, ['GET', 'PUT']),
      { all: { type: 'io.cozy.files', verbs: ['GET'] } },
      { tagged: { type: 'io.cozy.files', verbs: ['GET'], values: [mine.id], selector: 'tags' } },
    ].map((permissions) => statusOf(app.post('/permissions', attributes({ permissions }))));
    expect(await Promise.all(tries)).toEqual([200, 403, 403, 403, 403]);

    const writable = await linkTo(person, filesRule(other.id, ['ALL']));
    const reader = await person.app('io.cozy.files:GET');
    const { data } = await reader.read('/permissions/doctype/io.cozy.files/shared-by-link');
    expect(data.map(({ attributes }) => 'codes' in attributes)).toEqual([true, false]);
    expect([
      await statusOf(reader.get(`/permissions/${writable.id}`)),
      await statusOf(app.call('DELETE', `/permissions/${writable.id}`)),
    ]).toEqual([403, 403]);
  });

  test('the public page shows a folder, and nothing above it or in the trash', async () => {
    const person = await locker.person();
    const year = await folder(person, '<b>2026', (await folder(person, 'Private')).id);
    const [file, binned] = [
      await upload(person, 'a.txt', 'the bill', year.id),
      await upload(person, 'binned', 'x', year.id),
    ];
    await person.call('DELETE', `/files/${binned.id}`);
    const link = await linkTo(person, filesRule(year.id), { password: 'open sesame' });
    const visitor = ownerOf(person);
    const asking = await visitor.visit(link.url);
    expect([asking.status, asking.html.includes('2026<')]).toEqual([401, false]);
    const page = await (await asking.submit({ password: 'guess' })).submit({
      password: 'open sesame',
    });
    expect([
      page.document.querySelector('h1').textContent,
      /Private|binned/.test(page.html),
    ]).toEqual(['<b>2026', false]);
    expect(
      (await visitor.visit(page.document.querySelector('.rows .button').getAttribute('href'))).html,
    ).toBe('the bill');
    for (const id of [ROOT, binned.id])
      expect(await statusOf(visitor.visit(`${link.url}&id=${id}&get=download`))).toBe(403);
    const cookie = [...visitor.cookies].map((pair) => pair.join('=')).join('; ');
    expect(
      (await person.as(link.code).get(`/files/${file.id}`, { cookie })).body.data.attributes.path,
    ).toBe('/<b>2026/a.txt');
    await person.call('DELETE', `/permissions/${link.id}`);
    expect((await visitor.visit(link.url)).text).toContain('has been withdrawn');
  });

  test('a drive is made by either route, from one root that no other drive touches', async () => {
    const owner = await locker.person();
    const outer = await folder(owner, 'Outer');
    const [shared, binned, file] = [
      await folder(owner, 'Shared', outer.id),
      await folder(owner, 'Binned'),
      await upload(owner, 'a.txt'),
    ];
    await owner.call('DELETE', `/files/${binned.id}`);
    const inner = await folder(owner, 'Inner', shared.id);
    const rule = (id) => ({ drive: true, rules: [{ doctype: 'io.cozy.files', values: [id] }] });
    for (const [route, given, status] of [
      ['', rule(shared.id), 201],
      ['', { ...rule(file.id), drive: false }, 400],
      ['drives', { name: 'Team' }, 201],
      ['drives', { name: 'Team' }, 409],
      ['drives', { name: 'Both', folder_id: inner.id }, 400],
      ['drives', {}, 400],
      ...[shared, inner, outer].map(({ id }) => ['drives', { folder_id: id }, 409]),
      ['drives', { folder_id: ROOT }, 400],
      ['drives', { folder_id: binned.id }, 400],
      ['drives', { folder_id: 'absent' }, 404],
      ['drives', { file_id: file.id }, 201],
    ])
      expect(
        await statusOf(owner.post(`/sharings/${route}`, attributes(given))),
        JSON.stringify(given),
      ).toBe(status);
    const { data } = await owner.read('/sharings/drives');
    expect(
      data.map(({ attributes }) => `${attributes.description} ${attributes.drive_root_type}`),
    ).toEqual(['Shared directory', 'Team directory', 'a.txt file']);
    expect(await namesIn(owner, 'io.cozy.files.shared-drives-dir')).toEqual(['Team']);
    expect(
      await statusOf(owner.post(`/sharings/drives/${data[2].id}/?Type=directory&Name=x`)),
    ).toBe(422);
  });

  test('an invitation goes by mail, and is accepted once, on the invited person’s own instance', async () => {
    const [owner, bob, eve] = [await locker.person(), await locker.person(), await locker.person()];
    const root = await folder(owner, 'Taxes');
    await upload(owner, 'a.txt', 'the bill', root.id);
    const [address, bounced] = [`bob@${bob.host}`, `nobody@${bob.host}`];
    locker.smtp.refused.add(bounced);
    const group = await create(owner, 'io.cozy.contacts.groups', {});
    for (const to of [address, bounced])
      await create(owner, 'io.cozy.contacts', {
        email: [{ address: to }],
        relationships: { groups: { data: [{ _id: group.id }] } },
      });
    const { id, base } = await driveOf(owner, root.id);
    const invited = await owner.post(
      `/sharings/${id}/recipients`,
      recipients('read_only_recipients', [{ type: 'io.cozy.contacts.groups', id: group.id }]),
    );
    expect(invited.body.data.attributes.members.map(({ status }) => status).sort()).toEqual([
      'mail-not-sent',
      'owner',
      'pending',
    ]);

    const [mailed] = /https:\S+/.exec(locker.smtp.to(address)[0].text);
    const form = await ownerOf(owner).visit(mailed);
    expect((await form.submit({ url: 'elsewhere.test' })).text).toContain(
      'no locker at that address',
    );
    const { location } = await form.submit({ url: bob.host });
    expect(await statusOf(bob.get(`${base}/${root.id}`))).toBe(403);
    const browser = await signedInOwner(bob);
    const listing = await (await browser.visit(location.href)).submit();
    expect(
      (await browser.visit(listing.document.querySelector('.rows .button').getAttribute('href')))
        .html,
    ).toBe('the bill');
    expect((await browser.visit('/')).text).toContain('Taxes');
    for (const state of [location.searchParams.get('state'), ''])
      expect(await statusOf(eve.post(`/sharings/${id}/answer`, { state }))).toBe(403);
  });

  test('the rules of a drive: role × action × status', async () => {
    const [owner, writer, reader, stranger, invited, removed] = await Promise.all(
      Array.from({ length: 6 }, () => locker.person()),
    );
    const [root, outside] = [await folder(owner, 'Team'), await upload(owner, 'outside')];
    const { id, base } = await driveOf(owner, root.id, [writer, [reader, 'read-only'], removed]);
    await owner.post(
      `/sharings/${id}/recipients`,
      recipients('recipients', [{ instance: invited.origin }]),
    );
    await owner.call('DELETE', `/sharings/${id}/recipients/3`);
    const visitor = owner.as((await linkTo(owner, { all: { type: 'io.cozy.files' } })).code);
    const roles = { owner, writer, reader, stranger, invited, removed, visitor };

    let count = 0;
    const file = async () => (await upload(owner, `file ${count++}`, 'x', root.id)).id;
    const links = `${base}/permissions`;
    const share = (who, permissions) =>
      who.post(`${links}?codes=code`, attributes({ permissions }));
    const linkBy = async (maker) => {
      const target = await file();
      return { target, path: `${links}/${(await share(maker, filesRule(target))).body.data.id}` };
    };
    const patchLink = (maker, change) => async (who) => {
      const { path, target } = await linkBy(maker);
      return who.call('PATCH', path, attributes(await change(target)));
    };
    const invite =
      (name, more, route = '') =>
      (who) =>
        who.post(
          `/sharings/${id}/recipients${route}`,
          recipients(name, [{ email: `guest${count++}@mail.test`, ...more }]),
        );
    const ownersOwn = await linkTo(owner, filesRule(root.id));
    const binned = async () => (await owner.call('DELETE', `/files/${await file()}`)).body.data.id;

    // biome-ignore format: a table. Everyone who is not in the drive, and a share code, gets 403.
    const table = [
      // Statuses for the owner, a member who writes, and one who only reads.
      ['read the drive', (who) => who.get(`/sharings/${id}`), 200, 200, 200],
      ['list a folder', (who) => who.get(`${base}/${root.id}`), 200, 200, 200],
      ['read by path', (who) => who.get(`${base}/metadata?Path=/Team`), 200, 200, 200],
      ['download', async (who) => who.get(`${base}/download/${await file()}`), 200, 200, 200],
      ['ask for a ZIP', (who) => who.post(`${base}/archive`, attributes({ ids: [root.id] })), 200, 200, 200],
      ['read outside', (who) => who.get(`${base}/download/${outside.id}`), 403, 403, 403],
      ['upload', (who) => who.post(`${base}/${root.id}?Type=file&Name=${count++}`, Buffer.from('x')), 201, 201, 403],
      ['upload outside', (who) => who.post(`${base}/${ROOT}?Type=directory&Name=x`), 403, 403, 403],
      ['overwrite', async (who) => who.call('PUT', `${base}/${await file()}`, Buffer.from('y')), 200, 200, 403],
      ['rename', async (who) => who.call('PATCH', `${base}/${await file()}`, attributes({ name: `${count++}` })), 200, 200, 403],
      ['move out', async (who) => who.call('PATCH', `${base}/${await file()}`, attributes({ dir_id: ROOT })), 403, 403, 403],
      ['trash', async (who) => who.call('DELETE', `${base}/${await file()}`), 200, 200, 403],
      ['trash the root', (who) => who.call('DELETE', `${base}/${root.id}`), 403, 403, 403],
      ['restore', async (who) => who.post(`${base}/trash/${await binned()}`), 200, 200, 403],
      ['destroy', async (who) => who.call('DELETE', `${base}/trash/${await binned()}`), 204, 204, 403],
      ['list links', (who) => who.get(`${links}?ids=${root.id}`), 200, 200, 200],
      ['list links with no ids', (who) => who.get(links), 422, 422, 422],
      ['list links of an unknown id', (who) => who.get(`${links}?ids=${root.id},absent`), 422, 422, 422],
      ['list links outside', (who) => who.get(`${links}?ids=${outside.id}`), 422, 422, 422],
      ['make a link', async (who) => share(who, filesRule(await file())), 200, 200, 403],
      ['make a writable link', async (who) => share(who, filesRule(await file(), ['ALL'])), 200, 200, 403],
      ['make a second link', async (who) => share(who, filesRule((await linkBy(writer)).target)), 409, 409, 403],
      ['link two files', async (who) => share(who, { a: { type: 'io.cozy.files', values: [await file(), root.id] } }), 400, 400, 403],
      ['link another doctype', (who) => share(who, { a: { type: 'io.cozy.bills', values: [root.id] } }), 400, 400, 403],
      ['link by selector', (who) => share(who, { a: { type: 'io.cozy.files', values: [root.id], selector: 'dir_id' } }), 400, 400, 403],
      ['link what is not there', (who) => share(who, filesRule('absent')), 400, 400, 403],
      ['link outside', (who) => share(who, filesRule(outside.id)), 400, 400, 403],
      ['protect the owner’s link', patchLink(owner, () => ({ expires_at: '2099-01-01T00:00:00Z' })), 200, 403, 403],
      ['protect the writer’s link', patchLink(writer, () => ({ password: 'open sesame' })), 200, 200, 403],
      ['make it writable', patchLink(writer, (target) => ({ permissions: filesRule(target, ['GET', 'PUT']) })), 200, 200, 403],
      ['change its target', patchLink(writer, () => ({ permissions: filesRule(root.id) })), 400, 400, 403],
      ['change its codes', patchLink(writer, () => ({ codes: { a: 'b' } })), 400, 400, 400],
      ['give a password that is no text', patchLink(writer, () => ({ password: 1 })), 400, 400, 400],
      ['give an expiry that is no date', patchLink(writer, () => ({ expires_at: 'soon' })), 400, 400, 400],
      ['change an unknown link', (who) => who.call('PATCH', `${links}/absent`, attributes({})), 404, 404, 404],
      ['revoke the owner’s link', async (who) => who.call('DELETE', (await linkBy(owner)).path), 204, 403, 403],
      ['revoke the writer’s link', async (who) => who.call('DELETE', (await linkBy(writer)).path), 204, 204, 403],
      ['revoke a link from outside the drive', (who) => who.call('DELETE', `${links}/${ownersOwn.id}`), 403, 403, 403],
      ['revoke an unknown link', (who) => who.call('DELETE', `${links}/absent`), 404, 404, 403],
      ['invite a writer', invite('recipients'), 200, 200, 403],
      ['invite a reader', invite('read_only_recipients'), 200, 200, 200],
      ['delegate a writer', invite('recipients', {}, '/delegated'), 200, 200, 403],
      ['delegate a reader', invite('recipients', { read_only: true }, '/delegated'), 200, 200, 200],
      ['make a member read-only', (who) => who.post(`/sharings/${id}/recipients/5/readonly`), 204, 403, 403],
      ['let a member write', (who) => who.call('DELETE', `/sharings/${id}/recipients/5/readonly`), 204, 403, 403],
      ['remove a member', (who) => who.call('DELETE', `/sharings/${id}/recipients/5`), 204, 403, 403],
      ['remove the owner', (who) => who.call('DELETE', `/sharings/${id}/recipients/0`), 422, 403, 403],
    ];
    const seen = [];
    for (const [name, act] of table) {
      const statuses = [];
      for (const who of Object.values(roles)) statuses.push(await statusOf(act(who)));
      seen.push(`${name}: ${statuses}`);
    }
    expect(seen).toEqual(
      table.map(([name, , ...statuses]) => `${name}: ${statuses},403,403,403,403`),
    );
    expect(await owner.faults()).toEqual([]);
  });

  test('a member’s links follow what the member may do, and where the file is', async () => {
    const [owner, member] = [await locker.person(), await locker.person()];
    const root = await folder(owner, 'Team', (await folder(owner, 'Private')).id);
    const { id, base } = await driveOf(owner, root.id, [member]);
    const [a, b, c] = [
      await upload(member, 'a', 'a', root.id, base),
      await upload(owner, 'b', 'b', root.id),
      await upload(owner, 'c', 'c', root.id),
    ];
    const share = async (who, target) =>
      (
        await who.post(
          `${base}/permissions`,
          attributes({ permissions: filesRule(target.id, ['ALL']) }),
        )
      ).body.data;
    const [own, owners, moved] = [
      await share(member, a),
      await share(owner, b),
      await share(member, c),
    ];
    const visiting = (link, method, file) =>
      statusOf(owner.as(link.attributes.codes.code).call(method, `/files/${file.id}`));
    expect(JSON.stringify(await member.read(`${base}/${root.id}`))).not.toContain('Private');

    const { last_seq } = await member.read(`${base}/_changes`);
    await owner.call('PATCH', `/files/${c.id}`, attributes({ dir_id: ROOT, name: 'renamed' }));
    expect(await visiting(moved, 'GET', c)).toBe(403);
    expect(
      (await member.read(`${base}/_changes?since=${last_seq}&include_docs=true`)).results,
    ).toMatchObject([{ id: c.id, deleted: true }]);

    await owner.post(`/sharings/${id}/recipients/1/readonly`);
    expect(
      (await member.read(`${base}/permissions?ids=${a.id},${b.id}`)).data.map((link) => link.id),
    ).toEqual([own.id]);
    const change = (given) =>
      statusOf(member.call('PATCH', `${base}/permissions/${own.id}`, attributes(given)));
    expect([
      await change({ expires_at: '2099-01-01T00:00:00Z' }),
      await change({ permissions: filesRule(a.id, ['PUT']) }),
    ]).toEqual([200, 403]);
    expect([await visiting(own, 'GET', a), await visiting(own, 'DELETE', a)]).toEqual([200, 403]);
    await member.call('DELETE', `/sharings/${id}/recipients/self`);
    expect([await visiting(own, 'GET', a), await visiting(owners, 'GET', b)]).toEqual([401, 200]);
    await owner.call('DELETE', `/sharings/${id}/recipients`);
    expect([await visiting(owners, 'GET', b), await namesIn(owner, root.id)]).toEqual([
      401,
      ['a', 'b'],
    ]);
  });

  test('of many links to one target that are asked for at once, one is made', async () => {
    const [owner, ann, bob] = await Promise.all([1, 2, 3].map(() => locker.person()));
    const root = await folder(owner, 'Team');
    const { base } = await driveOf(owner, root.id, [ann, bob]);
    const asks = [owner, ann, bob].flatMap((who) =>
      [1, 2, 3, 4].map(() =>
        statusOf(who.post(`${base}/permissions`, attributes({ permissions: filesRule(root.id) }))),
      ),
    );
    expect((await Promise.all(asks)).sort()).toEqual([200, ...Array(11).fill(409)]);
    expect((await ann.read(`${base}/permissions?ids=${root.id}`)).data).toHaveLength(1);
  });
});
