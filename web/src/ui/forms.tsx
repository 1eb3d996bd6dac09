/** Forms whose fields keep their own values until they are submitted. */

import type { LucideIcon } from 'lucide-preact';
import type { ButtonHTMLAttributes, ComponentChildren, InputHTMLAttributes, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Action } from './hooks.ts';
import { Spinner } from './parts.tsx';

interface ButtonProps extends Omit<ButtonHTMLAttributes, 'icon' | 'role'> {
  look?: 'primary' | 'solid' | 'danger' | 'quiet';
  icon?: LucideIcon;
  busy?: boolean;
}

export function Button({ look, icon: Icon, busy, children, ...rest }: ButtonProps): VNode {
  return (
    <button type="button" class={`button ${look ?? ''}`} aria-busy={busy} aria-disabled={busy} {...rest}>
      {busy ? <Spinner /> : Icon && <Icon size={17} />}
      {children}
    </button>
  );
}

export function IconButton({
  icon: Icon,
  label,
  onClick,
}: {
  icon: LucideIcon;
  label: string;
  onClick: () => void;
}): VNode {
  return (
    <button type="button" class="button quiet icon" aria-label={label} title={label} onClick={onClick}>
      <Icon size={17} />
    </button>
  );
}

interface FieldProps {
  label: string;
  hint?: string;
  children: (control: { id: string; 'aria-describedby'?: string }) => ComponentChildren;
}

export function Field({ label, hint, children }: FieldProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && (
        <span id={`${id}-hint`} class="muted small">
          {hint}
        </span>
      )}
    </div>
  );
}

export function Input({ label, hint, ...rest }: Omit<FieldProps, 'children'> & InputHTMLAttributes): VNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <input autocomplete="off" autocapitalize="off" spellcheck={false} {...control} {...rest} />
      )}
    </Field>
  );
}

export function textOf(fields: FormData, name: string): string {
  const value = fields.get(name);
  return typeof value === 'string' ? value : '';
}

interface FormProps {
  action: Action;
  onSubmit: (fields: FormData) => unknown;
  children: ComponentChildren;
}

export function Form({ action, onSubmit, children }: FormProps): VNode {
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        action.run(() => onSubmit(fields));
      }}
    >
      {children}
    </form>
  );
}
