import { pbkdf2Sync } from 'node:crypto';
import { expect } from 'vitest';
import { hashPassphrase } from '../../src/locker/access/passphrase.ts';
import { changeInstance } from '../../src/locker/admin/instances.ts';
import { openSession } from '../../src/locker/store/sessions.ts';
import { lockerCommands } from './command.ts';
import { ownerOf, PASSPHRASE } from './owner.ts';

/** The fewest that the locker takes, since the usual number is slow. */
export const ROUNDS = 10_000;
export const CALLBACK = 'https://app.test/back';

/** What a Cozy client sends in place of a passphrase. */
export function derivedKey(passphrase, salt, rounds = ROUNDS) {
  const master = pbkdf2Sync(passphrase, salt, rounds, 32, 'sha256');
  return pbkdf2Sync(master, passphrase, 1, 32, 'sha256').toString('base64');
}

let stored;

/** The change that gives an instance `PASSPHRASE`, hashed once for all. */
export async function withPassphrase() {
  stored ??= hashPassphrase(PASSPHRASE, 'first-name.test', ROUNDS);
  return { passphrase: JSON.stringify(await stored) };
}

export async function givePassphrase(person) {
  await person.set(await withPassphrase());
}

export async function signedIn(person, userAgent) {
  const owner = ownerOf(person);
  const secret = await openSession(await person.tenant(), userAgent);
  owner.cookies.set('cozysessid', secret);
  return Object.assign(owner, { cookie: `cozysessid=${secret}` });
}

/** The owner's browser, signed in to an instance that is given a passphrase. */
export async function signedInOwner(person) {
  await givePassphrase(person);
  return signedIn(person);
}

/** An instance with a passphrase, and an address whose mail is in `mails()`. */
export async function settled(locker) {
  const person = await locker.person();
  const email = `owner@${person.host}`;
  await givePassphrase(person);
  await changeInstance(locker.engine, await person.row(), {}, { email });
  const mails = () => locker.smtp.to(email);
  const lastCode = () => /^\d{6}$/m.exec(mails().at(-1).text)[0];
  return {
    ...person,
    email,
    mails,
    lastCode,
    put: (path, body, headers) => person.call('PUT', path, body, headers),
    settings: async (name) => (await person.read(`/settings/${name}`)).data.attributes,
    /** Gives the page that a new browser ends on. */
    signIn: async (passphrase = PASSPHRASE, browser = ownerOf(person)) =>
      (await browser.visit('/auth/login')).submit({ passphrase }),
    async turnOnTwoFactor() {
      const ask = (more) =>
        person.call('PUT', '/settings/instance/auth_mode', {
          auth_mode: 'two_factor_mail',
          ...more,
        });
      await ask();
      expect((await ask({ two_factor_activation_code: lastCode() })).status).toBe(204);
    },
  };
}

/** Registers an app. `question` is the address of its consent page. */
export async function registerApp(person, metadata, scope = 'io.cozy.bills:GET') {
  const { body } = await person.as().post('/auth/register', {
    redirect_uris: [CALLBACK],
    client_name: 'Budget',
    software_id: 'budget',
    ...metadata,
  });
  const { client_id, client_secret } = body;
  const asked = { client_id, redirect_uri: CALLBACK, state: 's', response_type: 'code', scope };
  const question = `/auth/authorize?${new URLSearchParams(asked)}`;
  const trade = (form) =>
    person
      .as()
      .post('/auth/access_token', new URLSearchParams({ client_id, client_secret, ...form }));
  async function approveBy(owner) {
    const code = new URL(await owner.approve(question)).searchParams.get('code');
    return (await trade({ grant_type: 'authorization_code', code })).body;
  }
  return { client_id, client_secret, question, trade, approveBy };
}

/** Runs `garner …` on a locker, in this process, and gives what it prints. */
export async function garner({ data, database }, ...words) {
  const { code, stdout, stderr } = await lockerCommands(data, database).run(...words);
  if (code !== 0) throw new Error(stderr);
  return stdout.replace(/\n$/, '');
}
