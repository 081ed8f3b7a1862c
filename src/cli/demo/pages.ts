import { type Customer, type Invoice, totalCents } from './customers.ts';
import { formatDay, formatMoney } from './format.ts';

export const PAGE_SIZE = 5;

export const STYLESHEET = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { max-width: 44rem; margin: auto; padding: 1rem; }
header { display: flex; flex-wrap: wrap; gap: 1rem; align-items: center; padding: 1rem 0; }
header strong { margin-right: auto; font-size: 1.3rem; }
a { color: light-dark(#3b3f9e, #aab0ff); }
table { width: 100%; border-collapse: collapse; margin-bottom: 1rem; }
th, td { padding: .6rem .3rem; border-bottom: 1px solid #8884; text-align: left; }
input, button { font: inherit; padding: .4rem .8rem; }
label { display: grid; max-width: 20rem; margin-bottom: 1rem; }
.hint { padding: .8rem 1rem; border-radius: .5rem; background: light-dark(#ececff, #26284a); }
`;

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function layout(title: string, signedIn: boolean, content: string): string {
  const menu = `<a href="/invoices">Invoices</a> <a href="/profile">Profile</a>
    <form method="post" action="/sign-out"><button>Sign out</button></form>`;
  return `<!doctype html>
<html lang="en-GB">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="application-name" content="Garner demo shop">
<title>${escapeHtml(title)} – Demo shop</title>
<link rel="stylesheet" href="/style.css">
<header><strong>Demo shop</strong>${signedIn ? menu : ''}</header>
<main><h1>${escapeHtml(title)}</h1>${content}</main>
</html>`;
}

export function signInPage({ email, password }: Customer, failed: boolean): string {
  const hint = failed
    ? 'Wrong email address or password.'
    : `Sign in as ${escapeHtml(email)}, with the password “${escapeHtml(password)}”.`;
  return layout(
    'Sign in',
    false,
    `<p class="hint">${hint}</p>
    <form method="post" action="/sign-in">
      <label>Email address <input id="email" name="email" type="email" value="${escapeHtml(email)}"></label>
      <label>Password <input id="password" name="password" type="password"></label>
      <button>Sign in</button>
    </form>`,
  );
}

export function invoicesPage({ invoices }: Customer, page: number): string {
  const rows = invoices.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE).map((invoice) => {
    const number = escapeHtml(invoice.number);
    return `<tr>
      <td class="number"><a href="/invoices/${number}">${number}</a></td>
      <td class="date">${formatDay(invoice.date)}</td>
      <td class="total">${formatMoney(totalCents(invoice))}</td>
      <td><a class="pdf" href="/invoices/${number}.pdf">PDF</a></td>
    </tr>`;
  });
  return layout(
    'Invoices',
    true,
    `
    <p class="hint">Click the Garner icon in the toolbar to save these.</p>
    <p id="invoice-count">${invoices.length} invoices</p>
    <table id="invoices">
      <thead><tr><th>Number</th><th>Date</th><th>Total</th><th>Document</th></tr></thead>
      <tbody>${rows.join('')}</tbody>
    </table>
    ${page > 1 ? `<a rel="prev" href="?page=${page - 1}">Newer</a>` : ''}
    ${page * PAGE_SIZE < invoices.length ? `<a rel="next" href="?page=${page + 1}">Older</a>` : ''}`,
  );
}

export function invoicePage(invoice: Invoice): string {
  const rows = invoice.items.map(
    ({ name, quantity, cents }) => `<tr>
      <td class="name">${escapeHtml(name)}</td>
      <td class="quantity">${quantity}</td>
      <td class="amount">${formatMoney(cents)}</td>
    </tr>`,
  );
  return layout(
    `Invoice ${invoice.number}`,
    true,
    `<p>${formatDay(invoice.date)}</p>
    <table id="items">
      <thead><tr><th>Item</th><th>Quantity</th><th>Amount</th></tr></thead>
      <tbody>${rows.join('')}</tbody>
    </table>`,
  );
}

export function profilePage({ name, email, address }: Customer): string {
  return layout(
    'Profile',
    true,
    `<dl id="profile">
    <dt>Name</dt><dd class="name">${escapeHtml(name)}</dd>
    <dt>Email address</dt><dd class="email">${escapeHtml(email)}</dd>
    <dt>Address</dt><dd class="address">${escapeHtml(address)}</dd>
  </dl>`,
  );
}

export function notFoundPage(): string {
  return layout('No such page', true, '');
}
