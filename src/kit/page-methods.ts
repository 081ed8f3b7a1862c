import type { Page } from './page.ts';

/** The half of a connector that runs in the site's pages: its `page.ts` exports these. */
export interface PageModule {
  /** The address at which a sync should start, if this page is the connector's. Only reads. */
  detect?(page: Page): string | undefined;
  /**
   * After `detect`: false, or a throw, where the page should show something that the connector
   * reads, and does not. The general connector is then offered in its place.
   */
  recognises?(page: Page): boolean;
  checkAuthenticated(page: Page): boolean | Promise<boolean>;
  /** Other hosts on which this page says that the site keeps its files. The person is asked. */
  fileHosts?(page: Page): string[];
  /** A bot check that shows no password, code or captcha field, and so would go unnoticed. */
  isChallenge?(page: Page): boolean;
  /** Runs in each new document of the run's tab. */
  onWorkerReady?(page: Page): void | Promise<void>;
  /** Lets the kit save and refill a password, for a person who has opted in. */
  signInForm?: { login: string; password: string };
}

/** The methods of `Page` that a pilot can call by name on any connector. */
const BUILT_IN_METHODS = [
  'checkAuthenticated',
  'checkForElement',
  'click',
  'downloadFileInWorker',
  'fillText',
  'waitForAuthenticated',
  'waitForDomReady',
  'waitForElementNoReload',
  'waitForNotAuthenticated',
] as const;

type OwnMethods<Module> = {
  [Name in keyof Module as Module[Name] extends (page: Page, ...args: never[]) => unknown
    ? Name
    : never]: Module[Name] extends (page: Page, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never;
};

type Methods<Module> = OwnMethods<Module> &
  Omit<Pick<Page, (typeof BUILT_IN_METHODS)[number]>, keyof Module>;

export type MethodName<Module> = keyof Methods<Module> & string;

export type MethodArgs<Module, Name extends MethodName<Module>> = Methods<Module>[Name] extends (
  ...args: infer Args
) => unknown
  ? Args
  : never;

export type MethodResult<Module, Name extends MethodName<Module>> = Methods<Module>[Name] extends (
  ...args: never[]
) => infer Result
  ? Awaited<Result>
  : never;

/** Calls a page method by name. A connector's own method wins over a built-in one. */
export function callPageMethod(
  module: PageModule,
  page: Page,
  name: string,
  args: unknown[],
): unknown {
  const own: unknown = Object.hasOwn(module, name) && Reflect.get(module, name);
  if (typeof own === 'function') return own(page, ...args);
  const builtIn = BUILT_IN_METHODS.find((method) => method === name);
  if (!builtIn) throw new Error(`The page has no method "${name}"`);
  return Reflect.apply(page[builtIn], page, args);
}
