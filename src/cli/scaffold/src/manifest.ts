import { DETECTED_SITE, type Manifest } from 'garner/kit';

export const manifest: Manifest = {
  slug: 'my-site',
  name: 'my-site',
  version: 1,
  hosts: [DETECTED_SITE],
  serviceTypes: ['bill/my-site', 'file/my-site'],
  checkedOn: 'mock',
};
