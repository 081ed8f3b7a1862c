// What the `garner` command drives: the interface that the popup uses, and no more.

import browser from 'webextension-polyfill';
import { noticeOf } from '../src/core/model/notices.ts';
import type { CommandLinePage } from '../src/extension/api/command-line-page.ts';
import { background } from './shared/background.ts';

const page: CommandLinePage = {
  async call(name, args) {
    try {
      return { value: await Reflect.apply(background[name], undefined, args) };
    } catch (error) {
      return { failure: noticeOf(error) };
    }
  },
  openTab: async (url) => (await browser.tabs.create({ url })).id ?? -1,
  request: (access) => browser.permissions.request(access),
  hasAccess: (access) => browser.permissions.contains(access),
  removeAccess: (origins) => browser.permissions.remove({ origins }),
};

Reflect.set(globalThis, 'garner', page);
