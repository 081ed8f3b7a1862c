import type { Page } from '../src/kit/page.ts';
import type { PageModule } from '../src/kit/page-methods.ts';

type SignInForm = NonNullable<PageModule['signInForm']>;

/** Reports what the person submits in the connector's sign-in form, and in no other. */
export function watchSignInForm(
  form: SignInForm,
  report: (login: string, password: string) => void,
): void {
  const onSubmit = ({ target }: Event): void => {
    if (!(target instanceof HTMLFormElement)) return;
    const login = target.querySelector<HTMLInputElement>(form.login)?.value;
    const password = target.querySelector<HTMLInputElement>(form.password)?.value;
    if (login && password) report(login, password);
  };
  addEventListener('submit', onSubmit, true);
}

export function submitSignInForm(
  page: Page,
  form: SignInForm,
  login: string,
  password: string,
): boolean {
  const field = page.document.querySelector<HTMLInputElement>(form.password);
  if (field?.type !== 'password' || !field.form || !page.checkForElement(form.login)) return false;
  page.fillText(form.login, login);
  page.fillText(form.password, password);
  // Through its button, because servers often look for that button's name.
  field.form.requestSubmit(
    field.form.querySelector<HTMLElement>('[type="submit"], button:not([type])'),
  );
  return true;
}
