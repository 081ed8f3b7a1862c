import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { accountCluesOf } from '../../src/connectors/general/page/state/account-clues.ts';
import { readPageText } from '../../src/connectors/general/page/text/page-text.ts';
import { bestAccounts, mergeClues } from '../../src/core/model/account-matching.ts';

describe('the name in a header', () => {
  function cluesIn(header) {
    const { document } = parseHTML(
      `<html><head><title>Payment History | Acme Water</title></head><body>${header}<main><header><p>Open Items</p></header></main></body></html>`,
    );
    Object.defineProperty(document, 'defaultView', { value: null });
    return accountCluesOf(readPageText(document, 'https://water.test/bills'), []);
  }
  const FRAME =
    '<span class="logo">Blue Drop</span><span>Acme Water</span><span>Payment History</span><a href="/help">Help Center</a><a href="/me" class="account">My Account</a>';
  const menu = (label) =>
    `<div><button aria-haspopup="menu">${label}</button><div hidden><a href="/out">Log out</a></div></div>`;

  test.for([
    ['<span>Ann Lee</span>', 'Ann Lee'],
    ['Ann Lee | <a href="/out">Sign out</a>', 'Ann Lee'],
    ['<p><span>Éva</span> <b>van der Berg-Ó</b></p>', 'Éva van der Berg-Ó'],
    ['<img class="avatar" alt="Ann Lee">', 'Ann Lee'],
    ['<img alt="Ann Lee’s avatar">', 'Ann Lee'],
    ['<img class="avatar" alt="Photo de profil de Ann Lee">', 'Ann Lee'],
    ['<button aria-label="Open user menu for Ann Lee"></button>', 'Ann Lee'],
    [`<span>Premium Plan</span>${menu('Ann Lee ▾')}`, 'Ann Lee'],
    [menu('Ann'), 'Ann'],
    ['<a href="/me" class="user-name">ann_lee</a>', 'ann_lee'],
    ['<span class="userName">山田 花子</span>', '山田 花子'],
    ['<span class="avatar">AL</span>', 'AL'],
    ['<img class="avatar" alt="User Avatar"><span>EN</span>', undefined],
    ['', undefined],
  ])('%s names %s', ([html, name]) => {
    expect(cluesIn(`<header>${FRAME}${html}</header>`).name).toBe(name);
  });

  test.for([
    '<header><b>Blue Drop</b><span>Ann Lee</span></header>',
    '<header><a href="/">Home</a><b>Blue Drop</b><span>Ann Lee</span></header><footer>© Blue Drop</footer>',
  ])("the site's own name is passed over in %s", (html) => {
    expect(cluesIn(html).name).toBe('Ann Lee');
  });

  test('an address, a number and a name are all kept', () => {
    const header =
      '<header><span>Ann Lee</span><p>Ann@lee.test</p><p>Customer number: 4471</p></header>';
    expect(cluesIn(header)).toEqual({ name: 'Ann Lee', email: 'ann@lee.test', number: '4471' });
  });
});

describe('which account is signed in', () => {
  const site = 'water.test';
  const bill = (month, amount, reference) => ({ date: `2025-0${month}-15`, amount, reference });
  const ANNS = [bill(2, 40, 'W-2'), bill(1, 41, 'W-1')];
  const BOBS = [bill(4, 70, 'W-9'), bill(3, 71, 'W-8')];
  const FEES = [bill(2, 9), bill(1, 9)];
  const NEXT = [bill(6, 42, 'W-12')];
  const account = (identifier, held = ANNS, clues = undefined) => ({
    account: { site, identifier, clues, lastSuccess: '2025-05-01T00:00:00.000Z' },
    held,
  });
  const ann = { name: 'Ann Lee' };
  const bob = { name: 'Bob Ray' };
  const email = 'ann@lee.test';
  const best = (candidates, clues, bills) =>
    bestAccounts({ clues, bills: bills.map((each) => [each]) }, candidates).map(
      ({ account }) => account.identifier,
    );

  test.for([
    ['a name appears over an account named after the site', account(site), ann, ANNS],
    ['it appears, and the site shows only its latest bill', account(site), ann, NEXT],
    ['it appears over an empty list', account(site), ann, []],
    ['the name goes', account('Ann Lee'), {}, ANNS],
    ['the name gives way to an address', account('Ann Lee'), { email }, ANNS],
    ['the address gives way to a name', account(email), ann, ANNS],
    ['the name is shortened', account('Ann Lee'), { name: 'A. Lee' }, NEXT],
    ['the name becomes initials', account('Ann Lee'), { name: 'AL' }, NEXT],
    ['the name is turned round', account('Ann Lee'), { name: 'LEE Ann' }, BOBS],
    ['the name changes', account('Ann Lee'), { name: 'Ann Ray' }, ANNS],
    ['the address changes', account(email, ANNS, ann), { ...ann, email: 'a@ray.test' }, ANNS],
    [
      'another contract is shown',
      account(email, ANNS, { number: '1' }),
      { email, number: '2' },
      BOBS,
    ],
    ['nobody is ever named', account(site), {}, BOBS],
  ])('it is the same account when %s', ([, candidate, clues, bills]) => {
    expect(best([candidate], clues, bills)).toEqual([candidate.account.identifier]);
  });

  test.for([
    ['another name', account('Ann Lee'), bob, NEXT],
    ['another name and no bills', account('Ann Lee'), bob, []],
    ['another name and the same fees', account('Ann Lee', FEES), bob, FEES],
    ['another name and the same numbers', account('Ann Lee'), bob, [bill(2, 7, 'W-2')]],
    ['the same first name', account('Ann', ANNS, ann), { name: 'Ann Ray' }, NEXT],
    ['the same initials', account('Ann Lee'), { name: 'AL' }, BOBS],
    ['bills that an unnamed account would hold', account(site), bob, BOBS],
    ['another name than an unnamed account has learnt', account(site, ANNS, ann), bob, NEXT],
    ['another address', account(email), { email: 'bob@ray.test' }, ANNS],
    [
      "the vendor's address",
      account('kontakt@water.test', ANNS, ann),
      { ...bob, email: 'kontakt@water.test' },
      BOBS,
    ],
  ])('it is another person with %s', ([, candidate, clues, bills]) => {
    expect(best([candidate], clues, bills)).toEqual([]);
  });

  test('on a page that names nobody, the bills choose between two accounts', () => {
    const both = [account('Ann Lee'), account('Bob Ray', BOBS)];
    expect(best(both, {}, BOBS)).toEqual(['Bob Ray']);
    expect(best(both, {}, NEXT)).toEqual(['Ann Lee', 'Bob Ray']);
  });

  test('an account keeps the fuller form of its name', () => {
    expect(mergeClues(ann, { name: 'Ann', email })).toEqual({ ...ann, email });
    expect(mergeClues({ name: 'Ann' }, ann)).toEqual(ann);
  });
});
