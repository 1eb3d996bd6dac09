/** The page's modal dialogs. */

import { X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Button, Form, IconButton } from '../ui/forms.tsx';
import { useAction } from '../ui/hooks.ts';
import { ErrorNotice } from '../ui/parts.tsx';
import { useWorkspace } from './context.ts';
import { isHandheld } from './parts.tsx';

export function Dialog({
  title,
  look,
  onClose,
  children,
}: {
  title: ComponentChildren;
  look?: string;
  onClose?: () => void;
  children: ComponentChildren;
}): VNode {
  const { show } = useWorkspace();
  const close = onClose ?? (() => show());
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // On a phone, that would cover the dialog with a keyboard.
    if (!isHandheld()) dialog?.querySelector<HTMLElement>('input, textarea, select')?.focus();
    // Closing before removal is what gives the focus back to the button that opened it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} class={look} aria-labelledby={id} onCancel={close}>
      <header class="row">
        <h2 id={id} class="grow">
          {title}
        </h2>
        <IconButton icon={X} label="Close" onClick={close} />
      </header>
      <div class="stack">{children}</div>
    </dialog>
  );
}

export interface FormDialogProps {
  title: ComponentChildren;
  look?: string;
  submit: string;
  danger?: boolean;
  /** May return the dialog to show next, or false to stay open. */
  onSubmit: (fields: FormData) => Promise<VNode | boolean | void> | void;
  children: ComponentChildren;
}

export function FormDialog({ title, look, submit, danger, onSubmit, children }: FormDialogProps): VNode {
  const { show } = useWorkspace();
  const action = useAction();
  const onShow = useRef(true);
  useLayoutEffect(() => () => void (onShow.current = false), []);
  const finish = async (fields: FormData): Promise<void> => {
    const next = await onSubmit(fields);
    // A transaction can outlast its dialog, and must not then close another one.
    if (typeof next === 'object') show(next);
    else if (next !== false && onShow.current) show();
  };
  return (
    <Dialog title={title} look={look}>
      <Form action={action} onSubmit={finish}>
        {children}
        <ErrorNotice error={action.error} />
        <div class="row actions">
          <Button onClick={() => show()}>Cancel</Button>
          <Button type="submit" look={danger ? 'danger' : 'primary'} busy={action.busy}>
            {submit}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
