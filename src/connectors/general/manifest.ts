import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'general',
  name: 'Any billing page',
  version: 2,
  hosts: [DETECTED_SITE],
  serviceTypes: [
    'bill/general',
    'paper/general',
    'file/general',
    'transaction/general',
    'contact/general',
  ],
  checkedOn: 'pages',
  hearsTraffic: true,
};
