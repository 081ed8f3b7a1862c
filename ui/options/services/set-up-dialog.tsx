import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { FieldValue, ServiceView } from '../../../src/core/model/services.ts';
import { locale } from '../../../src/extension/platform/locale.ts';
import { Dialog } from '../../components/dialog.tsx';
import { Field } from '../../components/field.tsx';
import { localisedText, say } from '../../components/format.ts';
import { mutate } from '../locker-client/locker-requests.ts';

type ServiceField = ServiceView['fields'][number];

/** Cozy's manifests leave the usual ones to the app that shows them. */
const STANDARD_FIELDS = ['login', 'password', 'email'] as const;

function labelOf({ name, labels }: ServiceField): string {
  const usual = STANDARD_FIELDS.find((each) => each === name);
  return (
    labels[locale.slice(0, 2)] ??
    (usual ? say(`service_field_${usual}`) : (localisedText(labels) ?? name))
  );
}

/** A password that is left empty stays as it is. */
function valuesIn(form: FormData, fields: ServiceField[]): Record<string, FieldValue> {
  const kept = fields.filter(({ name, type }) => type !== 'password' || form.get(name));
  return Object.fromEntries(
    kept.map(({ name, type }) => [
      name,
      type === 'checkbox' ? form.has(name) : `${form.get(name) ?? ''}`,
    ]),
  );
}

function Input({ field }: { field: ServiceField }): VNode {
  const { name, type, value = '', options, required, isSet } = field;
  const id = useId();
  if (type === 'checkbox')
    return (
      <label class="remember">
        <input type="checkbox" name={name} defaultChecked={value === true} /> {labelOf(field)}
      </label>
    );
  if (options?.length)
    return (
      <div class="field">
        <label for={id}>{labelOf(field)}</label>
        <select id={id} name={name} required={required}>
          {field.default === undefined && <option value="" />}
          {options.map((option) => (
            <option
              key={option.name}
              value={`${option.value}`}
              {...{ defaultSelected: option.value === value }}
            >
              {option.name}
            </option>
          ))}
        </select>
      </div>
    );
  const isKept = type === 'password' && isSet;
  return (
    <Field
      {...({ type } as { type: 'text' })}
      {...{ name, label: labelOf(field), required: required && !isKept }}
      defaultValue={`${value}`}
      autocomplete="off"
      step="any"
      hint={isKept ? say('service_password_kept') : undefined}
    />
  );
}

export function SetUpDialog({
  view: { id, name, fields },
  onClose,
}: {
  view: ServiceView;
  onClose(): void;
}): VNode {
  async function work(form: FormData): Promise<void> {
    await mutate({
      method: 'PUT',
      path: `/services/${id}`,
      body: { fields: valuesIn(form, fields) },
    });
    await mutate({ method: 'POST', path: `/services/${id}/runs` });
  }
  return (
    <Dialog
      title={say('service_set_up_title', { name })}
      confirm={{ label: say('service_save_and_run'), work }}
      onClose={onClose}
    >
      {fields.map((field) => (
        <Input key={field.name} field={field} />
      ))}
      <p class="muted">{say('service_set_up_hint')}</p>
    </Dialog>
  );
}
