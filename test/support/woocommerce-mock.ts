import { fakePdf, sendHtml } from './web.ts';

export const price = (text) =>
  `<span class="woocommerce-Price-amount amount"><bdi>${text}</bdi></span>`;
const cell = (name, content) =>
  `<td class="woocommerce-orders-table__cell-order-${name}">${content}</td>`;

function layout(section, content) {
  const menu = {
    orders: 'commandes',
    'edit-address': 'adresses',
    'edit-account': 'details',
    'customer-logout': 'sortir',
  };
  const items = Object.entries(menu).map(
    ([name, path]) =>
      `<li class="woocommerce-MyAccount-navigation-link--${name}"><a href="/boutique/mon-compte/${path}/">${path}</a>`,
  );
  return `<!doctype html><html lang="fr-CA"><title>Mon compte | Thés &amp; Cie</title>
    <body class="logged-in woocommerce-account woocommerce-${section}"><ul>${items.join('')}</ul>
    <div class="woocommerce-MyAccount-content">${content}</div>`;
}

/** A small French-Canadian shop in a subfolder, with renamed paths and the older list markup. */
export function mockShop() {
  const shop = {
    orders: [
      {
        number: 'TC-2',
        date: '2025-03-01T23:30:00-05:00',
        status: 'processing',
        total: price('1 204,50&nbsp;$'),
      },
      {
        number: 'TC-1',
        date: '2025-01-09T10:00:00-05:00',
        status: 'completed',
        total: price('18,00&nbsp;$'),
      },
    ],
    detailsFail: false,
    hasOwnTheme: false,
    /** The oldest table, with each invoice's link on its order's page alone. */
    hasOldTable: false,
    billingEmail: 'client@exemple.example',
    handle({ url }, response) {
      if (/generate_wpo_wcpdf|\/pdf\//.test(url)) return response.end(fakePdf(url));
      const [, section, part] = /^\/boutique\/mon-compte\/(\w*)\/?([\w-]*)/.exec(url) ?? [];
      const html = section === undefined ? home : pages[section]?.(part);
      return sendHtml(response, html ?? 'Introuvable', html ? 200 : 404);
    },
  };

  const home = `<!doctype html><body class="home woocommerce-js"><a href="/boutique/?add-to-cart=1">Acheter</a>
    <a href="/boutique/mon-compte/">Mon compte</a>`;
  const row = ({ number, date, status, total }) => `
    <tr class="woocommerce-orders-table__row woocommerce-orders-table__row--status-${status}">
      ${cell('number', `<a href="../voir/${number}/">n°${number}</a>`)}
      ${cell('date', `<time datetime="${date}">un jour</time>`)}
      ${cell('total', `${total} pour 2 articles`)}
      ${cell(
        'actions',
        `<a class="button invoice" href="/boutique/?cancel_order=true">Facture</a>
        <a class="button" href="/boutique/?action=generate_wpo_wcpdf&document_type=invoice&order_ids=${number}">PDF</a>`,
      )}
    </tr>`;
  const day = (date) => date.slice(0, 10);
  const themed = ({
    number,
    date,
    total,
  }) => `<li><b>Commande n° ${number}</b> <span>${day(date)}</span> <span>Total : ${total}</span>
    <a href="/boutique/?action=generate_wpo_wcpdf&document_type=invoice&order_ids=${number}">Facture PDF</a></li>`;
  const oldRow = ({
    number,
    date,
    total,
  }) => `<tr class="order"><td class="order-number"><a href="../voir/${number}/">${number}</a>
    <td class="order-date">${day(date)}<td class="order-total">${total}
    <td><a class="pdf-link" href="/boutique/?cancel_order=true">PDF</a></tr>`;
  const list = () => {
    if (shop.hasOwnTheme) return `<h1>Commandes</h1><ul>${shop.orders.map(themed).join('')}</ul>`;
    if (shop.hasOldTable)
      return `<table class="my_account_orders">${shop.orders.map(oldRow).join('')}</table>`;
    return `<table class="woocommerce-orders-table">${shop.orders.map(row).join('')}</table>`;
  };
  const none =
    '<div class="woocommerce-info">Aucune commande. <a class="woocommerce-Button" href="/boutique/">Voir</a></div>';

  const pages = {
    '': () => layout('dashboard', 'Bonjour'),
    commandes: () => layout('orders', shop.orders.length ? list() : none),
    voir: (number) =>
      shop.detailsFail
        ? layout('view-order', '<div class="woocommerce-error">Commande non valide.</div>')
        : layout(
            'view-order',
            `<mark class="order-number">${number}</mark><table class="order_details">
          <tr class="order_item"><td class="product-name">Thé &lt;vert&gt; <strong class="product-quantity">× <del>3</del> <ins>2</ins></strong>
            <ul class="wc-item-meta"><li>Poids : 100 g</ul></td><td class="product-total">${price('20,00&nbsp;$')}</td></tr>
          <tfoot><tr><th>Remise :</th><td>-${price('2,00&nbsp;$')}</td></tr>
            <tr><th>Moyen de paiement :</th><td>Carte 4242</td></tr>
            <tr><th>Total :</th><td>${price('18,00&nbsp;$')} <small>(dont ${price('2,34&nbsp;$')} de taxes)</small></td></tr></tfoot></table>
          ${shop.hasOldTable ? `<a class="pdf-link" href="/boutique/pdf/${number}">Facture</a>` : ''}`,
          ),
    details: () =>
      layout(
        'edit-account',
        '<input name="account_email" value="Client@Exemple.example"><input name="otp_code">',
      ),
    adresses: (part) =>
      layout(
        'edit-address',
        part
          ? `<input name="billing_first_name" value="Cliente"><input name="billing_address_1" value="2 rue Fictive">
            <input name="billing_city" value="Québec"><input name="billing_email" value="${shop.billingEmail}">`
          : '<div class="woocommerce-Address"><a class="edit" href="facturation/">Modifier</a></div>',
      ),
  };
  return shop;
}
