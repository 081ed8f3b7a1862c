import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readAsRelease } from '../formats/release-replies.ts';
import { RECORDED_SYNC } from '../formats/samples.ts';
import { withEachLocker } from '../support/locker.ts';
import { signedInOwner } from '../support/settings.ts';

/** Values that the locker makes up, and that later requests and replies repeat. */
const ISSUED = /^(?:client_id|client_secret|\w+_token|chain)$/;

/** Puts what this locker has issued in the place of what the recorded one did. */
function substitutions() {
  const issued = new Map();
  return {
    set: (recorded, today) => issued.set(recorded, today),
    apply: (text) => [...issued].reduce((all, pair) => all.replaceAll(...pair), text),
    learn(recorded, today) {
      for (const [name, value] of Object.entries(Object(recorded))) {
        const now = today?.[name];
        if (typeof value === 'object') this.learn(value, now);
        else if (ISSUED.test(name) && now && !issued.has(value)) issued.set(value, now);
      }
    },
  };
}

withEachLocker((locker) => {
  test('the first release’s extension pairs, syncs and shares as it did with its own locker', async () => {
    const { steps, bills } = JSON.parse(gunzipSync(readFileSync(RECORDED_SYNC)));
    const person = await locker.person();
    const owner = await signedInOwner(person);
    const values = substitutions();
    values.set('locker.test', person.host);
    let link;

    async function approve(path, nextRequest) {
      const asked = new URL(values.apply(path), person.origin);
      const answer = new URL(await owner.approve(asked.href));
      expect(answer.origin + answer.pathname).toBe(asked.searchParams.get('redirect_uri'));
      expect(answer.searchParams.get('state')).toBe(asked.searchParams.get('state'));
      values.set(
        new URLSearchParams(nextRequest.body).get('code'),
        answer.searchParams.get('code'),
      );
    }

    async function replay({ request, reply }) {
      const { method, path, headers, body } = JSON.parse(values.apply(JSON.stringify(request)));
      const response = await person.fetch(person.origin + path, {
        method,
        headers,
        body: body ? Buffer.from(body, 'latin1') : undefined,
      });
      const text = Buffer.from(await response.arrayBuffer()).toString('latin1');
      expect(response.status, `${method} ${path}: ${text}`).toBe(reply.status);
      const recorded = readAsRelease(request, reply);
      const today = readAsRelease(request, { status: response.status, body: text });
      if (typeof recorded.read === 'object') values.learn(recorded.read, today.read);
      if (method === 'POST' && path.startsWith('/permissions')) {
        link = today.read.data;
        values.set(recorded.read.data.id, link.id);
        values.set(recorded.read.data.attributes.shortcodes.code, link.attributes.shortcodes.code);
      }
      expect(today, `${method} ${path}`).toEqual(
        JSON.parse(values.apply(JSON.stringify(recorded))),
      );
    }

    for (const [index, step] of steps.entries()) {
      if (step.approve) await approve(step.approve, steps[index + 1].request);
      else if (step.expireTokens) await expireTokens(await person.tenant());
      else await replay(step);
    }

    expect(await person.read('/getBills')).toMatchObject(bills);
    expect(await person.faults()).toEqual([]);
    const shared = await person.as().get(`/public?sharecode=${link.attributes.shortcodes.code}`);
    expect(shared.text.match(/>[^<]*INV-\d+\.pdf</g)).toHaveLength(2);
  });
});

function expireTokens({ db, id }) {
  return db
    .updateTable('tokens')
    .set({ expires_at: 1 })
    .where('instance', '=', id)
    .where('kind', '=', 'access')
    .where('expires_at', 'is not', null)
    .execute();
}
