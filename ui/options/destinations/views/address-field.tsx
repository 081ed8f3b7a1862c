import type { VNode } from 'preact';
import type { AddressProps } from './destination-view.ts';

interface Props extends AddressProps {
  label: string;
  example: string;
}

export function AddressField({ label, example, value, onChange }: Props): VNode {
  return (
    <div class="field">
      <label for="address">{label}</label>
      <input
        id="address"
        required
        inputMode="url"
        spellcheck={false}
        placeholder={example}
        value={value}
        onInput={({ currentTarget }) => onChange(currentTarget.value)}
      />
    </div>
  );
}
