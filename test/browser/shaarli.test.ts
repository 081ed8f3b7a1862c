import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { whyNoShaarli } from '../support/requirements.js';
import { LOGIN, PASSWORD, startShaarli } from '../support/shaarli-server.ts';
import { describeNeeding } from '../support/skipping.ts';
import { startWeb } from '../support/web.ts';

const IMPORTED = 60;
const AWKWARD = {
  url: 'https://awkward.example/?a=1&copy=2&b="3"#é',
  title: 'List<String> & </A> "quotes"',
  note: 'One <a href="https://x.example/">link</a>\n\n<DT><hr> <!-- &copyright; ]]> <entry>\u0008\n</DL><p>\nend',
};

// The tests follow one person through time, so each builds on the one before.
describeNeeding(whyNoShaarli(), 'real Shaarli', () => {
  let web, server, garner, tab, held;

  /** Sends one of Shaarli's own forms, as its owner. */
  const submit = (path, fields, file) =>
    tab.page.evaluate(
      async ([path, fields, file]) => {
        const form = await (await fetch('/admin/export')).text();
        const body = new FormData();
        body.set('token', /name="token" value="(\w+)"/.exec(form)[1]);
        for (const [name, value] of Object.entries(fields)) body.set(name, value);
        if (file) body.set('filetoupload', new Blob([file]), 'links.html');
        const { ok } = await fetch(path, { method: 'POST', body });
        if (!ok) throw new Error(`${path} was refused`);
      },
      [path, fields, file],
    );
  const saveLink = ({ id, url = '', title, note = '', tags = '', isPrivate = false }) =>
    submit('/admin/shaare', {
      ...(id && { lf_id: id }),
      lf_url: url,
      lf_title: title,
      lf_description: note,
      lf_tags: tags,
      lf_private: isPrivate,
      source: 'batch',
    });
  const titled = ({ records }, title) => records.find(({ body }) => body.title === title);
  const shown = async (query = '') => {
    await tab.page.goto(`https://links.test/${query}`);
    const ids = (items) => items.map((item) => item.dataset.id);
    return tab.page.locator('.linklist-item').evaluateAll(ids);
  };

  beforeAll(async () => {
    [web, server] = await Promise.all([startWeb(), startShaarli()]);
    garner = await launch(web);
    tab = await garner.open(`${web.serve('links.test', server.handle)}login`);
    await tab.page.fill('#login-form [name="login"]', LOGIN);
    await tab.page.fill('#login-form [name="password"]', PASSWORD);
    await tab.page.press('#login-form [name="password"]', 'Enter');
    await tab.page.waitForSelector('#shaarli-menu-desktop-logout', { state: 'attached' });

    // Links come in pairs that share their second, as they do after most imports.
    const lines = Array.from(
      { length: IMPORTED },
      (_, n) =>
        `<DT><A HREF="https://site.example/?n=${n}&amp;a" ADD_DATE="${1_700_000_000 + (n >> 1)}" PRIVATE="${n % 2}" TAGS="all,t${n}">Page ${n}</A>\n<DD>Note &lt;${n}&gt;`,
    );
    const file = `<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>\n${lines.join('\n')}\n</DL><p>\n`;
    await submit('/admin/import', { privacy: 'default' }, file);
    await saveLink({ ...AWKWARD, tags: 'été .hidden' });
    await saveLink({ title: 'Shopping', note: 'Tea\nBread', isPrivate: true });
  });

  afterAll(async () => {
    await garner?.close();
    await server?.stop();
    web?.close();
  });

  test('every link and note is saved as shown, whatever the session’s filters, which stay', async () => {
    await tab.page.goto('https://links.test/admin/visibility/private');
    await tab.page.goto('https://links.test/links-per-page?nb=7');
    const [list, data] = [await shown(), server.data()];
    expect(list).toHaveLength(7);

    held = await garner.sync(tab);
    // Shaarli starts with three entries of its own.
    expect(held.run).toMatchObject({ status: 'ok', account: 'links.test', created: IMPORTED + 5 });
    for (let n = 0; n < IMPORTED; n++) {
      expect(titled(held, `Page ${n}`).body).toEqual({
        url: `https://site.example/?n=${n}&a`,
        title: `Page ${n}`,
        tag: ['all', `t${n}`],
        note: `Note <${n}>`,
        date: new Date((1_700_000_000 + (n >> 1)) * 1000).toISOString(),
        private: n % 2 === 1,
      });
    }
    expect(titled(held, AWKWARD.title).body).toMatchObject({ ...AWKWARD, tag: ['été', '.hidden'] });
    expect(titled(held, 'Shopping').body).toMatchObject({
      url: expect.stringMatching(/^https:\/\/links\.test\/shaare\/[\w-]{6}$/),
      note: 'Tea\nBread',
      private: true,
      isNote: true,
    });
    expect([await shown(), server.data()]).toEqual([list, data]);
  });

  test('a second sync adds no entry, also where the feed is set to give permalinks', async () => {
    const entries = await garner.entries();
    server.configure({ feed: { rss_permalinks: false } });
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'ok', created: 0, updated: 0 });
    expect(await garner.entries()).toBe(entries);
  });

  test('an edit, even of the address, updates the same record', async () => {
    const [id] = await shown('?searchtags=t7');
    const edit = { url: 'https://moved.example/', title: 'Moved' };
    await saveLink({ id, ...edit, tags: 'new' });
    const later = await garner.sync(tab);
    expect(later.run).toMatchObject({ status: 'ok', created: 0, updated: 1 });
    const before = titled(held, 'Page 7');
    expect(titled(later, 'Moved')).toEqual({
      ...before,
      body: { ...edit, tag: ['new'], date: before.body.date, private: false },
    });
  });

  test('a feed that fails doubles no link, and a Shaarli without one is still read', async () => {
    const withFeed = (answer) => (request, response) =>
      request.url.startsWith('/feed/') ? answer(response) : server.handle(request, response);
    web.serve(
      'links.test',
      withFeed((response) => response.end('<feed><entry>')),
    );
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'failed', created: 0 });

    const url = web.serve(
      'www.mirror.test',
      withFeed((response) => response.writeHead(404).end()),
    );
    const cookies = await garner.context.cookies('https://links.test/');
    await garner.context.addCookies(cookies.map(({ name, value }) => ({ name, value, url })));
    const { run } = await garner.sync(await garner.open(url));
    expect(run).toMatchObject({ status: 'ok', account: 'mirror.test', created: IMPORTED + 5 });
  });

  test('signed out, the public links are not passed off as all of them', async () => {
    web.serve('links.test', server.handle);
    await garner.context.clearCookies();
    expect(await shown()).not.toEqual([]);
    const { run } = await garner.sync(tab, { signInTimeout: 0 });
    expect(run).toMatchObject({ status: 'signed-out', created: 0 });
  });
});
