import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'mastodon',
  name: 'Mastodon',
  version: 1,
  hosts: [DETECTED_SITE],
  serviceTypes: [
    'message/mastodon',
    'photo/mastodon',
    'file/mastodon',
    'link/mastodon',
    'contact/mastodon',
    'identity/mastodon',
  ],
  checkedOn: 'pages',
  timeLimitMinutes: 240,
};
