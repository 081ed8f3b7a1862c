import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'woocommerce',
  name: 'WooCommerce',
  version: 2,
  hosts: [DETECTED_SITE],
  serviceTypes: ['bill/woocommerce', 'file/woocommerce', 'identity/woocommerce'],
  checkedOn: 'pages',
  caution: {
    en: 'Some shops number an invoice when it is first downloaded, by you or by Garner.',
    fr: 'Certaines boutiques numérotent une facture à son premier téléchargement, par vous ou par Garner.',
  },
};
